#include "bench.h"

#include "unit/suite.h"

#define LARGEST_BLOCK 3000

static size_t judge(const struct meter_stretch *stretch, void *userdata)
{
	struct bench *bench = userdata;
	size_t place = stretch->count;

	for (size_t i = 0; i < stretch->count; i++) {
		alarm_update(&bench->alarm, reading_make(fabsf(stretch->values[i]), stretch->flags),
			     stretch->sample_s, GATE_OPEN);
		if (bench->alarm.is_latched && isnan(bench->tripped_s)) {
			bench->tripped_s = stretch->time_s + (double)i * stretch->sample_s;
			place = i;
		}
	}
	return place;
}

static void publish(const struct meter_frame *frame, void *userdata)
{
	struct bench *bench = userdata;

	ck_assert_uint_lt(bench->frame_count, MAX_FRAMES);
	bench->frames[bench->frame_count++] = *frame;
}

struct bench *bench_new(struct meter_settings settings, double rate_hz, size_t axis_count,
			double settle_s)
{
	struct bench *bench = calloc(1, sizeof(*bench));
	const struct meter_handlers handlers = { judge, publish, bench };
	const struct channel_input input = { rate_hz, settle_s, -50, 50 };
	const struct channel_input inputs[MAX_AXES] = { input, input, input };

	settings.length_s = settings.length_s > 0 ? settings.length_s : 0.1;
	settings.interval_s = settings.interval_s > 0 ? settings.interval_s : 0.1;
	settings.poles = settings.poles > 0 ? settings.poles : 4;
	bench->input = input;
	bench->axis_count = axis_count;
	bench->tripped_s = NAN;
	alarm_init(&bench->alarm, &(struct alarm_settings){ .warning = NAN, .alarm = NAN });
	ck_assert_int_eq(meter_new(&settings, inputs, axis_count, &handlers, &bench->meter), 0);
	return bench;
}

void bench_free(struct bench **bench)
{
	meter_free((*bench)->meter);
	free(*bench);
}

static void feed_block(struct bench *bench, size_t count, struct wave wave)
{
	static float samples[MAX_AXES][LARGEST_BLOCK];
	const float *axes[] = { samples[0], samples[1], samples[2] };

	for (size_t axis = 0; axis < bench->axis_count; axis++) {
		for (size_t i = 0; i < count; i++) {
			double time_s =
				(double)(bench->position + (int64_t)i) / bench->input.rate_hz;
			double angle = 2 * M_PI * wave.hz * time_s + (double)axis * M_PI / 2;

			samples[axis][i] = (float)(wave.offset_g + wave.amplitude_g * sin(angle));
		}
	}
	meter_feed(bench->meter, axes, count, wave.flags);
	bench->position += (int64_t)count;
}

void bench_play(struct bench *bench, double seconds, struct wave wave)
{
	for (size_t left = (size_t)lround(seconds * bench->input.rate_hz); left > 0;) {
		size_t count = 1 + random_below(&bench->block_sizes, LARGEST_BLOCK);

		count = count < left ? count : left;
		feed_block(bench, count, wave);
		left -= count;
	}
}

size_t bench_valid_frames(const struct bench *bench, size_t first)
{
	size_t count = 0;

	for (size_t i = first; i < bench->frame_count; i++)
		count += !isnan(bench->frames[i].reading.value);
	return count;
}
