/* /metrics. What is invalid or stale is left out, so that no graph goes on with an old number. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "http/exposition.h"
#include "log.h"
#include "trends/store.h"

enum {
	UP,
	BUILD_INFO,
	UPTIME,
	STARTS,
	OPERATING_TIME,
	WARNINGS,
	SOURCE_INFO,
	SOURCE_UP,
	SAMPLES,
	LOST_SAMPLES,
	FAILURES,
	SHAFT_SPEED,
	GROUP_INFO,
	ACCELERATION,
	VELOCITY,
	TEMPERATURE,
	VALUE,
	POINT_FLAG,
	VERDICT,
	ALARM_INFO,
	ALARM_STATE,
	ALARM_LATCHED,
	TRENDS_UP,
	TRENDS_LOST,
};

static const struct metric metrics[] = {
	[UP] = { "up", "Whether vibmond is alive." },
	[BUILD_INFO] = { "build_info", "The release of vibmond." },
	[UPTIME] = { "uptime_seconds", "Time since vibmond started." },
	[STARTS] = { "starts_total", "How often vibmond has started." },
	[OPERATING_TIME] = { "operating_seconds_total", "Operating time over all starts." },
	[WARNINGS] = { "warnings", "Troubles that do not stop vibmond, such as a full disk." },
	[SOURCE_INFO] = { "source_info", "A source's type and label." },
	[SOURCE_UP] = { "source_up", "Whether a source is running." },
	[SAMPLES] = { "source_samples_total", "Samples read from each input of a source." },
	[LOST_SAMPLES] = { "source_lost_samples_total", "Samples lost from each input." },
	[FAILURES] = { "source_failures_total", "How often a source has failed." },
	[SHAFT_SPEED] = { "shaft_speed_hertz", "Turns of a shaft per second." },
	[GROUP_INFO] = { "group_info", "A group's kind, source and label." },
	[ACCELERATION] = { "acceleration_meters_per_second_squared", "A point that is in g." },
	[VELOCITY] = { "velocity_meters_per_second", "A point that is in mm/s." },
	[TEMPERATURE] = { "temperature_celsius", "A point that is a temperature." },
	[VALUE] = { "value", "Any other point, in its own unit." },
	[POINT_FLAG] = { "point_flag", "A flag that a point has now." },
	[VERDICT] = { "bearing_verdict", "A bearing's damaged part, or none, and the reason." },
	[ALARM_INFO] = { "alarm_info", "An alarm's point and label." },
	[ALARM_STATE] = { "alarm_state", "Whether an alarm is in this state." },
	[ALARM_LATCHED] = { "alarm_latched", "Whether an alarm waits to be acknowledged." },
	[TRENDS_UP] = { "trends_up", "Whether the gateway can save its trends." },
	[TRENDS_LOST] = { "trends_lost_rows_total", "Rows of trends that could not be saved." },
};

/* Prometheus's convention is base units. */
static const struct quantity {
	const char *unit;
	size_t metric;
	double factor;
} quantities[] = {
	{ "g", ACCELERATION, 9.80665 },
	{ "mm/s", VELOCITY, 0.001 },
	{ "°C", TEMPERATURE, 1 },
};

static const char *simulated_word(uint32_t flags)
{
	return flags & VIBMON_SIMULATED ? "true" : "false";
}

static const char *or_unknown(const char *name)
{
	return name ? name : "unknown";
}

static void add_value(struct exposition *out, const struct vibmon_point *point, float value,
		      uint32_t flags)
{
	const char *unit = vibmon_point_unit(point);
	const char *labels[] = {
		"group",     vibmon_group_name(vibmon_point_group(point)),
		"point",     vibmon_point_short_name(point),
		"simulated", simulated_word(flags),
		NULL,        unit,
		NULL,
	};

	for (size_t i = 0; i < ARRAY_SIZE(quantities); i++) {
		if (strcmp(unit, quantities[i].unit) == 0) {
			exposition_add(out, quantities[i].metric, value * quantities[i].factor,
				       labels);
			return;
		}
	}
	labels[6] = "unit";
	exposition_add(out, VALUE, value, labels);
}

static void add_point(struct exposition *out, const struct vibmon_frame *frame,
		      const struct vibmon_point *point)
{
	const char *group = vibmon_group_name(vibmon_point_group(point));
	uint32_t flags;
	float value = vibmon_frame_value(frame, point, &flags);

	if (!(flags & VIBMON_STALE))
		add_value(out, point, value, flags);
	for (uint32_t flag = 1; flag; flag <<= 1) {
		if (flags & flag && flag != VIBMON_SIMULATED && vibmon_flag_name(flag))
			exposition_add(out, POINT_FLAG, 1,
				       LABELS("group", group, "point",
					      vibmon_point_short_name(point), "flag",
					      vibmon_flag_name(flag)));
	}
}

static void add_group(struct exposition *out, struct vibmon_group *group)
{
	const char *name = vibmon_group_name(group);
	const struct vibmon_point *point;
	struct vibmon_frame *frame = NULL;
	struct vibmon_diagnosis verdict;

	exposition_add(out, GROUP_INFO, 1,
		       LABELS("group", name, "kind", vibmon_group_kind(group), "source",
			      vibmon_group_source(group), "label", vibmon_group_label(group)));
	vibmon_frame_new(group, &frame);
	allocated(frame);
	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++)
		add_point(out, frame, point);
	vibmon_frame_free(frame);

	if (vibmon_diagnosis_read(group, &verdict, sizeof(verdict)) < 0 ||
	    verdict.flags & VIBMON_STALE)
		return;
	exposition_add(out, VERDICT, 1,
		       LABELS("group", name, "fault",
			      or_unknown(vibmon_bearing_fault_name(verdict.bearing)), "reason",
			      or_unknown(vibmon_diagnosis_reason_name(verdict.reason)), "simulated",
			      simulated_word(verdict.flags)));
}

static void add_alarm(struct exposition *out, const struct vibmon_alarm *alarm)
{
	const char *simulated = simulated_word(alarm->flags);

	exposition_add(out, ALARM_INFO, 1,
		       LABELS("alarm", alarm->name, "point", alarm->point, "label", alarm->label));
	exposition_add(out, ALARM_LATCHED, alarm->is_latched != 0,
		       LABELS("alarm", alarm->name, "simulated", simulated));
	for (uint32_t state = 0; vibmon_alarm_state_name(state); state++)
		exposition_add(out, ALARM_STATE, alarm->state == state,
			       LABELS("alarm", alarm->name, "state", vibmon_alarm_state_name(state),
				      "simulated", simulated));
}

static void add_source(struct exposition *out, const struct vibmon_source_status *source)
{
	const char *const *labels = LABELS("source", source->name);

	exposition_add(
		out, SOURCE_INFO, 1,
		LABELS("source", source->name, "type", source->type, "label", source->label));
	exposition_add(out, SOURCE_UP, source->state == VIBMON_SOURCE_RUNNING, labels);
	exposition_add(out, SAMPLES, (double)source->samples, labels);
	exposition_add(out, LOST_SAMPLES, (double)source->lost_samples, labels);
	exposition_add(out, FAILURES, (double)source->failures, labels);
}

static void add_daemon(struct exposition *out, struct vibmon *client,
		       const struct vibmon_daemon_status *daemon)
{
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;
	size_t warnings = 0;

	exposition_add(out, BUILD_INFO, 1, LABELS("version", daemon->version));
	exposition_add(out, UPTIME, daemon->uptime_s, NULL);
	exposition_add(out, STARTS, (double)daemon->starts, NULL);
	exposition_add(out, OPERATING_TIME, daemon->total_s, NULL);
	while (vibmon_warning_read(client, warnings, &warning, sizeof(warning)) == 0)
		warnings++;
	exposition_add(out, WARNINGS, (double)warnings, NULL);
	for (size_t i = 0; vibmon_source_read(client, i, &source, sizeof(source)) == 0; i++)
		add_source(out, &source);
	for (size_t i = 0; vibmon_speed_read(client, i, &speed, sizeof(speed)) == 0; i++)
		exposition_add(out, SHAFT_SPEED, speed.rpm / 60, LABELS("speed", speed.name));
}

static void add_instance(struct exposition *out, struct vibmon *client)
{
	struct vibmon_daemon_status daemon;
	struct vibmon_group *group;
	struct vibmon_alarm alarm;
	bool is_up = client && vibmon_daemon_read(client, &daemon, sizeof(daemon)) == 0 &&
		     !(daemon.flags & VIBMON_STALE);

	exposition_add(out, UP, is_up, NULL);
	if (is_up)
		add_daemon(out, client, &daemon);
	for (size_t i = 0; client && (group = vibmon_group_at(client, i)); i++)
		add_group(out, group);
	for (size_t i = 0; client && vibmon_alarm_read(client, i, &alarm, sizeof(alarm)) == 0; i++)
		add_alarm(out, &alarm);
}

void serve_metrics(struct request *request)
{
	struct exposition out;

	exposition_open(&out, metrics, ARRAY_SIZE(metrics));
	add_instance(&out, request->client);
	if (request->store) {
		const struct store_status status = store_status(request->store);

		exposition_add(&out, TRENDS_UP, !*status.problem, NULL);
		exposition_add(&out, TRENDS_LOST, (double)status.lost_rows, NULL);
	}
	exposition_answer(&out, request);
}
