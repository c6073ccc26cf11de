/* libvibmon's records as JSON, with the members that `vibmonctl --json` gives them. */
#pragma once

#include <vibmon.h>

#include "json/value.h"

json_object *frame_json(const struct vibmon_group *group, const struct vibmon_frame *frame);
json_object *alarm_json(const struct vibmon_alarm *alarm);
json_object *event_json(const struct vibmon_alarm_event *event);
json_object *diagnosis_json(const struct vibmon_diagnosis *diagnosis);
json_object *source_json(const struct vibmon_source_status *source);
json_object *speed_json(const struct vibmon_speed_status *speed);

/* The members of both `vibmonctl minmax` and `vibmonctl histogram`. */
json_object *statistics_json(const struct vibmon_point *point,
			     const struct vibmon_statistics *statistics);

/* Such as "running", or NULL. */
const char *source_state_name(uint32_t state);
