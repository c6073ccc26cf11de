/* An SQLite file of trends: its schema and its statements. One thread at a time. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#define TRENDS_VERSION 1

enum statement {
	FIND_SERIES,
	ADD_SERIES,
	FIND_BUCKET,
	ADD_BUCKET,
	COUNT_BUCKET,
	MERGE_ROW,
	OLDEST_BUCKET,
	DROP_ROWS,
	DROP_BUCKET,
	NOTE_THINNING,
	BYTES_IN_USE,
	BYTES_IN_FILE,
	CHOOSE_SERIES,
	CHOOSE_STEP,
	READ_ROWS,
	STATEMENT_COUNT
};

struct database {
	sqlite3 *handle;
	sqlite3_stmt *statements[STATEMENT_COUNT];
	int error; /* the first that SQLite gave. Until it is cleared, nothing more is run */
};

/*
 * Makes the file if it is missing. -EPROTONOSUPPORT: a later release wrote it. -EBADMSG: it is
 * damaged, or not a file of trends. -EIO: `error` says more. Close it in any case.
 */
int database_open(struct database *database, const char *path);
void database_close(struct database *database);

/* The error as a negative errno, as above, or 0. */
int database_result(const struct database *database);

void database_run(struct database *database, const char *sql);

/* Readies a statement, with its first parameters bound to the given integers. */
#define STATEMENT(database, which, ...)                                                            \
	database_bind(database, which, (const int64_t[]){ 0, __VA_ARGS__ } + 1,                    \
		      sizeof((const int64_t[]){ 0, __VA_ARGS__ }) / sizeof(int64_t) - 1)
sqlite3_stmt *database_bind(struct database *database, enum statement which, const int64_t *values,
			    int count);

/* Whether it gave a row. */
bool database_step(struct database *database, sqlite3_stmt *statement);

/* Runs it to its end, and gives the first column of its first row, or 0. */
int64_t database_value(struct database *database, sqlite3_stmt *statement);
