/* What a point did during one stretch of time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Values of one name but another unit or origin are kept apart. */
struct series {
	const char *point;
	const char *unit;
	bool is_simulated;
};

struct trend_row {
	int64_t time_s; /* of its start, since 1970 */
	float min;      /* both NaN while `count` is 0 */
	float max;
	double sum;
	uint64_t count;
	uint64_t invalid_count; /* frames without a value */
	uint32_t flags;         /* of all its frames together */
};
