/* Which samples of a signal a frame is made from, and what they are worth. */
#pragma once

#include "analysis/intake.h"
#include "analysis/signals.h"

#define MIN_SHORT_LENGTH 64

enum frame_kind {
	FRAME_CYCLE,
	FRAME_LATE_CYCLE, /* the input ended before the filters reached the instant */
	FRAME_FINAL,
};

struct frame_time {
	enum frame_kind kind;
	double time_s;
	int64_t instant;      /* the samples before it, at the base rate */
	int64_t newest_input; /* the last input sample before it */
};

struct window {
	const float *samples; /* NULL with a flag of VIBMON_INVALID */
	size_t count;
	double rate_hz;
	struct span inputs; /* the input samples of the same time, as far as there are any */
	uint32_t flags;
};

/* The last `length` samples of a signal before the frame's instant. */
struct window window_at(const struct signals *signals, const struct intake *intake,
			enum signal_kind kind, const struct frame_time *time, int64_t length);
