#include "trends/tiers.h"

#include <math.h>
#include <stdio.h>

#include "log.h"

const int64_t tier_steps_s[TIER_COUNT] = { FINEST_STEP_S, 120, 1800, 14400, 86400 };

static sqlite3_stmt *about_series(struct database *database, enum statement which,
				  const struct series *series)
{
	sqlite3_stmt *statement = STATEMENT(database, which, series->is_simulated);

	sqlite3_bind_text(statement, 2, series->point, -1, SQLITE_STATIC);
	sqlite3_bind_text(statement, 3, series->unit, -1, SQLITE_STATIC);
	return statement;
}

static int64_t series_id(struct database *database, const struct series *series)
{
	if (sqlite3_get_autocommit(database->handle))
		database_run(database, "BEGIN IMMEDIATE");

	int64_t id = database_value(database, about_series(database, FIND_SERIES, series));

	return id ? id : database_value(database, about_series(database, ADD_SERIES, series));
}

static int64_t bucket_id(struct database *database, int64_t step_s, int64_t time_s)
{
	int64_t start_s = time_s - time_s % step_s;
	int64_t id = database_value(database, STATEMENT(database, FIND_BUCKET, step_s, start_s));

	if (id)
		return id;
	database_value(database, STATEMENT(database, COUNT_BUCKET, step_s));
	return database_value(database, STATEMENT(database, ADD_BUCKET, step_s, start_s));
}

static void merge(struct database *database, int64_t step_s, int64_t series,
		  const struct trend_row *row)
{
	int64_t bucket = bucket_id(database, step_s, row->time_s);
	sqlite3_stmt *statement =
		STATEMENT(database, MERGE_ROW, bucket, series, (int64_t)row->count,
			  (int64_t)row->invalid_count, row->flags);

	/* SQLite takes NaN as NULL. */
	sqlite3_bind_double(statement, 6, row->min);
	sqlite3_bind_double(statement, 7, row->max);
	sqlite3_bind_double(statement, 8, row->sum);
	database_value(database, statement);
}

void tiers_add(struct database *database, const struct series *series, const struct trend_row *row)
{
	int64_t id = series_id(database, series);

	for (size_t i = 0; i < TIER_COUNT; i++)
		merge(database, tier_steps_s[i], id, row);
}

/*
 * The tier with the most buckets loses the one that was made first. No clock has a say in that, so
 * a wrong date cannot make the history look too old to keep.
 */
static bool drop_a_bucket(struct database *database, int64_t now_s)
{
	int64_t id = database_value(database, STATEMENT(database, OLDEST_BUCKET));

	database_value(database, STATEMENT(database, NOTE_THINNING, id, now_s));
	database_value(database, STATEMENT(database, DROP_ROWS, id));
	database_value(database, STATEMENT(database, DROP_BUCKET, id));
	return id != 0;
}

void tiers_commit(struct database *database, int64_t max_bytes, int64_t now_s)
{
	/* The room that is left spares the file from growing and shrinking at each commit. */
	const int64_t max_in_use = max_bytes - max_bytes / 32;

	if (sqlite3_get_autocommit(database->handle))
		return;
	while (database_value(database, STATEMENT(database, BYTES_IN_USE)) > max_in_use) {
		if (!drop_a_bucket(database, now_s))
			break;
	}
	if (database_value(database, STATEMENT(database, BYTES_IN_FILE)) > max_bytes)
		database_run(database, "PRAGMA incremental_vacuum");
	database_run(database, "COMMIT");
}

static float column_float(sqlite3_stmt *statement, int column)
{
	if (sqlite3_column_type(statement, column) == SQLITE_NULL)
		return NAN;
	return (float)sqlite3_column_double(statement, column);
}

static void read_rows(struct database *database, sqlite3_stmt *statement, struct trend *trend)
{
	size_t capacity = 0;

	while (database_step(database, statement)) {
		if (trend->row_count == capacity) {
			capacity = 2 * capacity + 256;
			trend->rows = allocated(
				reallocarray(trend->rows, capacity, sizeof(*trend->rows)));
		}
		trend->rows[trend->row_count++] = (struct trend_row){
			.time_s = sqlite3_column_int64(statement, 0),
			.min = column_float(statement, 1),
			.max = column_float(statement, 2),
			.sum = sqlite3_column_double(statement, 3),
			.count = (uint64_t)sqlite3_column_int64(statement, 4),
			.invalid_count = (uint64_t)sqlite3_column_int64(statement, 5),
			.flags = (uint32_t)sqlite3_column_int64(statement, 6),
		};
	}
	sqlite3_reset(statement);
}

static int64_t choose_step(struct database *database, const struct trend_query *query)
{
	int64_t least_s = (query->to_s - query->from_s + query->max_rows - 1) / query->max_rows;
	int64_t step_s =
		database_value(database, STATEMENT(database, CHOOSE_STEP, least_s, query->from_s));

	return step_s ? step_s : tier_steps_s[TIER_COUNT - 1];
}

bool tiers_read(struct database *database, const struct trend_query *query, struct trend *ret)
{
	sqlite3_stmt *statement = about_series(database, CHOOSE_SERIES, &query->series);
	int64_t id = 0;

	*ret = (struct trend){};
	if (database_step(database, statement)) {
		id = sqlite3_column_int64(statement, 0);
		snprintf(ret->unit, sizeof(ret->unit), "%s", sqlite3_column_text(statement, 1));
	}
	sqlite3_reset(statement);
	ret->step_s = choose_step(database, query);
	read_rows(database,
		  STATEMENT(database, READ_ROWS, id, ret->step_s, query->from_s, query->to_s), ret);
	return id != 0;
}
