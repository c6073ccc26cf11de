#include "source/x20/cm4810/buffers.h"

#include "dsp/spectrum.h"

#define FIXED_POINT_ONE 65536.0

/* Ten of the coarsest counts, in g or mm/s at 100 mV/g. */
#define MIN_COMPARABLE_RMS 0.01

static const struct {
	uint8_t number; /* for the first input */
	uint8_t stride;
	bool is_envelope;
	enum characteristic rms;
} kinds[BUFFER_KIND_COUNT] = {
	[VIBMON_WAVEFORM_RAW] = { 9, 2, false, RMS_RAW },
	[VIBMON_WAVEFORM_ENVELOPE] = { 25, 2, true, RMS_ACC_ENVELOPE },
	[VIBMON_SPECTRUM_VEL_RAW] = { 66, 4, false, RMS_VEL_RAW },
	[VIBMON_SPECTRUM_ACC_RAW] = { 67, 4, false, RMS_ACC_RAW },
	[VIBMON_SPECTRUM_VEL_ENVELOPE] = { 82, 4, true, RMS_VEL_ENVELOPE },
	[VIBMON_SPECTRUM_ACC_ENVELOPE] = { 83, 4, true, RMS_ACC_ENVELOPE },
};

uint8_t cm4810_buffer_number(const struct cm4810_channel *channel, enum vibmon_buffer_kind kind)
{
	return (uint8_t)(kinds[kind].number + kinds[kind].stride * channel->input);
}

size_t cm4810_buffer_count(const struct cm4810_channel *channel, enum vibmon_buffer_kind kind)
{
	if (!buffer_is_waveform(kind))
		return SPECTRUM_LINES;

	/* A request counts to 65535, and the scaling factor is one of them. */
	return channel->config->analysis.waveform_length == LONG_WAVEFORM_LENGTH
		       ? LONG_WAVEFORM_LENGTH - 1
		       : WINDOW_LENGTH;
}

struct vibmon_buffer cm4810_buffer_describe(const struct cm4810_channel *channel,
					    enum vibmon_buffer_kind kind)
{
	const struct cm4810_signal *signal =
		kinds[kind].is_envelope ? &channel->envelope : &channel->raw;
	bool is_waveform = buffer_is_waveform(kind);
	double span_s = is_waveform ? (double)cm4810_buffer_count(channel, kind) / signal->rate_hz
				    : signal->window_s;

	return (struct vibmon_buffer){
		.step = is_waveform ? 1 / signal->rate_hz : 1 / signal->window_s,
		.min_hz = signal->min_hz,
		.max_hz = signal->max_hz,
		.flags = cm4810_channel_flags(channel, span_s),
	};
}

static double fixed_point(const uint8_t bytes[CM4810_BUFFER_WORD])
{
	uint32_t bits = 0;

	for (size_t i = 0; i < CM4810_BUFFER_WORD; i++)
		bits = bits << 8 | bytes[i];
	return (int32_t)bits / FIXED_POINT_ONE;
}

static void remove_mean(float *samples, size_t count)
{
	size_t first = count > WINDOW_LENGTH ? count - WINDOW_LENGTH : 0;
	double sum = 0;

	for (size_t i = first; i < count; i++)
		sum += samples[i];
	for (size_t i = 0; i < count; i++)
		samples[i] -= (float)(sum / (double)(count - first));
}

void cm4810_buffer_decode(enum vibmon_buffer_kind kind, const uint8_t *bytes, size_t count,
			  double scale, float *values)
{
	double factor = fixed_point(bytes) * scale;

	for (size_t i = 0; i < count; i++)
		values[i] = (float)(fixed_point(bytes + CM4810_BUFFER_WORD * (i + 1)) * factor);
	if (buffer_is_waveform(kind))
		remove_mean(values, count);
}

static double sum_of_squares(const float *values, size_t first, size_t end)
{
	double sum = 0;

	for (size_t i = first; i < end; i++)
		sum += (double)values[i] * values[i];
	return sum;
}

static double buffer_rms(enum vibmon_buffer_kind kind, const struct vibmon_buffer *buffer)
{
	if (buffer_is_waveform(kind))
		return sqrt(sum_of_squares(buffer->values, buffer->count - WINDOW_LENGTH,
					   buffer->count) /
			    WINDOW_LENGTH);

	size_t first = (size_t)(buffer->min_hz / buffer->step);
	size_t end = (size_t)(buffer->max_hz / buffer->step) + 2;

	/* The 2 turns peak into RMS. */
	return sqrt(sum_of_squares(buffer->values, first, end) / (2 * HANN_BANDWIDTH_LINES));
}

double cm4810_buffer_ratio(enum vibmon_buffer_kind kind, const struct vibmon_buffer *buffer,
			   const struct reading *readings, double scale)
{
	double rms = readings[kinds[kind].rms].value;

	return rms >= MIN_COMPARABLE_RMS * scale ? buffer_rms(kind, buffer) / rms : NAN;
}
