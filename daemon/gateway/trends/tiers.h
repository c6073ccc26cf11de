/*
 * Trends at several resolutions. Each row goes into one bucket of every tier at once, so thinning
 * only has to drop buckets of the finer ones, and no extreme is lost by it.
 *
 * A failure shows in database_result().
 */
#pragma once

#include <stddef.h>

#include "trends/database.h"
#include "trends/row.h"

#define TIER_COUNT 5
#define FINEST_STEP_S 10

extern const int64_t tier_steps_s[TIER_COUNT];

/* Opens a transaction if there is none. Reading sees its rows at once, the disk after a commit. */
void tiers_add(struct database *database, const struct series *series, const struct trend_row *row);

/* Thins the file to its bound, and commits. */
void tiers_commit(struct database *database, int64_t max_bytes, int64_t now_s);

struct trend_query {
	struct series series; /* with no such unit, the newest series of that name is taken */
	int64_t from_s;
	int64_t to_s;
	int64_t max_rows; /* chooses the tier; two more may come, and any number from the last */
};

struct trend {
	char unit[32];
	int64_t step_s;
	struct trend_row *rows; /* free it */
	size_t row_count;
};

/* From the finest tier that has the whole range. Gives false if there is no such series. */
bool tiers_read(struct database *database, const struct trend_query *query, struct trend *ret);
