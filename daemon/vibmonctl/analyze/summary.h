/* What one point read over a whole recording. It keeps four bytes a cycle. */
#pragma once

#include "analysis/point.h"

struct summary {
	float *values; /* of the cycles that had one */
	size_t count;
	size_t capacity;
	uint32_t value_flags;   /* of those cycles */
	uint32_t missing_flags; /* of the others */
	struct reading final;
};

void summary_add_cycle(struct summary *summary, struct reading reading);
void summary_clear(struct summary *summary);

/*
 * The median of the cycles that had a value, with every flag that one of them had. Without such a
 * cycle it is the final reading, and without that NaN, with the reasons.
 */
struct reading summary_result(struct summary *summary);
