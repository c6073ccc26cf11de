/* One channel on its way through one recording. */
#pragma once

#include "analysis/channel.h"
#include "analyze/plan.h"
#include "analyze/summary.h"
#include "analyze/verdicts.h"
#include "recording/recording.h"

#define TRACK_BLOCK_LENGTH 4096

struct track {
	const struct call *call;
	const char *path;
	struct planned_channel plan;
	struct channel *channel;
	float g_per_unit;
	struct summary *summaries; /* by point */
	size_t point_count;
	struct verdicts verdicts;
	uint64_t cycles;
	uint64_t gap_cycles;
	double end_s;
};

/* Needs `call`, `path` and `plan`. With --cycles, frames are printed as they come. */
MUST_CHECK int track_start(struct track *track, const struct recording_info *info);
void track_clear(struct track *track);

/* Takes the recording's last block, of up to TRACK_BLOCK_LENGTH samples. */
void track_feed(struct track *track, const struct recording *recording, size_t count);

/* Prints the summary, or the last frames. Fails if the channel never had a value. */
MUST_CHECK int track_finish(struct track *track);
