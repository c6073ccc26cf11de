/* Takes a channel's samples in, and remembers which of them were not good. */
#pragma once

#include "analysis/channel.h"
#include "dsp/history.h"

/*
 * The samples that have some fault. Stretches between which no window fits are joined, and no
 * window ends that long before the newest sample, so the last two tell about every window.
 */
struct marks {
	struct span latest;
	struct span previous;
};

struct intake {
	float clip_low_g;
	float clip_high_g;
	int64_t settle_length;
	int64_t join_length;

	int64_t first; /* the first sample of this recording or burst */
	bool wire_broken;
	bool has_offset;
	float offset_g;
	struct marks missing;
	struct marks clipped;
	struct marks broken;
	struct marks settling;
};

void intake_init(struct intake *intake, const struct channel_input *input);

/* Begins another recording or burst, with nothing against it. Settling runs on. */
void intake_restart(struct intake *intake, int64_t position);

/* Appends the samples without their offset, and zeros for those that are of no use. */
void intake_take(struct intake *intake, struct history *history, const float *samples_g,
		 size_t count, uint32_t flags);

void intake_lose(struct intake *intake, struct span lost);

/* The flags of a value that is made from the samples `reached`, for the instant after `newest`. */
uint32_t intake_flags(const struct intake *intake, struct span reached, int64_t newest);
