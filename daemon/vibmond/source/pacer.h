/* Lets a source that has its samples at hand give them out by the clock. */
#pragma once

#include "base/clock.h"
#include "source/driver.h"

#define PACER_MAX_BLOCK 8192

#define PACE_SETTING(owner)                                                                        \
	SETTING(NUMBER, "pace", owner, pace, .fallback = 1, .min = 0.1, .max = 1e6)

struct pacer {
	double samples_per_s; /* of the clock */
	size_t block;         /* how many to give at a time */
	int64_t start_ns;
	uint64_t samples; /* since then */
};

void pacer_init(struct pacer *pacer, double rate_hz, double pace);

/* Sleeps until the last of `count` more samples is due. False if the source is to stop. */
bool pacer_wait(struct pacer *pacer, struct source *source, size_t count);
