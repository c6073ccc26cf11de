/* One channel on its way through one recording. */
#pragma once

#include "analysis/channel.h"
#include "analyze/pictures.h"
#include "analyze/plan.h"
#include "analyze/summary.h"
#include "analyze/verdicts.h"
#include "output/report.h"
#include "recording/recording.h"

#define TRACK_BLOCK_LENGTH 4096

struct track {
	const struct call *call;
	const char *path;
	struct planned_channel plan;
	struct recording_column column;
	struct channel *channel;
	double rate_hz;
	float g_per_unit;
	struct summary *summaries; /* by point */
	size_t point_count;
	struct verdicts verdicts;
	struct pictures *pictures; /* with --report */
	uint64_t cycles;
	uint64_t gap_cycles;
	double end_s;

	/* From track_finish() on */
	struct report medians;
	struct vibmon_diagnosis verdict;
};

/* Needs `call`, `path` and `plan`. With --cycles, frames are printed as they come. */
MUST_CHECK int track_start(struct track *track, const struct recording_info *info);
void track_clear(struct track *track);

/* Takes the recording's last block, of up to TRACK_BLOCK_LENGTH samples. */
void track_feed(struct track *track, const struct recording *recording, size_t count);

/* Ends the recording. The rest is for a track that is finished. */
void track_finish(struct track *track);

/* The medians and the verdict, as a table or as JSON. */
void track_print(const struct track *track);

/* Tells of gaps, and fails if the channel never had a value. */
MUST_CHECK int track_check(const struct track *track);

/* NULL without a bearing. */
const struct vibmon_diagnosis *track_diagnosis(const struct track *track);

/* "A" to "D", "-" if it is not available, or "" without a machine group. */
const char *track_zone(const struct track *track);
