#include "trends/database.h"

#include <errno.h>
#include <stddef.h>

#define APPLICATION_ID 0x76696274 /* "vibt" */

/*
 * Rows are ordered by bucket, not by series. Writing then only appends, where it would otherwise
 * touch a page for each point, and reading costs one search for each bucket.
 */
static const char schema[] =
	"PRAGMA auto_vacuum = INCREMENTAL;"
	"BEGIN;"
	"PRAGMA application_id = 0x76696274;"
	"PRAGMA user_version = 1;"
	"CREATE TABLE series (id INTEGER PRIMARY KEY, point TEXT NOT NULL, unit TEXT NOT NULL,"
	" simulated INTEGER NOT NULL, UNIQUE (point, simulated, unit));"
	"CREATE TABLE tiers (step INTEGER PRIMARY KEY, buckets INTEGER NOT NULL,"
	" complete_from INTEGER NOT NULL);"
	"CREATE TABLE buckets (id INTEGER PRIMARY KEY, step INTEGER NOT NULL,"
	" time INTEGER NOT NULL, UNIQUE (step, time));"
	"CREATE INDEX buckets_by_age ON buckets (step, id);"
	"CREATE TABLE trends (bucket INTEGER, series INTEGER, min REAL, max REAL,"
	" sum REAL NOT NULL, count INTEGER NOT NULL, invalid INTEGER NOT NULL,"
	" flags INTEGER NOT NULL, PRIMARY KEY (bucket, series)) WITHOUT ROWID;"
	"COMMIT;";

static const char session[] = "PRAGMA journal_mode = WAL;"
			      "PRAGMA synchronous = FULL;"
			      "PRAGMA secure_delete = OFF;"
			      "PRAGMA temp_store = MEMORY;"
			      "PRAGMA cache_size = -4096;"
			      "PRAGMA journal_size_limit = 8388608;";

static const char *const texts[STATEMENT_COUNT] = {
	[FIND_SERIES] = "SELECT id FROM series WHERE simulated = ?1 AND point = ?2 AND unit = ?3",
	[ADD_SERIES] = "INSERT INTO series (simulated, point, unit) VALUES (?, ?, ?) RETURNING id",
	[FIND_BUCKET] = "SELECT id FROM buckets WHERE step = ? AND time = ?",
	[ADD_BUCKET] = "INSERT INTO buckets (step, time) VALUES (?, ?) RETURNING id",
	[COUNT_BUCKET] = "INSERT INTO tiers VALUES (?, 1, 0)"
			 " ON CONFLICT DO UPDATE SET buckets = buckets + 1",
	[MERGE_ROW] = "INSERT INTO trends (bucket, series, count, invalid, flags, min, max, sum)"
		      " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE SET"
		      " count = count + ?3, invalid = invalid + ?4, flags = flags | ?5,"
		      " min = coalesce(min(min, ?6), min, ?6),"
		      " max = coalesce(max(max, ?7), max, ?7), sum = sum + ?8",
	[OLDEST_BUCKET] = "SELECT min(id) FROM buckets WHERE step ="
			  " (SELECT step FROM tiers ORDER BY buckets DESC, step LIMIT 1)",
	[DROP_ROWS] = "DELETE FROM trends WHERE bucket = ?",
	[DROP_BUCKET] = "DELETE FROM buckets WHERE id = ?",
	[NOTE_THINNING] = "UPDATE tiers SET buckets = buckets - 1,"
			  " complete_from = min(max(complete_from, b.time + b.step), ?2)"
			  " FROM buckets b WHERE b.id = ?1 AND b.step = tiers.step",
	[BYTES_IN_USE] = "SELECT (page_count - freelist_count) * page_size"
			 " FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
	[BYTES_IN_FILE] = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
	[CHOOSE_SERIES] = "SELECT id, unit FROM series WHERE simulated = ?1 AND point = ?2"
			  " ORDER BY unit = ?3 DESC, id DESC LIMIT 1",
	[CHOOSE_STEP] = "SELECT min(step) FROM tiers WHERE step >= ? AND complete_from <= ?",
	[READ_ROWS] = "SELECT time, min, max, sum, count, invalid, flags"
		      " FROM buckets CROSS JOIN trends ON bucket = id AND series = ?1"
		      " WHERE step = ?2 AND time > ?3 - ?2 AND time < ?4 ORDER BY time",
};

static void note(struct database *database, int code)
{
	if (!database->error && code != SQLITE_ROW && code != SQLITE_DONE)
		database->error = code;
}

int database_result(const struct database *database)
{
	if (database->error == SQLITE_CORRUPT || database->error == SQLITE_NOTADB)
		return -EBADMSG;
	return database->error ? -EIO : 0;
}

void database_run(struct database *database, const char *sql)
{
	if (!database->error)
		note(database, sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
}

sqlite3_stmt *database_bind(struct database *database, enum statement which, const int64_t *values,
			    int count)
{
	sqlite3_stmt *statement = database->statements[which];

	sqlite3_reset(statement);
	for (int i = 0; i < count; i++)
		note(database, sqlite3_bind_int64(statement, i + 1, values[i]));
	return statement;
}

bool database_step(struct database *database, sqlite3_stmt *statement)
{
	int code = database->error ? database->error : sqlite3_step(statement);

	note(database, code);
	return code == SQLITE_ROW;
}

int64_t database_value(struct database *database, sqlite3_stmt *statement)
{
	int64_t value = database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;

	note(database, sqlite3_reset(statement));
	return value;
}

static int64_t ask(struct database *database, const char *sql)
{
	sqlite3_stmt *statement = NULL;

	note(database, sqlite3_prepare_v2(database->handle, sql, -1, &statement, NULL));

	int64_t value = database_value(database, statement);

	sqlite3_finalize(statement);
	return value;
}

int database_open(struct database *database, const char *path)
{
	const int mode = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;

	*database = (struct database){};
	note(database, sqlite3_open_v2(path, &database->handle, mode, NULL));
	if (!database->error && sqlite3_db_readonly(database->handle, "main"))
		note(database, SQLITE_READONLY);
	if (ask(database, "SELECT count(*) FROM sqlite_schema") == 0)
		database_run(database, schema);

	int64_t application = ask(database, "PRAGMA application_id");
	int64_t version = ask(database, "PRAGMA user_version");

	if (database->error)
		return database_result(database);
	if (application != APPLICATION_ID)
		return -EBADMSG;
	if (version != TRENDS_VERSION)
		return -EPROTONOSUPPORT;

	database_run(database, session);
	for (size_t i = 0; i < STATEMENT_COUNT && !database->error; i++)
		note(database, sqlite3_prepare_v2(database->handle, texts[i], -1,
						  &database->statements[i], NULL));
	return database_result(database);
}

void database_close(struct database *database)
{
	for (size_t i = 0; i < STATEMENT_COUNT; i++)
		sqlite3_finalize(database->statements[i]);
	sqlite3_close(database->handle);
	*database = (struct database){ .error = SQLITE_CANTOPEN };
}
