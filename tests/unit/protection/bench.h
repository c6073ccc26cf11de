/* A meter with an alarm on it, fed from a formula, and every frame that it gave. */
#pragma once

#include "base/random.h"
#include "protection/alarm.h"
#include "protection/meter.h"

#define MAX_FRAMES 20000

/* offset + amplitude * sin(2 pi hz t); further axes are a quarter period later each. */
struct wave {
	double offset_g;
	double amplitude_g;
	double hz;
	uint32_t flags;
};

struct bench {
	struct meter *meter;
	struct channel_input input;
	size_t axis_count;
	int64_t position;
	struct random block_sizes;

	struct alarm alarm;
	double tripped_s; /* NaN until it has */
	struct meter_frame frames[MAX_FRAMES];
	size_t frame_count;
};

/* The rest of `settings` gets the configuration's defaults. The input clips at 50 g. */
struct bench *bench_new(struct meter_settings settings, double rate_hz, size_t axis_count,
			double settle_s);
void bench_free(struct bench **bench);
#define BENCH CLEANUP(bench_free) struct bench *

void bench_play(struct bench *bench, double seconds, struct wave wave);

static inline struct reading bench_last(const struct bench *bench)
{
	return bench->frames[bench->frame_count - 1].reading;
}

/* How many frames from the place `first` on have a value. */
size_t bench_valid_frames(const struct bench *bench, size_t first);
