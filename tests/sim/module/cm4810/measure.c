/* Plays an input's signal into vibmon's analysis, and keeps what comes out. */
#include <string.h>

#include "module/cm4810/cm4810.h"

#define BLOCK_LENGTH 1024

static const enum characteristic sources[VALUE_COUNT] = {
	[VALUE_RMS_ACC_RAW] = RMS_ACC_RAW,
	[VALUE_RMS_VEL_RAW] = RMS_VEL_RAW,
	[VALUE_RMS_ACC_ENVELOPE] = RMS_ACC_ENVELOPE,
	[VALUE_RMS_VEL_ENVELOPE] = RMS_VEL_ENVELOPE,
	[VALUE_PEAK_HIGH_FREQUENCY] = PEAK_HIGH_FREQUENCY,
	[VALUE_RMS_HIGH_FREQUENCY] = RMS_HIGH_FREQUENCY,
	[VALUE_ISO10816] = ISO10816,
	[VALUE_CREST_FACTOR_RAW] = CREST_FACTOR_RAW,
	[VALUE_KURTOSIS_RAW] = KURTOSIS_RAW,
	[VALUE_PEAK_RAW] = PEAK_RAW,
	[VALUE_SKEWNESS_RAW] = SKEWNESS_RAW,
	[VALUE_RMS_RAW] = RMS_RAW,
};

/* `frame` is NULL to forget everything. */
static void keep_frame(const struct channel_frame *frame, void *userdata)
{
	struct sensor_input *input = userdata;
	struct cm4810 *self = input->owner;
	size_t index = (size_t)(input - self->inputs);

	for (size_t i = 0; i < VALUE_COUNT; i++)
		self->measured[index * VALUE_COUNT + i] =
			frame ? frame->readings[sources[i]].value : NAN;
	for (size_t band = 0; band < BAND_COUNT; band++)
		if (band_input(self, band) == index)
			self->measured[FIRST_BAND_RESULT + band] =
				frame ? band_measure(self, band, frame->buffers) : NAN;

	for (size_t kind = 0; kind < BUFFER_KIND_COUNT && !self->locked; kind++) {
		struct kept_buffer *kept = &input->buffers[kind];

		kept->count = frame ? frame->buffers[kind].count : 0;
		if (kept->count > 0)
			memcpy(kept->values, frame->buffers[kind].values,
			       kept->count * sizeof(float));
	}
}

static bool same_filters(const struct channel_settings *a, const struct channel_settings *b)
{
	return a->max_frequency_hz == b->max_frequency_hz &&
	       a->min_frequency_hz == b->min_frequency_hz &&
	       a->envelope_max_frequency_hz == b->envelope_max_frequency_hz &&
	       a->envelope_min_frequency_hz == b->envelope_min_frequency_hz &&
	       a->highpass_hz == b->highpass_hz && a->waveform_length == b->waveform_length;
}

static uint64_t samples_until(const struct sensor_input *input, uint64_t time_us)
{
	return (uint64_t)((double)time_us * input->rate_hz / US_PER_S);
}

static void follow_setup(struct cm4810 *self, size_t index, const struct moment *now)
{
	struct sensor_input *input = &self->inputs[index];
	const struct channel_settings settings = setup_of_input(self, index);
	const struct channel_input source = {
		.rate_hz = feed_rate_hz(&self->module.feed, BASE_RATE_HZ),
		.clip_low_g = -INFINITY,
		.clip_high_g = INFINITY,
	};

	if (input->channel && input->rate_hz == source.rate_hz &&
	    same_filters(&input->settings, &settings))
		return;
	channel_free(input->channel);
	if (channel_new(&settings, &source, keep_frame, input, &input->channel) < 0)
		abort();
	input->settings = settings;
	input->rate_hz = source.rate_hz;
	input->next_sample = samples_until(input, now->time_us - MEASURING_CYCLE_US);
	keep_frame(NULL, input);
}

void measure_input(struct cm4810 *self, size_t index, const struct moment *now)
{
	struct sensor_input *input = &self->inputs[index];
	uint64_t end;

	follow_setup(self, index, now);
	end = samples_until(input, now->time_us);
	while (input->next_sample < end) {
		float samples_g[BLOCK_LENGTH];
		size_t count = 0;

		while (count < BLOCK_LENGTH && input->next_sample < end) {
			double mv = feed_sample_mv(&self->module.feed, index, input->next_sample++,
						   input->rate_hz);

			samples_g[count++] = (float)(mv / NOMINAL_MV_PER_G);
		}
		channel_feed(input->channel, samples_g, count, 0);
	}
}
