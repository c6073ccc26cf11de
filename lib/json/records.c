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

	return state < ARRAY_SIZE(names) ? names[state] : "unknown";
}

const char *alarm_state_text(uint32_t state)
{
	const char *name = vibmon_alarm_state_name(state);

	return name ? name : "fault";
}

static const char *direction_name(uint32_t is_below)
{
	return is_below ? "below" : "above";
}

static const struct field alarm_fields[] = {
	FIELD(TEXT, "name", alarm, name),
	FIELD(WORD, "state", alarm, state, alarm_state_text),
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
	FIELD(WORD, "state", alarm_event, state, alarm_state_text),
	FIELD(WORD, "previous_state", alarm_event, previous_state, alarm_state_text),
	FIELD(TEXT_OR_NULL, "reason", alarm_event, reason),
	FIELD(TIMESTAMP, "timestamp", alarm_event, timestamp_ns),
	FIELD(DOUBLE, "time", alarm_event, time_s),
	FIELD(TEXT, "point", alarm_event, point),
	FIELD(FLOAT, "value", alarm_event, value),
	FIELD(FLAGS, "flags", alarm_event, flags),
	{},
};

static const struct field diagnosis_fields[] = {
	FIELD(WORD, "bearing", diagnosis, bearing, vibmon_bearing_fault_name),
	FIELD(WORD, "reason", diagnosis, reason, vibmon_diagnosis_reason_name),
	FIELD(WORD, "suspect", diagnosis, suspect, vibmon_bearing_fault_name),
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

static const struct field extreme_fields[] = {
	FIELD(FLOAT, "min", statistics, min),
	FIELD(FLOAT, "max", statistics, max),
	FIELD(TIMESTAMP, "min_timestamp", statistics, min_timestamp_ns),
	FIELD(TIMESTAMP, "max_timestamp", statistics, max_timestamp_ns),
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
	return json_new_text(name ? name : "unknown");
}

static json_object *field_json(const struct field *field, const void *member)
{
	switch (field->type) {
	case FIELD_TEXT:
		return json_new_text(member);
	case FIELD_TEXT_OR_NULL:
		return *(const char *)member ? json_new_text(member) : NULL;
	case FIELD_WORD:
		return word_json(field->name(*(const uint32_t *)member));
	case FIELD_BOOL:
		return json_new_bool(*(const uint32_t *)member != 0);
	case FIELD_INT:
		return json_new_integer(*(const int32_t *)member);
	case FIELD_COUNT:
		return json_new_count(*(const uint64_t *)member);
	case FIELD_FLOAT:
		return json_new_float(*(const float *)member);
	case FIELD_DOUBLE:
		return json_new_double(*(const double *)member);
	case FIELD_TIMESTAMP:
		return json_new_timestamp(*(const int64_t *)member);
	case FIELD_FLAGS:
		return json_new_flags(*(const uint32_t *)member);
	}
	return NULL;
}

static json_object *add_fields(json_object *object, const struct field *fields, const void *record)
{
	for (const struct field *field = fields; field->key; field++)
		json_set(object, field->key,
			 field_json(field, (const char *)record + field->offset));
	return object;
}

static json_object *record_json(const struct field *fields, const void *record)
{
	return add_fields(json_new_object(), fields, record);
}

json_object *alarm_json(const struct vibmon_alarm *alarm)
{
	return record_json(alarm_fields, alarm);
}

json_object *alarm_event_json(const struct vibmon_alarm_event *event)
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
	json_object *object = json_new_object();
	json_object *values = json_new_object();
	json_object *all_flags = json_new_object();
	const struct vibmon_point *point;

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++) {
		const char *name = vibmon_point_short_name(point);
		uint32_t flags;

		json_set(values, name, json_new_float(vibmon_frame_value(frame, point, &flags)));
		if (flags)
			json_set(all_flags, name, json_new_flags(flags));
	}
	json_set(object, "group", json_new_text(vibmon_group_name(group)));
	if (*vibmon_group_label(group))
		json_set(object, "label", json_new_text(vibmon_group_label(group)));
	json_set(object, "time", json_new_double(vibmon_frame_time_s(frame)));
	json_set(object, "timestamp", json_new_timestamp(vibmon_frame_timestamp_ns(frame)));
	json_set(object, "sequence", json_new_count(vibmon_frame_sequence(frame)));
	json_set(object, "rpm", json_new_float((float)vibmon_frame_rpm(frame)));
	json_set(object, "values", values);
	json_set(object, "flags", all_flags);
	return object;
}

static json_object *by_fault(const float *values)
{
	json_object *object = json_new_object();

	for (uint32_t fault = VIBMON_FAULT_OUTER; vibmon_bearing_fault_name(fault); fault++)
		json_set(object, vibmon_bearing_fault_name(fault), json_new_float(values[fault]));
	return object;
}

json_object *diagnosis_json(const struct vibmon_diagnosis *diagnosis)
{
	const float band_hz[] = { diagnosis->band_min_hz, diagnosis->band_max_hz };
	json_object *object = record_json(diagnosis_fields, diagnosis);

	json_set(object, "turns", json_new_float(roundf(diagnosis->turns)));
	json_set(object, "expected", by_fault(diagnosis->expected_hz));
	json_set(object, "scores", by_fault(diagnosis->score_db));
	json_set(object, "band", isnan(band_hz[0]) ? NULL : json_new_floats(band_hz, 2));

	json_object *lines = json_set(object, "lines", json_new_array());

	for (size_t i = 0; i < diagnosis->line_count; i++)
		json_append(lines, record_json(line_fields, &diagnosis->lines[i]));
	return object;
}

json_object *statistics_json(const struct vibmon_point *point,
			     const struct vibmon_statistics *statistics)
{
	json_object *object = json_new_object();

	json_set(object, "point", json_new_text(vibmon_point_name(point)));
	json_set(object, "unit", json_new_text(vibmon_point_unit(point)));
	json_set(object, "flags", json_new_flags(statistics->flags));
	json_set(object, "since", json_new_timestamp(statistics->since_ns));
	return object;
}

void json_add_minmax(json_object *object, const struct vibmon_statistics *statistics)
{
	add_fields(object, extreme_fields, statistics);
	json_set(object, "interval",
		 statistics->interval_end_ns ? record_json(interval_fields, statistics) : NULL);
}

void json_add_histogram(json_object *object, const struct vibmon_statistics *statistics)
{
	const size_t bins = statistics->bin_count;

	json_set(object, "delay", json_new_float(statistics->delay_s));
	json_set(object, "edges", json_new_floats(statistics->edges, bins ? bins - 1 : 0));

	json_object *seconds = json_set(object, "seconds", json_new_array());
	json_object *entries = json_set(object, "entries", json_new_array());

	for (size_t i = 0; i < bins; i++) {
		json_append(seconds, json_new_double(statistics->seconds[i]));
		json_append(entries, json_new_count(statistics->entries[i]));
	}
}
