/* libvibmon's records as JSON, the same from vibmonctl and from the gateway. */
#pragma once

#include <vibmon.h>

#include "json/value.h"

json_object *frame_json(const struct vibmon_group *group, const struct vibmon_frame *frame);
json_object *alarm_json(const struct vibmon_alarm *alarm);
json_object *alarm_event_json(const struct vibmon_alarm_event *event);
json_object *diagnosis_json(const struct vibmon_diagnosis *diagnosis);
json_object *source_json(const struct vibmon_source_status *source);
json_object *speed_json(const struct vibmon_speed_status *speed);

/* The point, its unit, the flags and when the statistics began; the other two add to that. */
json_object *statistics_json(const struct vibmon_point *point,
			     const struct vibmon_statistics *statistics);
void json_add_minmax(json_object *object, const struct vibmon_statistics *statistics);
void json_add_histogram(json_object *object, const struct vibmon_statistics *statistics);

/* The daemon with its sources, speeds, warnings and active alarms. */
json_object *status_json(struct vibmon *client, const char *instance,
			 const struct vibmon_daemon_status *daemon);
json_object *alarms_json(struct vibmon *client, bool only_active);

/* A state that only a later daemon knows is "fault". */
const char *alarm_state_text(uint32_t state);

/* Such as "running". */
const char *source_state_name(uint32_t state);
