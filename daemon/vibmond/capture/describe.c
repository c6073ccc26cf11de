/* The JSON beside a capture, as docs/captures.md specifies it. Without memory, members are left
 * out. */
#include <stdio.h>

#include "base/clock.h"
#include "capture/capture.h"
#include "config/sections.h"
#include "segment/names.h"

#define CAPTURE_FORMAT_VERSION 1

static json_object *set(json_object *object, const char *key, json_object *value)
{
	if (object && json_object_object_add(object, key, value) == 0)
		return value;
	json_object_put(value);
	return NULL;
}

static json_object *append(json_object *array, json_object *value)
{
	if (array && json_object_array_add(array, value) == 0)
		return value;
	json_object_put(value);
	return NULL;
}

static json_object *text(const char *value)
{
	return value ? json_object_new_string(value) : NULL;
}

static json_object *rounded(double value, int digits)
{
	char written[32];

	snprintf(written, sizeof(written), "%.*g", digits, value);
	return isfinite(value) ? json_object_new_double_s(value, written) : NULL;
}

static json_object *number(double value)
{
	return rounded(value, 15);
}

static json_object *flag_list(uint32_t flags)
{
	json_object *list = json_object_new_array();

	for (uint32_t flag = 1; flag; flag <<= 1) {
		if ((flags & flag) && flag_name(flag))
			append(list, text(flag_name(flag)));
	}
	return list;
}

/* The tables bound the depth. NOLINTBEGIN(misc-no-recursion) */

static json_object *describe_settings(const struct setting *table, const void *object);

static json_object *describe_value(const struct setting *row, const void *value)
{
	switch (row->type) {
	case SETTING_TYPE_BOOL:
		return json_object_new_boolean(*(const bool *)value);
	case SETTING_TYPE_INT:
		return json_object_new_int(*(const int *)value);
	case SETTING_TYPE_WORD:
		return text(row->words[*(const int *)value]);
	case SETTING_TYPE_NUMBER:
	case SETTING_TYPE_NUMBERS:
		return number(*(const double *)value);
	case SETTING_TYPE_LIST:
		return describe_settings(row->items, value);
	default:
		return text(*(const char *const *)value);
	}
}

static json_object *describe_settings(const struct setting *table, const void *object)
{
	json_object *settings = json_object_new_object();

	for (const struct setting *row = table; row->key; row++) {
		if (row->item_size == 0) {
			set(settings, row->key,
			    describe_value(row, member_at(object, row->offset)));
			continue;
		}

		json_object *list = set(settings, row->key, json_object_new_array());
		size_t count = *(const size_t *)member_at(object, row->count_offset);
		const char *items;

		memcpy(&items, member_at(object, row->offset), sizeof(items));
		for (size_t i = 0; i < count; i++)
			append(list, describe_value(row, items + i * row->item_size));
	}
	return settings;
}

/* NOLINTEND(misc-no-recursion) */

static json_object *describe_frame(struct group *group, double source_time_s)
{
	struct reading readings[MAX_CHANNEL_POINTS];
	struct frame_head head = group_frame_at(group, source_time_s, readings);
	json_object *frame = json_object_new_object();

	set(frame, "sequence", json_object_new_uint64(head.sequence));
	set(frame, "time", number(head.time_s));
	set(frame, "timestamp", number(s_from_ns(head.timestamp_ns)));
	set(frame, "rpm", number(head.rpm));

	json_object *values = set(frame, "values", json_object_new_object());
	json_object *flags = set(frame, "flags", json_object_new_object());

	for (size_t i = 0; i < group->point_count; i++) {
		const char *name = group->plan->points[i].name;

		set(values, name, rounded(readings[i].value, 7));
		if (readings[i].flags)
			set(flags, name, flag_list(readings[i].flags));
	}
	return frame;
}

static json_object *describe_event(const struct vibmon_alarm_event *event)
{
	json_object *alarm = json_object_new_object();

	set(alarm, "number", json_object_new_uint64(event->number));
	set(alarm, "name", text(event->name));
	set(alarm, "state", text(alarm_state_name(event->state)));
	set(alarm, "previous_state", text(alarm_state_name(event->previous_state)));
	set(alarm, "time", number(event->time_s));
	set(alarm, "point", text(event->point));
	set(alarm, "value", rounded(event->value, 7));
	set(alarm, "flags", flag_list(event->flags));
	return alarm;
}

json_object *capture_describe(const struct capture_channel *channels, size_t count,
			      const struct vibmon_alarm_event *event, double source_time_s)
{
	int64_t timestamp_ns = event ? event->timestamp_ns : clock_ns(CLOCK_REALTIME);
	json_object *description = json_object_new_object();

	set(description, "format", json_object_new_int(CAPTURE_FORMAT_VERSION));
	set(description, "timestamp", number(s_from_ns(timestamp_ns)));
	set(description, "simulated", json_object_new_boolean(channels[0].group->plan->simulated));
	set(description, "alarm", event ? describe_event(event) : NULL);

	json_object *list = set(description, "channels", json_object_new_array());

	for (size_t i = 0; i < count; i++) {
		json_object *channel = append(list, json_object_new_object());

		set(channel, "name", text(channels[i].group->plan->name));
		set(channel, "frame", describe_frame(channels[i].group, source_time_s));
		set(channel, "settings",
		    describe_settings(channel_config_settings, channels[i].tape->channel));
	}
	return description;
}

void capture_describe_samples(const struct capture *capture)
{
	double rate_hz = capture->run.rate_hz;

	set(capture->description, "rate", number(rate_hz));
	set(capture->description, "unit", text("g"));
	set(capture->description, "before",
	    number((double)(capture->event - capture->span.begin) / rate_hz));
	set(capture->description, "after",
	    number((double)(capture->span.end - capture->event) / rate_hz));
}
