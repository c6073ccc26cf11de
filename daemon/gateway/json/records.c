#include "json/records.h"

#include <math.h>

#include "base/macros.h"

enum field_type {
	FIELD_TEXT,
	FIELD_TEXT_OR_NULL,
	FIELD_WORD, /* a uint32_t that `name` turns into text */
	FIELD_BOOL,
	FIELD_INT,
	FIELD_COUNT,
	FIELD_FLOAT,
	FIELD_DOUBLE,
	FIELD_TIMESTAMP,
	FIELD_FLAGS,
};

/* A table of these describes a record, and ends with an empty row. */
struct field {
	const char *key;
	enum field_type type;
	size_t offset;
	const char *(*name)(uint32_t word);
};

#define FIELD(kind, key, record, member, ...)                                                      \
	{                                                                                          \
		(key), FIELD_##kind, offsetof(struct vibmon_##record, member), __VA_ARGS__         \
	}

const char *source_state_name(uint32_t state)
{
	static const char *const names[] = { "starting", "running", "failed", "ended" };

	return state < ARRAY_SIZE(names) ? names[state] : NULL;
}

static const char *direction_name(uint32_t is_below)
{
	return is_below ? "below" : "above";
}

static const struct field alarm_fields[] = {
	FIELD(TEXT, "name", alarm, name),
	FIELD(WORD, "state", alarm, state, vibmon_alarm_state_name),
	FIELD(TEXT_OR_NULL, "reason", alarm, reason),
	FIELD(BOOL, "latched", alarm, is_latched),
	FIELD(TIMESTAMP, "since", alarm, since_ns),
	FIELD(TEXT, "label", alarm, label),
	FIELD(TEXT, "point", alarm, point),
	FIELD(FLOAT, "value", alarm, value),
	FIELD(FLAGS, "flags", alarm, flags),
	FIELD(WORD, "direction", alarm, is_below, direction_name),
	FIELD(FLOAT, "warning_limit", alarm, warning_limit),
	FIELD(FLOAT, "alarm_limit", alarm, alarm_limit),
	FIELD(FLOAT, "baseline", alarm, baseline),
	FIELD(FLOAT, "learning_left", alarm, learning_left_s),
	{},
};

static const struct field event_fields[] = {
	FIELD(COUNT, "number", alarm_event, number),
	FIELD(TEXT, "name", alarm_event, name),
	FIELD(WORD, "state", alarm_event, state, vibmon_alarm_state_name),
	FIELD(WORD, "previous_state", alarm_event, previous_state, vibmon_alarm_state_name),
	FIELD(TEXT_OR_NULL, "reason", alarm_event, reason),
	FIELD(TIMESTAMP, "timestamp", alarm_event, timestamp_ns),
	FIELD(DOUBLE, "time", alarm_event, time_s),
	FIELD(TEXT, "point", alarm_event, point),
	FIELD(FLOAT, "value", alarm_event, value),
	FIELD(FLAGS, "flags", alarm_event, flags),
	{},
};

static const struct field diagnosis_fields[] = {
	FIELD(WORD, "bearing", diagnosis, bearing, vibmon_fault_name),
	FIELD(WORD, "reason", diagnosis, reason, vibmon_reason_name),
	FIELD(WORD, "suspect", diagnosis, suspect, vibmon_fault_name),
	FIELD(FLAGS, "flags", diagnosis, flags),
	FIELD(FLOAT, "rpm", diagnosis, rpm),
	{},
};

static const struct field line_fields[] = {
	FIELD(FLOAT, "frequency", fault_line, frequency_hz),
	FIELD(FLOAT, "order", fault_line, order),
	FIELD(FLOAT, "height", fault_line, height_db),
	FIELD(INT, "harmonic", fault_line, harmonic),
	FIELD(INT, "sideband", fault_line, sideband),
	{},
};

static const struct field source_fields[] = {
	FIELD(TEXT, "name", source_status, name),
	FIELD(TEXT, "type", source_status, type),
	FIELD(TEXT, "label", source_status, label),
	FIELD(WORD, "state", source_status, state, source_state_name),
	FIELD(TEXT, "message", source_status, message),
	FIELD(DOUBLE, "rate", source_status, rate_hz),
	FIELD(COUNT, "samples", source_status, samples),
	FIELD(COUNT, "lost_samples", source_status, lost_samples),
	FIELD(COUNT, "failures", source_status, failures),
	{},
};

static const struct field speed_fields[] = {
	FIELD(TEXT, "name", speed_status, name),
	FIELD(TEXT, "label", speed_status, label),
	FIELD(DOUBLE, "rpm", speed_status, rpm),
	FIELD(TEXT, "origin", speed_status, origin),
	{},
};

static const struct field statistics_fields[] = {
	FIELD(FLAGS, "flags", statistics, flags),
	FIELD(TIMESTAMP, "since", statistics, since_ns),
	FIELD(FLOAT, "min", statistics, min),
	FIELD(FLOAT, "max", statistics, max),
	FIELD(TIMESTAMP, "min_timestamp", statistics, min_timestamp_ns),
	FIELD(TIMESTAMP, "max_timestamp", statistics, max_timestamp_ns),
	FIELD(FLOAT, "delay", statistics, delay_s),
	{},
};

static const struct field interval_fields[] = {
	FIELD(FLOAT, "min", statistics, interval_min),
	FIELD(FLOAT, "max", statistics, interval_max),
	FIELD(TIMESTAMP, "start", statistics, interval_start_ns),
	FIELD(TIMESTAMP, "end", statistics, interval_end_ns),
	FIELD(COUNT, "cycles", statistics, interval_cycles),
	FIELD(COUNT, "valid_cycles", statistics, interval_valid_cycles),
	{},
};

/* A later daemon may know more words. */
static json_object *word_json(const char *name)
{
	return text_json(name ? name : "unknown");
}

static json_object *field_json(const struct field *field, const void *member)
{
	switch (field->type) {
	case FIELD_TEXT:
		return text_json(member);
	case FIELD_TEXT_OR_NULL:
		return *(const char *)member ? text_json(member) : NULL;
	case FIELD_WORD:
		return word_json(field->name(*(const uint32_t *)member));
	case FIELD_BOOL:
		return json_object_new_boolean(*(const uint32_t *)member != 0);
	case FIELD_INT:
		return double_json(*(const int32_t *)member);
	case FIELD_COUNT:
		return count_json(*(const uint64_t *)member);
	case FIELD_FLOAT:
		return float_json(*(const float *)member);
	case FIELD_DOUBLE:
		return double_json(*(const double *)member);
	case FIELD_TIMESTAMP:
		return timestamp_json(*(const int64_t *)member);
	case FIELD_FLAGS:
		return flags_json(*(const uint32_t *)member);
	}
	return NULL;
}

static json_object *record_json(const struct field *fields, const void *record)
{
	json_object *object = object_new();

	for (const struct field *field = fields; field->key; field++)
		object_set(object, field->key,
			   field_json(field, (const char *)record + field->offset));
	return object;
}

json_object *alarm_json(const struct vibmon_alarm *alarm)
{
	return record_json(alarm_fields, alarm);
}

json_object *event_json(const struct vibmon_alarm_event *event)
{
	return record_json(event_fields, event);
}

json_object *source_json(const struct vibmon_source_status *source)
{
	return record_json(source_fields, source);
}

json_object *speed_json(const struct vibmon_speed_status *speed)
{
	return record_json(speed_fields, speed);
}

json_object *frame_json(const struct vibmon_group *group, const struct vibmon_frame *frame)
{
	json_object *object = object_new();
	json_object *values = object_new();
	json_object *all_flags = object_new();
	const struct vibmon_point *point;

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++) {
		const char *name = vibmon_point_short_name(point);
		uint32_t flags;

		object_set(values, name, float_json(vibmon_frame_value(frame, point, &flags)));
		if (flags)
			object_set(all_flags, name, flags_json(flags));
	}
	object_set(object, "group", text_json(vibmon_group_name(group)));
	if (*vibmon_group_label(group))
		object_set(object, "label", text_json(vibmon_group_label(group)));
	object_set(object, "time", double_json(vibmon_frame_time_s(frame)));
	object_set(object, "timestamp", timestamp_json(vibmon_frame_timestamp_ns(frame)));
	object_set(object, "sequence", count_json(vibmon_frame_sequence(frame)));
	object_set(object, "rpm", float_json((float)vibmon_frame_rpm(frame)));
	object_set(object, "values", values);
	object_set(object, "flags", all_flags);
	return object;
}

json_object *diagnosis_json(const struct vibmon_diagnosis *diagnosis)
{
	const float band_hz[] = { diagnosis->band_min_hz, diagnosis->band_max_hz };
	json_object *object = record_json(diagnosis_fields, diagnosis);
	json_object *expected = object_set(object, "expected", object_new());
	json_object *scores = object_set(object, "scores", object_new());
	json_object *lines = object_set(object, "lines", array_new());

	for (uint32_t fault = VIBMON_FAULT_OUTER; vibmon_fault_name(fault); fault++) {
		const char *name = vibmon_fault_name(fault);

		object_set(expected, name, float_json(diagnosis->expected_hz[fault]));
		object_set(scores, name, float_json(diagnosis->score_db[fault]));
	}
	for (size_t i = 0; i < diagnosis->line_count; i++)
		array_add(lines, record_json(line_fields, &diagnosis->lines[i]));
	object_set(object, "turns", float_json(roundf(diagnosis->turns)));
	object_set(object, "band", isnan(band_hz[0]) ? NULL : floats_json(band_hz, 2));
	return object;
}

json_object *statistics_json(const struct vibmon_point *point,
			     const struct vibmon_statistics *statistics)
{
	const size_t bins = statistics->bin_count;
	json_object *object = record_json(statistics_fields, statistics);
	json_object *seconds = object_set(object, "seconds", array_new());
	json_object *entries = object_set(object, "entries", array_new());

	for (size_t i = 0; i < bins; i++) {
		array_add(seconds, double_json(statistics->seconds[i]));
		array_add(entries, count_json(statistics->entries[i]));
	}
	object_set(object, "edges", floats_json(statistics->edges, bins ? bins - 1 : 0));
	object_set(object, "point", text_json(vibmon_point_name(point)));
	object_set(object, "unit", text_json(vibmon_point_unit(point)));
	object_set(object, "interval",
		   statistics->interval_end_ns ? record_json(interval_fields, statistics) : NULL);
	return object;
}
