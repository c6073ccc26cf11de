/* What the daemon says of itself, as one object. */
#include "json/records.h"

json_object *alarms_json(struct vibmon *client, bool only_active)
{
	json_object *array = json_new_array();
	struct vibmon_alarm alarm;

	for (size_t i = 0; vibmon_alarm_read(client, i, &alarm, sizeof(alarm)) == 0; i++) {
		if (!only_active || alarm.state != VIBMON_ALARM_OK)
			json_append(array, alarm_json(&alarm));
	}
	return array;
}

static void add_lists(json_object *object, struct vibmon *client)
{
	json_object *sources = json_set(object, "sources", json_new_array());
	json_object *speeds = json_set(object, "speeds", json_new_array());
	json_object *warnings = json_set(object, "warnings", json_new_array());
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;

	for (size_t i = 0; vibmon_source_read(client, i, &source, sizeof(source)) == 0; i++)
		json_append(sources, source_json(&source));
	for (size_t i = 0; vibmon_speed_read(client, i, &speed, sizeof(speed)) == 0; i++)
		json_append(speeds, speed_json(&speed));
	for (size_t i = 0; vibmon_warning_read(client, i, &warning, sizeof(warning)) == 0; i++)
		json_append(warnings, json_new_text(warning.message));
	json_set(object, "active_alarms", alarms_json(client, true));
}

json_object *status_json(struct vibmon *client, const char *instance,
			 const struct vibmon_daemon_status *daemon)
{
	json_object *object = json_new_object();

	json_set(object, "instance", json_new_text(instance));
	json_set(object, "version", json_new_text(daemon->version));
	json_set(object, "pid", json_new_count(daemon->pid));
	json_set(object, "uptime", json_new_double(daemon->uptime_s));
	json_set(object, "starts", json_new_count(daemon->starts));

	json_object *times = json_set(object, "operating_time", json_new_object());

	json_set(times, "total", json_new_double(daemon->total_s));
	json_set(times, "with_source", json_new_double(daemon->with_source_s));
	json_set(times, "without_source", json_new_double(daemon->without_source_s));
	add_lists(object, client);
	return object;
}
