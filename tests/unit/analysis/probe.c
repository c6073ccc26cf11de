#include "probe.h"

#include <string.h>
#include <sys/param.h>

#define MAX_BLOCK_LENGTH 65536

struct probe *probe_new(double rate_hz)
{
	struct probe *probe = calloc(1, sizeof(*probe));

	if (!probe)
		abort();
	probe->settings = channel_defaults;
	probe->settings.bands = probe->bands;
	probe->input = (struct channel_input){ rate_hz, 0, -INFINITY, INFINITY };
	probe->block_length = 1000;
	return probe;
}

void probe_free(struct probe **probe)
{
	channel_free((*probe)->channel);
	free(*probe);
}

size_t probe_add_band(struct probe *probe, struct band band)
{
	probe->bands[probe->settings.band_count] = band;
	return CHARACTERISTIC_COUNT + probe->settings.band_count++;
}

static void digest(struct probe *probe, const void *data, size_t size)
{
	for (size_t i = 0; i < size; i += sizeof(uint32_t)) {
		uint32_t word;

		memcpy(&word, (const char *)data + i, sizeof(word));
		probe->digest = (probe->digest ^ word) * UINT64_C(0x100000001b3) + 1;
	}
}

static void keep(const struct channel_frame *frame, void *userdata)
{
	struct probe *probe = userdata;
	size_t size = channel_point_count(&probe->settings) * sizeof(struct reading);

	if (probe->frame_count == PROBE_MAX_FRAMES)
		abort();

	struct kept_frame *kept = &probe->frames[probe->frame_count++];

	*kept = (struct kept_frame){ frame->time_s, frame->shaft_hz,
				     (double)probe->position / probe->input.rate_hz, frame->final };
	memcpy(kept->readings, frame->readings, size);
	digest(probe, frame->readings, size);
	digest(probe, &frame->time_s, sizeof(frame->time_s));
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
		const struct vibmon_buffer *buffer = &frame->buffers[kind];

		memcpy(probe->buffer_values[kind], buffer->values, buffer->count * sizeof(float));
		digest(probe, buffer->values, buffer->count * sizeof(float));
		probe->buffers[kind] = *buffer;
		probe->buffers[kind].values = probe->buffer_values[kind];
	}
}

struct channel *probe_channel(struct probe *probe)
{
	if (!probe->channel &&
	    channel_new(&probe->settings, &probe->input, keep, probe, &probe->channel) < 0)
		ck_abort_msg("the channel refused its settings");
	return probe->channel;
}

void probe_feed_until(struct probe *probe, signal_formula signal, double time_s)
{
	int64_t end = llround(time_s * probe->input.rate_hz);
	float block[MAX_BLOCK_LENGTH];

	while (probe->position < end) {
		size_t count = (size_t)MIN(end - probe->position, (int64_t)probe->block_length);

		for (size_t i = 0; i < count; i++)
			block[i] = (float)(probe->offset_g + signal((double)probe->position++ /
								    probe->input.rate_hz));
		channel_feed(probe_channel(probe), block, count, probe->source_flags);
	}
}

void probe_feed_one(struct probe *probe, float sample_g)
{
	probe->position++;
	channel_feed(probe_channel(probe), &sample_g, 1, probe->source_flags);
}

void probe_skip(struct probe *probe, int64_t count)
{
	probe->position += count;
	channel_skip(probe_channel(probe), (uint64_t)count);
}

const struct kept_frame *probe_last(const struct probe *probe)
{
	ck_assert_uint_gt(probe->frame_count, 0);
	return &probe->frames[probe->frame_count - 1];
}

const struct reading *probe_readings_at(const struct probe *probe, double time_s)
{
	for (size_t i = 0; i < probe->frame_count; i++)
		if (fabs(probe->frames[i].time_s - time_s) < 1e-6 && !probe->frames[i].final)
			return probe->frames[i].readings;
	ck_abort_msg("no frame at %g s", time_s);
	abort();
}

double sine(double frequency_hz, double time_s)
{
	double turns = frequency_hz * time_s;

	return sin(2 * M_PI * (turns - floor(turns)));
}

double check_signal(double time_s)
{
	return sine(100, time_s) + (1 + 0.5 * sine(87, time_s)) * sine(4000, time_s);
}
