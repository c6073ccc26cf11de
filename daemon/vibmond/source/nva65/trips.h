/*
 * The sensor has no object for its warnings, alarms or relays. This infers them from its outputs
 * and limits, and says so where they leave the state open.
 */
#pragma once

#include "analysis/point.h"
#include "fieldbus/nva65.h"

enum nva65_latch {
	NVA65_NOT_SEEN_YET,
	NVA65_LATCH_UNKNOWN,
	NVA65_LATCH_CLEAR,
	NVA65_LATCH_SET,
};

/* Of one filter. */
struct nva65_trip {
	enum nva65_latch alarm;
	int64_t warns_until_ns;
	int64_t unwatched_until_ns; /* a warning from before the watch may last until then */
	int64_t hidden_until_ns;    /* and so may one that fell between two readings */

	int64_t last_ns;
	uint32_t last_level;
	int32_t last_peak;
};

struct nva65_trip nva65_trip_begin(bool has_just_booted, int64_t now_ns);
void nva65_trip_observe(struct nva65_trip *trip, const struct nva65_codes *codes, size_t filter,
			const struct nva65_sample *sample, int64_t now_ns);
void nva65_trip_note_cleared_peak(struct nva65_trip *trip);

/* A peak above the alarm limit stays in the sensor, as the only record of the alarm. */
bool nva65_peak_is_evidence(const struct nva65_codes *codes, size_t filter, uint16_t peak);

/* Whether the peak has to go for the next warning to be seen, and can. */
bool nva65_peak_is_in_the_way(const struct nva65_codes *codes, size_t filter, uint16_t peak);

/* 1 if any of the mask's warnings and alarms is on, 0 if none is, else NaN. */
struct reading nva65_trip_state(const struct nva65_trip trips[NVA65_FILTERS], uint32_t mask,
				int64_t now_ns);
