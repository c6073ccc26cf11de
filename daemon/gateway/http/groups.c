/* A group's values, buffers and statistics. */
#include <errno.h>
#include <string.h>

#include "http/request.h"
#include "json_text.h"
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
	json_object *object = json_new_object();
	bool is_known = band->spectrum < ARRAY_SIZE(buffer_names);

	json_set(object, "signal", is_known ? json_new_text(buffer_names[band->spectrum]) : NULL);
	json_set(object, "from", json_new_float(band->from_hz));
	json_set(object, "to", json_new_float(band->to_hz));
	json_set(object, "order", json_new_float(band->order));
	json_set(object, "tolerance", json_new_float(band->tolerance_hz));
	json_set(object, "harmonics", json_new_bool(band->has_harmonics != 0));
	json_set(object, "noise", json_new_bool(band->is_noise != 0));
	return object;
}

static json_object *point_json(const struct vibmon_point *point)
{
	json_object *object = json_new_object();
	struct vibmon_band band;

	json_set(object, "unit", json_new_text(vibmon_point_unit(point)));
	if (*vibmon_point_label(point))
		json_set(object, "label", json_new_text(vibmon_point_label(point)));
	if (vibmon_band_read(point, &band, sizeof(band)) == 0)
		json_set(object, "band", band_json(&band));
	return object;
}

static json_object *group_json(struct vibmon_group *group)
{
	CLEANUP(free_frame) struct vibmon_frame *frame = newest_frame(group);
	json_object *object = frame_json(group, frame);
	json_object *points = json_set(object, "points", json_new_object());
	const struct vibmon_point *point;
	struct vibmon_diagnosis diagnosis;

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++)
		json_set(points, vibmon_point_short_name(point), point_json(point));
	json_set(object, "kind", json_new_text(vibmon_group_kind(group)));
	json_set(object, "source", json_new_text(vibmon_group_source(group)));
	if (vibmon_diagnosis_read(group, &diagnosis, sizeof(diagnosis)) != -ENODATA)
		json_set(object, "diagnosis", diagnosis_json(&diagnosis));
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
		CLEANUP(free_pointer) char *line = json_text(object);

		fprintf(text.file, "%s%s", i > 0 ? "," : "", line);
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
	json_object *object = json_new_object();

	json_set(object, "signal", json_new_text(buffer_names[kind]));
	json_set(object, "unit", json_new_text(is_velocity ? "mm/s" : "g"));
	json_set(object, "timestamp", json_new_timestamp(vibmon_frame_timestamp_ns(frame)));
	json_set(object, "sequence", json_new_count(vibmon_frame_sequence(frame)));
	json_set(object, "rpm", json_new_float((float)vibmon_frame_rpm(frame)));
	json_set(object, "flags", json_new_flags(buffer->flags));
	json_set(object, "step", json_new_double(buffer->step));
	json_set(object, "min_frequency", json_new_double(buffer->min_hz));
	json_set(object, "max_frequency", json_new_double(buffer->max_hz));
	json_set(object, "values", json_new_floats(buffer->values, buffer->count));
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

	json_object *array = json_new_array();

	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++) {
		struct vibmon_statistics statistics;

		if (vibmon_statistics_read(point, &statistics, sizeof(statistics)) != 0)
			continue;

		json_object *object = json_append(array, statistics_json(point, &statistics));

		json_add_minmax(object, &statistics);
		json_add_histogram(object, &statistics);
	}
	answer_json(request, array);
}
