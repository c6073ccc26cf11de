/* The recent samples of a signal, in one piece and addressed by their number. */
#pragma once

#include "base/macros.h"
#include "dsp/span.h"

/*
 * This many floats before and after the samples may be read and written too, so that a filter can
 * work in whole tiles. They mean nothing, but are finite.
 */
#define HISTORY_MARGIN ((size_t)1024)

struct history {
	struct span run; /* all samples since the restart, kept or not */
	int64_t oldest;  /* the number of samples[0] */
	float *samples;
	float *memory;
	size_t keep;
	size_t block;
	size_t capacity;
};

MUST_CHECK int history_init(struct history *history, size_t keep, size_t block);
void history_destroy(struct history *history);

/* Forgets everything. The next sample has the number `begin`. */
void history_restart(struct history *history, int64_t begin);

/* Makes room for `block` more samples. The last `keep` stay. */
void history_make_room(struct history *history);

/* Adds `count` samples, and returns where to write them. */
float *history_append(struct history *history, size_t count);

const float *history_read(const struct history *history, struct span span);
