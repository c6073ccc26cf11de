/* The first half of a meter: which samples are usable, and the vector of its axes. */
#include "protection/meter.h"

#include <errno.h>

#include "protection/readout.h"

/* No sensor reads this, and beyond it a square may overflow. */
#define LARGEST_SAMPLE_G 1e9F

struct meter {
	struct meter_settings settings;
	struct channel_input inputs[MAX_AXES];
	struct axis axes[MAX_AXES];
	size_t axis_count;
	double rate_hz;
	double settle_s;

	int64_t position; /* of the next input sample */
	int64_t settled;  /* the first that has */
	bool is_interrupted;
	struct readout readout;
};

int meter_new(const struct meter_settings *settings, const struct channel_input *inputs,
	      size_t input_count, const struct meter_handlers *handlers, struct meter **ret)
{
	struct meter *meter = calloc(1, sizeof(*meter));

	if (!meter)
		return -ENOMEM;
	meter->settings = *settings;
	meter->axis_count = input_count;
	meter->rate_hz = inputs[0].rate_hz;
	for (size_t i = 0; i < input_count; i++) {
		meter->inputs[i] = inputs[i];
		meter->settle_s = fmax(meter->settle_s, inputs[i].settle_s);
		if (axis_init(&meter->axes[i], settings, meter->rate_hz) < 0) {
			meter_free(meter);
			return -ENOMEM;
		}
	}
	meter->settled = llround(meter->settle_s * meter->rate_hz);
	meter->is_interrupted = true;
	readout_init(&meter->readout, &meter->settings, &meter->axes[0], handlers);
	*ret = meter;
	return 0;
}

void meter_free(struct meter *meter)
{
	if (!meter)
		return;
	for (size_t i = 0; i < meter->axis_count; i++)
		axis_destroy(&meter->axes[i]);
	free(meter);
}

static double position_s(const struct meter *meter)
{
	return (double)meter->position / meter->rate_hz;
}

static void pass_over(struct meter *meter, uint64_t count, uint32_t flag)
{
	readout_miss(&meter->readout, flag, position_s(meter));
	meter->readout.empty_flag = flag == VIBMON_GAP ? VIBMON_GAP : VIBMON_FILLING;
	meter->position += (int64_t)count;
	meter->is_interrupted = true;
}

void meter_skip(struct meter *meter, uint64_t count)
{
	if (count > 0)
		pass_over(meter, count, VIBMON_GAP);
}

static bool is_usable(const struct meter *meter, const float *const *samples_g, size_t index)
{
	for (size_t axis = 0; axis < meter->axis_count; axis++) {
		if (!(fabsf(samples_g[axis][index]) < LARGEST_SAMPLE_G))
			return false;
	}
	return true;
}

/* The end of the row of samples that are as usable as the first. */
static size_t end_of_row(const struct meter *meter, const float *const *samples_g, size_t first,
			 size_t end)
{
	bool usable = is_usable(meter, samples_g, first);

	while (first < end && is_usable(meter, samples_g, first) == usable)
		first++;
	return first;
}

static void note_clipping(struct meter *meter, size_t axis, const float *samples_g, size_t count,
			  uint32_t flags)
{
	const struct channel_input *input = &meter->inputs[axis];
	size_t end = count;

	while (!(flags & VIBMON_CLIPPED) && end > 0 && samples_g[end - 1] > input->clip_low_g &&
	       samples_g[end - 1] < input->clip_high_g)
		end--;
	if (end == 0)
		return;

	double end_s = position_s(meter) + (double)end / meter->rate_hz + meter->axes[axis].reach_s;

	meter->readout.clipped_end =
		MAX(meter->readout.clipped_end, llround(end_s * meter->readout.rate_hz));
}

/* Leaves the length of each vector in the first signal. */
static void combine(float signals[][AXIS_BLOCK], size_t axis_count, size_t count)
{
	for (size_t i = 0; axis_count > 1 && i < count; i++) {
		float square = 0;

		for (size_t axis = 0; axis < axis_count; axis++)
			square += signals[axis][i] * signals[axis][i];
		signals[0][i] = sqrtf(square);
	}
}

static void take_usable(struct meter *meter, const float *const *samples_g, size_t first,
			size_t count, uint32_t flags)
{
	struct readout *readout = &meter->readout;
	const struct axis *lead = &meter->axes[0];
	float signals[MAX_AXES][AXIS_BLOCK];
	size_t given = 0;

	for (size_t axis = 0; axis < meter->axis_count; axis++) {
		if (meter->is_interrupted)
			axis_restart(&meter->axes[axis], meter->position);
		note_clipping(meter, axis, samples_g[axis] + first, count, flags);
		given = axis_feed(&meter->axes[axis], samples_g[axis] + first, count,
				  signals[axis]);
	}
	meter->is_interrupted = false;
	meter->position += (int64_t)count;
	combine(signals, meter->axis_count, given);

	int64_t begin = lead->next - (int64_t)given;
	size_t early = (size_t)MIN(MAX(lead->valid - begin, 0), (int64_t)given);

	if (early > 0)
		readout_miss(readout, readout->empty_flag, (double)begin / lead->rate_hz);
	if (early < given)
		readout_take(readout, signals[0] + early, given - early, begin + (int64_t)early);
}

void meter_feed(struct meter *meter, const float *const *samples_g, size_t count, uint32_t flags)
{
	if (flags & VIBMON_BROKEN_WIRE) {
		/* A measurement that was asked for now must not be made when the wire is mended. */
		meter->readout.is_triggered = false;
		pass_over(meter, count, VIBMON_BROKEN_WIRE);
		meter->settled = meter->position + llround(meter->settle_s * meter->rate_hz);
		return;
	}

	size_t done = (size_t)MIN(MAX(meter->settled - meter->position, 0), (int64_t)count);

	if (done > 0)
		pass_over(meter, done, VIBMON_SETTLING);
	while (done < count) {
		size_t end = end_of_row(meter, samples_g, done,
					MIN(count, done + meter->axes[0].max_input));

		if (is_usable(meter, samples_g, done))
			take_usable(meter, samples_g, done, end - done, flags);
		else
			pass_over(meter, end - done, VIBMON_GAP);
		done = end;
	}
}

void meter_enable(struct meter *meter, bool is_enabled)
{
	meter->readout.is_enabled = is_enabled;
}

void meter_trigger(struct meter *meter)
{
	meter->readout.is_triggered = meter->readout.is_enabled;
}

void meter_drop_held_peak(struct meter *meter)
{
	measure_drop_held_peak(&meter->readout.measure);
}

void meter_succeed(struct meter *meter, struct meter *predecessor)
{
	readout_succeed(&meter->readout, &predecessor->readout);
}
