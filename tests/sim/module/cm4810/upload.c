/* Answers a request for a waveform or a spectrum. */
#include <sys/param.h>

#include "bytes.h"
#include "module/cm4810/cm4810.h"

#define REQUEST_SIZE 3
#define MAX_REQUESTS 2
#define MAX_VALUES 65535
#define VALUE_SIZE 4
#define FIXED_POINT 65536

static const struct {
	unsigned first, step;
	bool needs_velocity;
} numbers[BUFFER_KIND_COUNT] = {
	[VIBMON_WAVEFORM_RAW] = { 9, 2 },
	[VIBMON_WAVEFORM_ENVELOPE] = { 25, 2 },
	[VIBMON_SPECTRUM_VEL_RAW] = { 66, 4, true },
	[VIBMON_SPECTRUM_ACC_RAW] = { 67, 4 },
	[VIBMON_SPECTRUM_VEL_ENVELOPE] = { 82, 4, true },
	[VIBMON_SPECTRUM_ACC_ENVELOPE] = { 83, 4 },
};

/* A power of two that brings the largest value to between 512 and 1024, as far as 16.16 goes. */
static double scaling_factor(const float *values, size_t count)
{
	double peak = 0;
	int exponent;

	for (size_t i = 0; i < count; i++)
		peak = fmax(peak, fabsf(values[i]));
	frexp(peak, &exponent);
	return ldexp(1, MAX(-16, MIN(exponent - 10, 14)));
}

static uint8_t *put_fixed_point(uint8_t *bytes, double value)
{
	return put_big(bytes, VALUE_SIZE, (uint64_t)llround(value * FIXED_POINT));
}

static void send_buffer(struct stream *stream, const struct kept_buffer *buffer, size_t wanted,
			bool zeros)
{
	/* The factor takes the place of the oldest of 65535 samples. */
	size_t length = MIN(buffer->count, MAX_VALUES - 1);
	const float *values = buffer->values + buffer->count - length;
	size_t count = MIN(wanted - 1, length);
	double factor = scaling_factor(values, length);
	uint8_t *end = put_fixed_point(stream_queue(stream, (1 + count) * VALUE_SIZE), factor);

	for (size_t i = 0; i < count; i++)
		end = put_fixed_point(end, zeros ? 0 : values[i] / factor);
}

void upload_take_request(void *userdata, const uint8_t *request, size_t size)
{
	struct cm4810 *self = userdata;
	size_t wanted = size == REQUEST_SIZE ? get_big(request + 1, 2) : 0;
	unsigned input;

	if (wanted == 0 || !self->locked ||
	    stream_queued_messages(&self->buffer_stream) >= MAX_REQUESTS)
		return;
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		if (register_index(request[0], numbers[kind].first, numbers[kind].step, INPUT_COUNT,
				   &input))
			send_buffer(&self->buffer_stream, &self->inputs[input].buffers[kind],
				    wanted,
				    numbers[kind].needs_velocity && !has_velocity(self, input));
}
