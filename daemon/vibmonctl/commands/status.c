#include <inttypes.h>
#include <math.h>

#include "alarms.h"
#include "connection.h"
#include "output/format.h"
#include "output/message.h"
#include "output/table.h"
#include "speeds.h"

static const struct state {
	const char *name;
	enum style style;
} states[] = {
	[VIBMON_SOURCE_STARTING] = { "starting", STYLE_DOUBTFUL },
	[VIBMON_SOURCE_RUNNING] = { "running", STYLE_GOOD },
	[VIBMON_SOURCE_FAILED] = { "failed", STYLE_BAD },
	[VIBMON_SOURCE_ENDED] = { "ended", STYLE_DOUBTFUL },
};

static struct state state_of(const struct vibmon_source_status *source)
{
	if (source->state >= ARRAY_SIZE(states))
		return (struct state){ "unknown", STYLE_DOUBTFUL };
	return states[source->state];
}

static bool read_source(struct vibmon *client, size_t index, struct vibmon_source_status *ret)
{
	return vibmon_source_read(client, index, ret, sizeof(*ret)) == 0;
}

static bool read_warning(struct vibmon *client, size_t index, struct vibmon_warning *ret)
{
	return vibmon_warning_read(client, index, ret, sizeof(*ret)) == 0;
}

static json_object *source_json(const struct vibmon_source_status *source)
{
	json_object *object = json_new_object();

	json_set(object, "name", json_new_text(source->name));
	json_set(object, "type", json_new_text(source->type));
	json_set(object, "label", json_new_text(source->label));
	json_set(object, "state", json_new_text(state_of(source).name));
	json_set(object, "message", json_new_text(source->message));
	json_set(object, "rate", json_new_double(source->rate_hz));
	json_set(object, "samples", json_new_count(source->samples));
	json_set(object, "lost_samples", json_new_count(source->lost_samples));
	json_set(object, "failures", json_new_count(source->failures));
	return object;
}

static void print_json(const struct call *call, const struct vibmon_daemon_status *daemon)
{
	json_object *object = json_new_object();
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;
	struct vibmon_alarm alarm;

	json_set(object, "instance", json_new_text(call->instance));
	json_set(object, "version", json_new_text(daemon->version));
	json_set(object, "pid", json_new_count(daemon->pid));
	json_set(object, "uptime", json_new_double(daemon->uptime_s));
	json_set(object, "starts", json_new_count(daemon->starts));

	json_object *operating = json_set(object, "operating_time", json_new_object());
	json_object *sources = json_set(object, "sources", json_new_array());
	json_object *speeds = json_set(object, "speeds", json_new_array());
	json_object *warnings = json_set(object, "warnings", json_new_array());
	json_object *alarms = json_set(object, "active_alarms", json_new_array());

	json_set(operating, "total", json_new_double(daemon->total_s));
	json_set(operating, "with_source", json_new_double(daemon->with_source_s));
	json_set(operating, "without_source", json_new_double(daemon->without_source_s));
	for (size_t i = 0; read_source(call->client, i, &source); i++)
		json_append(sources, source_json(&source));
	for (size_t i = 0; read_speed(call->client, i, &speed) == 0; i++)
		json_append(speeds, speed_json(&speed));
	for (size_t i = 0; read_warning(call->client, i, &warning); i++)
		json_append(warnings, json_new_text(warning.message));
	for (size_t i = 0; read_alarm(call->client, i, &alarm); i++) {
		if (alarm.state != VIBMON_ALARM_OK)
			json_append(alarms, alarm_json(&alarm));
	}
	json_print(object);
}

static void print_daemon(const struct call *call, const struct vibmon_daemon_status *daemon)
{
	struct table table = { .layout = "ll" };

	table_add(&table, STYLE_FAINT, "Daemon");
	table_add(&table, STYLE_PLAIN, "vibmond %s, instance %s, pid %" PRIu32, daemon->version,
		  call->instance, daemon->pid);
	table_add(&table, STYLE_FAINT, "Running for");
	table_add(&table, STYLE_PLAIN, "%s (start number %" PRIu64 ")",
		  format_duration(daemon->uptime_s).text, daemon->starts);
	table_add(&table, STYLE_FAINT, "Operating time");
	table_add(&table, STYLE_PLAIN, "%s: %s with a working source, %s without",
		  format_duration(daemon->total_s).text,
		  format_duration(daemon->with_source_s).text,
		  format_duration(daemon->without_source_s).text);
	table_print(&table);
}

static void print_sources(struct vibmon *client)
{
	struct table table = { .layout = "lllrrrrl" };
	struct vibmon_source_status source;

	TABLE_HEADING(&table, "SOURCE", "TYPE", "STATE", "RATE", "SAMPLES", "LOST", "FAILURES",
		      "LABEL");
	for (size_t i = 0; read_source(client, i, &source); i++) {
		table_add(&table, STYLE_PLAIN, "%s", source.name);
		table_add(&table, STYLE_PLAIN, "%s", source.type);
		table_add(&table, state_of(&source).style, "%s", state_of(&source).name);
		if (isfinite(source.rate_hz))
			table_add(&table, STYLE_PLAIN, "%.8g Hz", source.rate_hz);
		else
			table_add(&table, STYLE_PLAIN, "-");
		table_add(&table, STYLE_PLAIN, "%" PRIu64, source.samples);
		table_add(&table, source.lost_samples ? STYLE_DOUBTFUL : STYLE_PLAIN, "%" PRIu64,
			  source.lost_samples);
		table_add(&table, source.failures ? STYLE_DOUBTFUL : STYLE_PLAIN, "%" PRIu64,
			  source.failures);
		table_add(&table, STYLE_PLAIN, "%s", source.label);
	}
	table_print(&table);
}

static void print_notes(struct vibmon *client)
{
	struct vibmon_source_status source;
	struct vibmon_warning warning;
	const char *gap = "\n";

	for (size_t i = 0; read_source(client, i, &source); i++) {
		if (!*source.message)
			continue;
		fputs(gap, stdout);
		print_styled(state_of(&source).style, "%s: %s", source.name, source.message);
		putchar('\n');
		gap = "";
	}
	for (size_t i = 0; read_warning(client, i, &warning); i++) {
		fputs(gap, stdout);
		print_styled(STYLE_DOUBTFUL, "Warning: %s", warning.message);
		putchar('\n');
		gap = "";
	}
}

static void print_tables(const struct call *call, const struct vibmon_daemon_status *daemon)
{
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;

	print_daemon(call, daemon);
	if (read_source(call->client, 0, &source)) {
		putchar('\n');
		print_sources(call->client);
	}
	if (read_speed(call->client, 0, &speed) == 0) {
		putchar('\n');
		print_speeds(call->client);
	}
	print_alarms(call->client, true, "\n");
	print_notes(call->client);
}

static int run(struct call *call)
{
	struct vibmon_daemon_status daemon;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = read_live_daemon(call, &daemon);
	if (status != EXIT_SUCCESS)
		return status;
	if (call->json)
		print_json(call, &daemon);
	else
		print_tables(call, &daemon);
	return EXIT_SUCCESS;
}

const struct command status_command = {
	.name = "status",
	.synopsis = "",
	.summary = "show the daemon, its sources, speeds and active alarms",
	.details = "Shows the daemon, its operating time, sources, lost samples, speeds, active\n"
		   "alarms and warnings. Succeeds if the daemon is alive, however its sources are.",
	.run = run,
};
