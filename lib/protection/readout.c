#include "protection/readout.h"

#define EMPTY_FRAME_EVERY_S 0.3

void readout_init(struct readout *readout, const struct meter_settings *settings,
		  const struct axis *axis, const struct meter_handlers *handlers)
{
	measure_init(&readout->measure, settings, axis->rate_hz);

	double frame_s = readout->measure.slides ? settings->interval_s : FASTEST_METER_FRAME_S;

	readout->handlers = *handlers;
	readout->rate_hz = axis->rate_hz;
	readout->frame_length =
		settings->mode == METER_TRIGGER ? 0 : llround(frame_s * axis->rate_hz);
	readout->common_flags = axis->flags;
	readout->is_enabled = true;
	readout->empty_flag = VIBMON_FILLING;
	readout->clipped_end = INT64_MIN;
	readout->largest.value = NAN;
}

static void publish(struct readout *readout, struct reading reading, double time_s)
{
	struct meter_frame frame = { reading, fmax(time_s, readout->frame_s) };

	frame.duration_s = frame.time_s - readout->frame_s;
	if (readout->measure.settings->mode == METER_TRIGGER)
		frame.duration_s = fmin(frame.duration_s,
					(double)readout->measure.block_length / readout->rate_hz);
	readout->frame_s = frame.time_s;
	readout->frame_flags = reading.flags;
	readout->handlers.publish(&frame, readout->handlers.userdata);
}

static void publish_empty(struct readout *readout, uint32_t flag, double time_s)
{
	struct reading reading = reading_make(NAN, flag | readout->common_flags);

	if (reading.flags != readout->frame_flags ||
	    time_s - readout->frame_s >= EMPTY_FRAME_EVERY_S)
		publish(readout, reading, time_s);
}

void readout_miss(struct readout *readout, uint32_t flag, double time_s)
{
	if (readout->measure.count > 0)
		readout->is_triggered = false;
	measure_clear(&readout->measure);
	readout->largest.value = NAN;
	publish_empty(readout, flag, time_s);
}

/* `end` is the number of the sample after the last one taken. */
static uint32_t value_flags(const struct readout *readout, int64_t end)
{
	bool is_clipped = readout->clipped_end > end - readout->measure.reach;

	return readout->common_flags | (is_clipped ? VIBMON_CLIPPED : 0);
}

void readout_succeed(struct readout *readout, struct readout *predecessor)
{
	measure_clear(&predecessor->measure);
	readout->measure.held = predecessor->measure.held;
	readout->empty_flag = VIBMON_GAP;

	/* That peak counts as the sample before the first. */
	readout->measure.reach = 1;
	if (value_flags(predecessor, predecessor->measured_end) & VIBMON_CLIPPED)
		readout->clipped_end = 0;
}

/* A frame that is due anyway needs no second one at the same sample. */
static void judge_values(struct readout *readout, int64_t end, bool frame_follows)
{
	size_t count = readout->value_count;
	struct meter_stretch stretch = {
		.values = readout->values,
		.count = count,
		.time_s = (double)(end - (int64_t)count) / readout->rate_hz,
		.sample_s = 1 / readout->rate_hz,
		.flags = value_flags(readout, end),
	};

	if (count == 0)
		return;
	readout->value_count = 0;

	size_t place = readout->handlers.judge(&stretch, readout->handlers.userdata);

	if (place + frame_follows < count)
		publish(readout, reading_make(readout->values[place], stretch.flags),
			stretch.time_s + (double)place * stretch.sample_s);
}

/* Measurements that come faster than frames share one, which has the largest. */
static void take_result(struct readout *readout, int64_t end)
{
	const struct measure *measure = &readout->measure;
	bool is_first = (readout->frame_flags & VIBMON_INVALID) != 0;
	bool is_due = is_first || readout->since_frame >= readout->frame_length;

	if (measure->slides ? is_due : !(fabs(measure->value) < fabsf(readout->largest.value)))
		readout->largest = reading_make(measure->value, value_flags(readout, end));
	readout->is_triggered = false;
	if (!is_due)
		return;
	judge_values(readout, end, true);
	publish(readout, readout->largest, (double)(end - 1) / readout->rate_hz);
	readout->largest.value = NAN;
	readout->since_frame = 0;
}

static bool measure_sample(struct readout *readout, float sample, int64_t number)
{
	if (number > readout->measured_end)
		measure_pass(&readout->measure, number - readout->measured_end);
	readout->measured_end = number + 1;
	return measure_take(&readout->measure, sample);
}

static void take_sample(struct readout *readout, float sample, int64_t number)
{
	struct measure *measure = &readout->measure;
	bool is_measuring = measure->settings->mode == METER_CONTINUOUS || readout->is_triggered;
	bool is_complete = is_measuring && measure_sample(readout, sample, number);

	readout->since_frame++;
	if (isnan(measure->value)) {
		publish_empty(readout, is_measuring ? readout->empty_flag : VIBMON_UNAVAILABLE,
			      (double)number / readout->rate_hz);
		return;
	}
	readout->values[readout->value_count++] = (float)measure->value;
	if (is_complete)
		take_result(readout, number + 1);
}

void readout_take(struct readout *readout, const float *signal, size_t count, int64_t first)
{
	int64_t end = first + (int64_t)count;

	if (!readout->is_enabled || (readout->common_flags & VIBMON_INVALID)) {
		readout->empty_flag = VIBMON_FILLING;
		readout_miss(readout, VIBMON_UNAVAILABLE, (double)end / readout->rate_hz);
		return;
	}
	for (size_t i = 0; i < count; i++)
		take_sample(readout, signal[i], first + (int64_t)i);
	judge_values(readout, end, false);
}
