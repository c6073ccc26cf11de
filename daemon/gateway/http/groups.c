/* A group's values, buffers and statistics. */
#include <errno.h>
#include <string.h>

#include "http/request.h"
#include "log.h"
#include "json/records.h"

static const char *const buffer_names[] = {
	[VIBMON_WAVEFORM_RAW] = "waveform_raw",
	[VIBMON_WAVEFORM_ENVELOPE] = "waveform_envelope",
	[VIBMON_SPECTRUM_ACC_RAW] = "acc_raw",
	[VIBMON_SPECTRUM_VEL_RAW] = "vel_raw",
	[VIBMON_SPECTRUM_ACC_ENVELOPE] = "acc_envelope",
	[VIBMON_SPECTRUM_VEL_ENVELOPE] = "vel_envelope",
};

static void free_frame(struct vibmon_frame **frame)
{
	vibmon_frame_free(*frame);
}

static struct vibmon_frame *newest_frame(struct vibmon_group *group)
{
	struct vibmon_frame *frame = NULL;

	vibmon_frame_new(group, &frame);
	return allocated(frame);
}

static json_object *band_json(const struct vibmon_band *band)
{
	json_object *object = object_new();
	bool is_known = band->spectrum < ARRAY_SIZE(buffer_names);

	object_set(object, "signal", is_known ? text_json(buffer_names[band->spectrum]) : NULL);
	object_set(object, "from", float_json(band->from_hz));
	object_set(object, "to", float_json(band->to_hz));
	object_set(object, "order", float_json(band->order));
	object_set(object, "tolerance", float_json(band->tolerance_hz));
	object_set(object, "harmonics", json_object_new_boolean(band->has_harmonics != 0));
	object_set(object, "noise", json_object_new_boolean(band->is_noise != 0));
	return object;
}

static json_object *point_json(const struct vibmon_point *point)
{
	json_object *object = object_new();
	struct vibmon_band band;

	object_set(object, "unit", text_json(vibmon_point_unit(point)));
	if (*vibmon_point_label(point))
		object_set(object, "label", text_json(vibmon_point_label(point)));
	if (vibmon_band_read(point, &band, sizeof(band)) == 0)
		object_set(object, "band", band_json(&band));
	return object;
}

static json_object *group_json(struct vibmon_group *group)
{
	CLEANUP(free_frame) struct vibmon_frame *frame = newest_frame(group);
	json_object *object = frame_json(group, frame);
	json_object *points = object_set(object, "points", object_new());
	const struct vibmon_point *point;
	struct vibmon_diagnosis diagnosis;

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++)
		object_set(points, vibmon_point_short_name(point), point_json(point));
	object_set(object, "kind", text_json(vibmon_group_kind(group)));
	object_set(object, "source", text_json(vibmon_group_source(group)));
	if (vibmon_diagnosis_read(group, &diagnosis, sizeof(diagnosis)) != -ENODATA)
		object_set(object, "diagnosis", diagnosis_json(&diagnosis));
	return object;
}

/* One group at a time, since json-c's tree of them all would take 50 times the text's memory. */
void serve_groups(struct request *request)
{
	struct vibmon_group *group;
	struct text text;

	text_open(&text);
	fputc('[', text.file);
	for (size_t i = 0; (group = vibmon_group_at(request->client, i)); i++) {
		json_object *object = group_json(group);

		fprintf(text.file, "%s%s", i > 0 ? "," : "", object_text(object));
		json_object_put(object);
	}
	fputs("]\n", text.file);
	answer_text(request, "application/json", &text);
}

void serve_group(struct request *request)
{
	struct vibmon_group *group = request_group(request);

	if (group)
		answer_json(request, group_json(group));
}

static json_object *buffer_json(const struct vibmon_frame *frame,
				const struct vibmon_buffer *buffer, size_t kind)
{
	const bool is_velocity =
		kind == VIBMON_SPECTRUM_VEL_RAW || kind == VIBMON_SPECTRUM_VEL_ENVELOPE;
	json_object *object = object_new();

	object_set(object, "signal", text_json(buffer_names[kind]));
	object_set(object, "unit", text_json(is_velocity ? "mm/s" : "g"));
	object_set(object, "timestamp", timestamp_json(vibmon_frame_timestamp_ns(frame)));
	object_set(object, "sequence", count_json(vibmon_frame_sequence(frame)));
	object_set(object, "rpm", float_json((float)vibmon_frame_rpm(frame)));
	object_set(object, "flags", flags_json(buffer->flags));
	object_set(object, "step", double_json(buffer->step));
	object_set(object, "min_frequency", double_json(buffer->min_hz));
	object_set(object, "max_frequency", double_json(buffer->max_hz));
	object_set(object, "values", floats_json(buffer->values, buffer->count));
	return object;
}

static bool find_signal(struct request *request, size_t *ret)
{
	const char *name = request_parameter(request, "signal");

	for (*ret = 0; name && *ret < ARRAY_SIZE(buffer_names); ++*ret) {
		if (strcmp(name, buffer_names[*ret]) == 0)
			return true;
	}
	answer_error(request, MHD_HTTP_BAD_REQUEST,
		     "signal is waveform_raw, waveform_envelope, or one of the spectra acc_raw, "
		     "vel_raw, acc_envelope and vel_envelope");
	return false;
}

void serve_buffer(struct request *request)
{
	struct vibmon_group *group = request_group(request);
	struct vibmon_buffer buffer;
	size_t kind;

	if (!group || !find_signal(request, &kind))
		return;

	CLEANUP(free_frame) struct vibmon_frame *frame = newest_frame(group);
	int result = vibmon_frame_read_buffers(frame);

	if (result == 0)
		result = vibmon_frame_buffer(frame, kind, &buffer, sizeof(buffer));
	if (result == 0)
		answer_json(request, buffer_json(frame, &buffer, kind));
	else if (result == -ENODATA)
		answer_error(request, MHD_HTTP_NOT_FOUND, "%s has no waveforms or spectra",
			     request->name);
	else
		answer_error(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", vibmon_strerror(result));
}

void serve_statistics(struct request *request)
{
	const struct vibmon_group *group = request_group(request);
	const struct vibmon_point *point;

	if (!group)
		return;

	json_object *array = array_new();

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++) {
		struct vibmon_statistics statistics;

		if (vibmon_statistics_read(point, &statistics, sizeof(statistics)) == 0)
			array_add(array, statistics_json(point, &statistics));
	}
	answer_json(request, array);
}
