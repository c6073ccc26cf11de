/* The daemon, its sources and its alarms. */
#include "base/clock.h"
#include "http/request.h"
#include "trends/store.h"
#include "json/records.h"

static void add_daemon(json_object *object, struct vibmon *client)
{
	struct vibmon_daemon_status daemon;

	if (vibmon_daemon_read(client, &daemon, sizeof(daemon)) < 0)
		daemon = (struct vibmon_daemon_status){ .flags = VIBMON_STALE };
	object_set(object, "flags", flags_json(daemon.flags));
	object_set(object, "version", text_json(daemon.version));
	object_set(object, "pid", count_json(daemon.pid));
	object_set(object, "uptime", double_json(daemon.uptime_s));
	object_set(object, "starts", count_json(daemon.starts));

	json_object *times = object_set(object, "operating_time", object_new());

	object_set(times, "total", double_json(daemon.total_s));
	object_set(times, "with_source", double_json(daemon.with_source_s));
	object_set(times, "without_source", double_json(daemon.without_source_s));
}

static json_object *alarms_json(struct vibmon *client, bool only_active)
{
	json_object *array = array_new();
	struct vibmon_alarm alarm;

	for (size_t i = 0; vibmon_alarm_read(client, i, &alarm, sizeof(alarm)) == 0; i++) {
		if (!only_active || alarm.state != VIBMON_ALARM_OK)
			array_add(array, alarm_json(&alarm));
	}
	return array;
}

static json_object *trends_json(struct store *store)
{
	const struct store_status status = store_status(store);
	json_object *object = object_new();

	object_set(object, "problem", *status.problem ? text_json(status.problem) : NULL);
	object_set(object, "saved_rows", count_json(status.saved_rows));
	object_set(object, "lost_rows", count_json(status.lost_rows));
	return object;
}

void serve_status(struct request *request)
{
	struct vibmon *client = request->client;
	json_object *object = object_new();
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;

	object_set(object, "instance", text_json(request->instance));
	object_set(object, "timestamp", timestamp_json(clock_ns(CLOCK_REALTIME)));
	add_daemon(object, client);

	json_object *sources = object_set(object, "sources", array_new());
	json_object *speeds = object_set(object, "speeds", array_new());
	json_object *warnings = object_set(object, "warnings", array_new());

	for (size_t i = 0; vibmon_source_read(client, i, &source, sizeof(source)) == 0; i++)
		array_add(sources, source_json(&source));
	for (size_t i = 0; vibmon_speed_read(client, i, &speed, sizeof(speed)) == 0; i++)
		array_add(speeds, speed_json(&speed));
	for (size_t i = 0; vibmon_warning_read(client, i, &warning, sizeof(warning)) == 0; i++)
		array_add(warnings, text_json(warning.message));
	object_set(object, "active_alarms", alarms_json(client, true));
	object_set(object, "trends", request->store ? trends_json(request->store) : NULL);
	answer_json(request, object);
}

void serve_alarms(struct request *request)
{
	answer_json(request, alarms_json(request->client, false));
}

void serve_events(struct request *request)
{
	int64_t after = 0;

	if (!request_integer(request, "after", 0, INT64_MAX - 1, &after))
		return;

	json_object *array = array_new();
	struct vibmon_alarm_event event = { .number = (uint64_t)after };

	while (vibmon_alarm_event_read(request->client, event.number, &event, sizeof(event)) == 0)
		array_add(array, event_json(&event));
	answer_json(request, array);
}
