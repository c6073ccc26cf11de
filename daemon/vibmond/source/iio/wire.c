#include "source/iio/wire.h"

#include <math.h>

/* Shorter than any window, so that no value comes from a dead input alone. */
#define MEAN_S 0.25
/* A quiet input of few bits can repeat a code a few times by chance. */
#define MIN_STUCK_LENGTH 32

void wire_init(struct wire *wire, const struct wire_settings *settings, double rate_hz,
	       bool is_voltage)
{
	*wire = (struct wire){ .settings = settings, .last = NAN };
	if (settings->stuck_time_s > 0)
		wire->stuck_length =
			(size_t)fmax(settings->stuck_time_s * rate_hz, MIN_STUCK_LENGTH);
	if (settings->bias_check && is_voltage)
		wire->mean_length = (size_t)(MEAN_S * rate_hz);
}

static bool is_stuck(struct wire *wire, const float *samples, size_t count)
{
	size_t equal = 1;

	while (equal < count && samples[count - 1 - equal] == samples[count - 1])
		equal++;
	if (equal < count || samples[0] != wire->last)
		wire->repeats = 0;
	if (wire->repeats < wire->stuck_length)
		wire->repeats += equal;
	wire->last = samples[count - 1];
	return wire->repeats >= wire->stuck_length;
}

static void follow_bias(struct wire *wire, const float *samples, size_t count)
{
	double bias_v;

	for (size_t i = 0; i < count; i++)
		wire->sum_mv += samples[i];
	wire->summed += count;
	if (wire->summed < wire->mean_length)
		return;

	bias_v = wire->sum_mv / (double)wire->summed / 1000 + wire->settings->bias_offset_v;
	if (bias_v < wire->settings->bias_min_v)
		wire->bias = WIRE_BIAS_LOW;
	else if (bias_v > wire->settings->bias_max_v)
		wire->bias = WIRE_BIAS_HIGH;
	else
		wire->bias = WIRE_SOUND;
	wire->sum_mv = 0;
	wire->summed = 0;
}

enum wire_state wire_judge(struct wire *wire, const float *samples, size_t count)
{
	bool stuck = wire->stuck_length > 0 && count > 0 && is_stuck(wire, samples, count);

	if (wire->mean_length > 0)
		follow_bias(wire, samples, count);
	return stuck && wire->bias == WIRE_SOUND ? WIRE_STUCK : wire->bias;
}
