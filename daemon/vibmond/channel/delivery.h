/* What channels and meters make of a delivery of samples. */
#pragma once

#include "acquisition/listener.h"
#include "base/clock.h"

/* For each input: ten seconds at 50 kHz. */
#define QUEUE_BYTES (2048 * (size_t)1024)
#define BEHIND_BYTES (256 * (size_t)1024)
#define MESSAGES_A_TURN 16

#define VOLTAGE_SETTLE_S 30.0
#define DUE_MARGIN_S 1.0

static inline float input_to_g(const struct source_input *input,
			       const struct channel_config *channel)
{
	return input->is_voltage ? (float)(1 / channel->sensitivity_mv_per_g) : 1;
}

static inline struct channel_input delivery_input(const struct delivery *delivery,
						  const struct source_input *input,
						  const struct channel_config *channel)
{
	double usual_settle_s =
		delivery->run.is_hardware && input->is_voltage ? VOLTAGE_SETTLE_S : 0;

	return (struct channel_input){
		.rate_hz = delivery->run.rate_hz,
		.settle_s = isnan(channel->settle_s) ? usual_settle_s : channel->settle_s,
		.clip_low_g = input->clip_low * input_to_g(input, channel),
		.clip_high_g = input->clip_high * input_to_g(input, channel),
	};
}

/* The source's time at the first sample. */
static inline double delivery_time_s(const struct delivery *delivery)
{
	return delivery->run.start_s + (double)delivery->position / delivery->run.rate_hz;
}

/* The monotonic clock at `time_s` after the run's sample `first_position`. */
static inline int64_t delivery_instant_ns(const struct delivery *delivery, uint64_t first_position,
					  double time_s)
{
	uint64_t samples = delivery->position + delivery->count - first_position;
	double earlier_s = (double)samples / delivery->run.rate_hz - time_s;

	return delivery->instant_ns - ns_from_s(earlier_s / delivery->run.pace);
}

/* When the next frame is overdue. It counts from the arrival, so one that lags turns stale. */
static inline int64_t delivery_due_ns(const struct delivery *delivery, double cycle_s)
{
	double wait_s = cycle_s / delivery->run.pace + delivery->run.timeout_s + DUE_MARGIN_S;

	return delivery->arrival_ns + ns_from_s(wait_s);
}
