/* The record that writers and readers alike use where they know nothing of a bearing. */
#pragma once

#include <math.h>
#include <vibmon.h>

/* `flags` say why. */
static inline struct vibmon_diagnosis diagnosis_without_verdict(uint32_t flags)
{
	struct vibmon_diagnosis blank = {
		.flags = flags,
		.reason = VIBMON_REASON_INCONCLUSIVE,
		.rpm = NAN,
		.turns = NAN,
		.band_min_hz = NAN,
		.band_max_hz = NAN,
	};

	for (size_t i = 0; i < VIBMON_FAULT_SLOTS; i++)
		blank.expected_hz[i] = blank.score_db[i] = NAN;
	return blank;
}
