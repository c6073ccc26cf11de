#include "trends/store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "log.h"

#define MAX_WAITING_ROWS 131072
#define WRITE_EVERY_NS (250 * NS_PER_MS)

struct batch {
	struct entry {
		struct series series;
		struct trend_row row;
	} * entries;
	size_t count;
	size_t capacity;
};

struct store {
	struct store_settings settings;
	char path[PATH_MAX];
	int lock_fd;
	pthread_t thread;

	pthread_mutex_t database_lock;
	struct database database;
	uint64_t unsaved_rows;

	/* This lock is never held across a call to the disk. */
	pthread_mutex_t lock;
	pthread_cond_t stop;
	bool is_stopping;
	struct batch waiting;
	struct store_status status;
};

void store_add(struct store *store, const struct series *series, const struct trend_row *row)
{
	struct batch *batch = &store->waiting;

	pthread_mutex_lock(&store->lock);
	if (batch->count == batch->capacity && batch->capacity < MAX_WAITING_ROWS) {
		batch->capacity = batch->capacity ? 2 * batch->capacity : 64;
		batch->entries = allocated(
			reallocarray(batch->entries, batch->capacity, sizeof(*batch->entries)));
	}
	if (batch->count < batch->capacity)
		batch->entries[batch->count++] = (struct entry){ *series, *row };
	else
		store->status.lost_rows++;
	pthread_mutex_unlock(&store->lock);
}

struct store_status store_status(struct store *store)
{
	pthread_mutex_lock(&store->lock);

	struct store_status status = store->status;

	pthread_mutex_unlock(&store->lock);
	return status;
}

static int start_anew(struct store *store)
{
	char aside[PATH_MAX + 16];

	database_close(&store->database);
	snprintf(aside, sizeof(aside), "%s.damaged", store->path);
	if (rename(store->path, aside) < 0)
		return log_error(-EIO, "cannot set the damaged %s aside: %m", store->path);
	log_line(LOG_ERR, "the trends were damaged, and start anew; the old file is %s", aside);
	return database_open(&store->database, store->path);
}

/* Counts the rows since the last commit as saved or as lost. */
static void settle(struct store *store)
{
	struct store_status *status = &store->status;
	int error = store->database.error;
	bool had_problem = store_status(store).problem[0];

	if (error && !had_problem)
		log_line(LOG_ERR, "cannot save trends in %s: %s", store->path,
			 sqlite3_errstr(error));
	if (!error && had_problem)
		log_line(LOG_NOTICE, "trends are being saved again");

	pthread_mutex_lock(&store->lock);
	*(error ? &status->lost_rows : &status->saved_rows) += store->unsaved_rows;
	snprintf(status->problem, sizeof(status->problem), "%s",
		 error ? sqlite3_errstr(error) : "");
	pthread_mutex_unlock(&store->lock);
	store->unsaved_rows = 0;
}

static void recover(struct store *store)
{
	struct database *database = &store->database;
	int result = database_result(database);

	if (result == -EBADMSG) {
		result = start_anew(store);
	} else {
		database_close(database);
		result = database_open(database, store->path);
	}
	if (result < 0)
		database_close(database);
}

static void write_batch(struct store *store, const struct batch *batch, bool commits)
{
	struct database *database = &store->database;
	const int64_t max_bytes = (int64_t)(store->settings.max_size_mib * 1024 * 1024);

	pthread_mutex_lock(&store->database_lock);
	for (size_t i = 0; i < batch->count && !database->error; i++)
		tiers_add(database, &batch->entries[i].series, &batch->entries[i].row);
	store->unsaved_rows += batch->count;
	if (store->unsaved_rows > 0 && (commits || database->error)) {
		if (!database->error)
			tiers_commit(database, max_bytes, clock_ns(CLOCK_REALTIME) / NS_PER_S);
		settle(store);
		if (database->error)
			recover(store);
	}
	pthread_mutex_unlock(&store->database_lock);
}

/* Gives whether it is the last. */
static bool wait_for_batch(struct store *store, struct batch *ret)
{
	struct timespec deadline = timespec_from_ns(monotonic_ns() + WRITE_EVERY_NS);

	pthread_mutex_lock(&store->lock);
	if (!store->is_stopping)
		pthread_cond_clockwait(&store->stop, &store->lock, CLOCK_MONOTONIC, &deadline);

	bool is_last = store->is_stopping;

	*ret = store->waiting;
	store->waiting = (struct batch){};
	pthread_mutex_unlock(&store->lock);
	return is_last;
}

static void *keep_writing(void *userdata)
{
	struct store *store = userdata;
	int64_t saved_ns = monotonic_ns();

	for (bool is_last = false; !is_last;) {
		struct batch batch;

		is_last = wait_for_batch(store, &batch);

		bool is_due =
			s_from_ns(monotonic_ns() - saved_ns) >= store->settings.save_interval_s;

		write_batch(store, &batch, is_due || is_last);
		if (is_due)
			saved_ns = monotonic_ns();
		free(batch.entries);
	}
	return NULL;
}

int store_read(struct store *store, const struct trend_query *query, struct trend *ret)
{
	struct database *database = &store->database;
	int result = -EIO;

	*ret = (struct trend){};
	pthread_mutex_lock(&store->database_lock);
	if (!database->error) {
		result = tiers_read(database, query, ret) ? 0 : -ENXIO;
		if (database->error)
			result = -EIO;

		/* A page that cannot be read is no reason to give up the rest of the file. */
		database->error = SQLITE_OK;
	}
	pthread_mutex_unlock(&store->database_lock);
	return result;
}

/* Two gateways in one file would count every value twice. */
static int take_lock(struct store *store, const char *folder, const char *instance)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s.trends-lock", folder, instance);
	for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (mkdir(path, 0755) < 0 && access(path, F_OK) < 0)
			return log_error(-EIO, "cannot make the folder %s for trends", path);
		*slash = '/';
	}
	store->lock_fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (store->lock_fd < 0)
		return log_error(-EIO, "cannot keep trends in %s: %m", folder);
	if (flock(store->lock_fd, LOCK_EX | LOCK_NB) < 0)
		return log_error(-EBUSY, "another gateway keeps its trends in %s; give --state-dir",
				 folder);
	return 0;
}

/* A full disk does not stop the gateway: the file is tried again whenever there are rows. */
static int open_file(struct store *store)
{
	int result = database_open(&store->database, store->path);

	if (result == -EBADMSG)
		result = start_anew(store);
	if (result == -EPROTONOSUPPORT)
		return log_error(result, "a later release wrote %s; upgrade, or move it away",
				 store->path);
	if (result < 0) {
		settle(store);
		database_close(&store->database);
	}
	return 0;
}

static void store_free(struct store *store)
{
	database_close(&store->database);
	close_descriptor(&store->lock_fd);
	free(store);
}

int store_open(const char *folder, const char *instance, const struct store_settings *settings,
	       struct store **ret)
{
	struct store *store = allocated(malloc(sizeof(*store)));

	*store = (struct store){
		.settings = *settings,
		.lock_fd = -1,
		.database_lock = PTHREAD_MUTEX_INITIALIZER,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.stop = PTHREAD_COND_INITIALIZER,
	};
	snprintf(store->path, sizeof(store->path), "%s/%s.trends", folder, instance);

	int result = take_lock(store, folder, instance);

	if (result == 0)
		result = open_file(store);
	if (result == 0 && pthread_create(&store->thread, NULL, keep_writing, store) != 0)
		result = log_error(-EAGAIN, "cannot start the thread that saves trends");
	if (result < 0)
		store_free(store);
	else
		*ret = store;
	return result;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	pthread_mutex_lock(&store->lock);
	store->is_stopping = true;
	pthread_cond_signal(&store->stop);
	pthread_mutex_unlock(&store->lock);
	pthread_join(store->thread, NULL);
	store_free(store);
}
