#include "analyze/pictures.h"

#include <string.h>

/* The final frame repeats the last cycle's samples, so it serves only if no cycle did. */
static bool is_wanted(const struct picture *picture, const struct vibmon_buffer *buffer,
		      bool is_final)
{
	return buffer->count > 0 && !(is_final && picture->windows > 0);
}

static void take_description(struct picture *picture, const struct vibmon_buffer *buffer)
{
	picture->buffer = *buffer;
	picture->buffer.values = picture->values;
	picture->windows++;
}

static void add_spectrum(struct picture *picture, const struct vibmon_buffer *buffer, bool is_final)
{
	uint32_t earlier_flags = picture->buffer.flags;

	if (!is_wanted(picture, buffer, is_final))
		return;
	take_description(picture, buffer);
	picture->buffer.flags |= earlier_flags;
	for (size_t i = 0; i < buffer->count; i++) {
		picture->power[i] += (double)buffer->values[i] * buffer->values[i];
		picture->values[i] = (float)sqrt(picture->power[i] / (double)picture->windows);
	}
}

void pictures_add(struct pictures *pictures, const struct channel_frame *frame)
{
	const struct vibmon_buffer *buffers = frame->buffers;
	const struct vibmon_buffer *waveform = &buffers[VIBMON_WAVEFORM_RAW];
	double peak_g = frame->readings[PEAK_RAW].value;

	if (is_wanted(&pictures->waveform, waveform, frame->final) && peak_g >= pictures->peak_g) {
		take_description(&pictures->waveform, waveform);
		memcpy(pictures->waveform.values, waveform->values,
		       waveform->count * sizeof(float));
		pictures->peak_g = peak_g;
		pictures->end_s = frame->time_s;
	}
	add_spectrum(&pictures->velocity, &buffers[VIBMON_SPECTRUM_VEL_RAW], frame->final);
	add_spectrum(&pictures->acceleration, &buffers[VIBMON_SPECTRUM_ACC_RAW], frame->final);
	add_spectrum(&pictures->envelope, &buffers[VIBMON_SPECTRUM_ACC_ENVELOPE], frame->final);
}
