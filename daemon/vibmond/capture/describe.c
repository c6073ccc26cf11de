/* The JSON beside a capture, as docs/captures.md specifies it. Without memory, members are left
 * out. */
#include "base/clock.h"
#include "capture/capture.h"
#include "config/sections.h"
#include "segment/names.h"
#include "json/value.h"

#define CAPTURE_FORMAT_VERSION 1
#define VALUE_DIGITS 7

/* The tables bound the depth. NOLINTBEGIN(misc-no-recursion) */

static json_object *describe_settings(const struct setting *table, const void *object);

static json_object *describe_value(const struct setting *row, const void *value)
{
	switch (row->type) {
	case SETTING_TYPE_BOOL:
		return json_new_bool(*(const bool *)value);
	case SETTING_TYPE_INT:
		return json_new_integer(*(const int *)value);
	case SETTING_TYPE_WORD:
		return json_new_text(row->words[*(const int *)value]);
	case SETTING_TYPE_NUMBER:
	case SETTING_TYPE_NUMBERS:
		return json_new_double(*(const double *)value);
	case SETTING_TYPE_LIST:
		return describe_settings(row->items, value);
	default:
		return json_new_text(*(const char *const *)value);
	}
}

static json_object *describe_settings(const struct setting *table, const void *object)
{
	json_object *settings = json_new_object();

	for (const struct setting *row = table; row->key; row++) {
		if (row->item_size == 0) {
			json_set(settings, row->key,
				 describe_value(row, member_at(object, row->offset)));
			continue;
		}

		json_object *list = json_set(settings, row->key, json_new_array());
		size_t count = *(const size_t *)member_at(object, row->count_offset);
		const char *items;

		memcpy(&items, member_at(object, row->offset), sizeof(items));
		for (size_t i = 0; i < count; i++)
			json_append(list, describe_value(row, items + i * row->item_size));
	}
	return settings;
}

/* NOLINTEND(misc-no-recursion) */

static json_object *describe_frame(struct group *group, double source_time_s)
{
	struct reading readings[MAX_CHANNEL_POINTS];
	struct frame_head head = group_frame_at(group, source_time_s, readings);
	json_object *frame = json_new_object();

	json_set(frame, "sequence", json_new_count(head.sequence));
	json_set(frame, "time", json_new_double(head.time_s));
	json_set(frame, "timestamp", json_new_double(s_from_ns(head.timestamp_ns)));
	json_set(frame, "rpm", json_new_double(head.rpm));

	json_object *values = json_set(frame, "values", json_new_object());
	json_object *flags = json_set(frame, "flags", json_new_object());

	for (size_t i = 0; i < group->point_count; i++) {
		const char *name = group->plan->points[i].name;

		json_set(values, name, json_new_rounded(readings[i].value, VALUE_DIGITS));
		if (readings[i].flags)
			json_set(flags, name, json_new_flags(readings[i].flags));
	}
	return frame;
}

static json_object *describe_event(const struct vibmon_alarm_event *event)
{
	json_object *alarm = json_new_object();

	json_set(alarm, "number", json_new_count(event->number));
	json_set(alarm, "name", json_new_text(event->name));
	json_set(alarm, "state", json_new_text(alarm_state_name(event->state)));
	json_set(alarm, "previous_state", json_new_text(alarm_state_name(event->previous_state)));
	json_set(alarm, "time", json_new_double(event->time_s));
	json_set(alarm, "point", json_new_text(event->point));
	json_set(alarm, "value", json_new_rounded(event->value, VALUE_DIGITS));
	json_set(alarm, "flags", json_new_flags(event->flags));
	return alarm;
}

json_object *capture_describe(const struct capture_channel *channels, size_t count,
			      const struct vibmon_alarm_event *event, double source_time_s)
{
	int64_t timestamp_ns = event ? event->timestamp_ns : clock_ns(CLOCK_REALTIME);
	json_object *description = json_new_object();

	json_set(description, "format", json_new_integer(CAPTURE_FORMAT_VERSION));
	json_set(description, "timestamp", json_new_double(s_from_ns(timestamp_ns)));
	json_set(description, "simulated", json_new_bool(channels[0].group->plan->simulated));
	json_set(description, "alarm", event ? describe_event(event) : NULL);

	json_object *list = json_set(description, "channels", json_new_array());

	for (size_t i = 0; i < count; i++) {
		json_object *channel = json_append(list, json_new_object());

		json_set(channel, "name", json_new_text(channels[i].group->plan->name));
		json_set(channel, "frame", describe_frame(channels[i].group, source_time_s));
		json_set(channel, "settings",
			 describe_settings(channel_config_settings, channels[i].tape->channel));
	}
	return description;
}

void capture_describe_samples(const struct capture *capture)
{
	double rate_hz = capture->run.rate_hz;

	json_set(capture->description, "rate", json_new_double(rate_hz));
	json_set(capture->description, "unit", json_new_text("g"));
	json_set(capture->description, "before",
		 json_new_double((double)(capture->event - capture->span.begin) / rate_hz));
	json_set(capture->description, "after",
		 json_new_double((double)(capture->span.end - capture->event) / rate_hz));
}
