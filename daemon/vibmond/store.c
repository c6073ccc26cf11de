#include "store.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "folder.h"
#include "lock.h"
#include "thread.h"

#define SOON_NS NS_PER_S
#define URGENT_NS (100 * NS_PER_MS)
#define HANGS_AFTER_NS (30 * NS_PER_S)

struct store {
	const char *folder;
	struct warnings *warnings;
	struct state *state;
	pthread_t thread;
	int64_t saved_ns;
	bool is_wanted;
	bool is_urgent;

	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t has_work;
	struct state_snapshot *waiting; /* to be written */
	bool stopping;
	int64_t writing_since_ns; /* 0 between writes */
	char error[STATE_MESSAGE_SIZE];
	char set_aside[STATE_MESSAGE_SIZE]; /* tells of a damaged file that a save came upon */
};

static int write_snapshot(const char *folder, const struct state_snapshot *snapshot,
			  char error[STATE_MESSAGE_SIZE])
{
	CLEANUP(free_pointer) void *bytes = NULL;
	size_t size = 0;
	int result = state_encode(snapshot, &bytes, &size);

	if (result == 0)
		result = folder_make(folder);
	if (result >= 0)
		return state_write(folder, bytes, size, error);
	snprintf(error, STATE_MESSAGE_SIZE, "cannot save the state in %s: %s", folder,
		 strerror(-result));
	return result;
}

/* Called with the lock, which it gives up meanwhile. */
static void write_waiting(struct store *store)
{
	CLEANUP(free_pointer) struct state_snapshot *snapshot = store->waiting;
	char error[STATE_MESSAGE_SIZE] = "";

	store->waiting = NULL;
	store->writing_since_ns = monotonic_ns();
	pthread_mutex_unlock(&store->lock);

	int result = write_snapshot(store->folder, snapshot, error);

	pthread_mutex_lock(&store->lock);
	store->writing_since_ns = 0;
	store->error[0] = '\0';
	if (*error)
		memcpy(result < 0 ? store->error : store->set_aside, error, sizeof(error));
}

static void *write_until_stopped(void *data)
{
	struct store *store = data;
	HOLD(&store->lock);

	while (store->waiting || !store->stopping) {
		if (store->waiting)
			write_waiting(store);
		else
			pthread_cond_wait(&store->has_work, &store->lock);
	}
	return NULL;
}

static void release(struct store *store)
{
	if (store->state)
		state_free(store->state);
	pthread_cond_destroy(&store->has_work);
	pthread_mutex_destroy(&store->lock);
	free(store);
}

int store_new(const char *folder, struct warnings *warnings, struct store **ret)
{
	struct store *store = calloc(1, sizeof(*store));
	char warning[STATE_MESSAGE_SIZE] = "";

	if (!store)
		return -ENOMEM;
	pthread_mutex_init(&store->lock, NULL);
	pthread_cond_init(&store->has_work, NULL);
	store->folder = folder;
	store->warnings = warnings;
	store->saved_ns = INT64_MIN / 2; /* the first save is due at once */

	int result = state_load(folder, &store->state, warning);

	if (result == 0)
		result = thread_start(&store->thread, "state", write_until_stopped, store);
	if (result < 0) {
		release(store);
		return result;
	}
	if (*warning)
		warning_set(warnings, WARNING_STATE_LOAD, "%s", warning);
	*ret = store;
	return 0;
}

void store_free(struct store *store)
{
	if (!store)
		return;
	pthread_mutex_lock(&store->lock);
	store->stopping = true;
	pthread_cond_signal(&store->has_work);
	pthread_mutex_unlock(&store->lock);

	bool has_ended = thread_join_by(store->thread, monotonic_ns() + HANGS_AFTER_NS);

	store_report(store);
	if (has_ended)
		release(store);
}

struct state *store_state(struct store *store)
{
	return store->state;
}

void store_save_soon(struct store *store)
{
	store->is_wanted = true;
}

void store_save_urgently(struct store *store)
{
	store->is_urgent = true;
}

bool store_is_due(const struct store *store, double interval_s, int64_t now_ns)
{
	int64_t since_ns = now_ns - store->saved_ns;

	return since_ns >= ns_from_s(interval_s) || (store->is_wanted && since_ns >= SOON_NS) ||
	       (store->is_urgent && since_ns >= URGENT_NS);
}

void store_save(struct store *store)
{
	struct state_snapshot *snapshot = state_snapshot(store->state);
	HOLD(&store->lock);

	store->saved_ns = monotonic_ns();
	store->is_wanted = false;
	store->is_urgent = false;
	if (!snapshot) {
		snprintf(store->error, sizeof(store->error), "cannot save the state: %s",
			 strerror(ENOMEM));
		return;
	}
	free(store->waiting);
	store->waiting = snapshot;
	pthread_cond_signal(&store->has_work);
}

static void describe_trouble(struct store *store, char text[STATE_MESSAGE_SIZE],
			     char set_aside[STATE_MESSAGE_SIZE])
{
	HOLD(&store->lock);
	int64_t since_ns = store->writing_since_ns;

	memcpy(set_aside, store->set_aside, STATE_MESSAGE_SIZE);
	if (since_ns != 0 && monotonic_ns() - since_ns >= HANGS_AFTER_NS)
		snprintf(text, STATE_MESSAGE_SIZE, "saving the state in %s hangs: check the disk",
			 store->folder);
	else
		memcpy(text, store->error, STATE_MESSAGE_SIZE);
}

void store_report(struct store *store)
{
	char trouble[STATE_MESSAGE_SIZE];
	char set_aside[STATE_MESSAGE_SIZE];

	describe_trouble(store, trouble, set_aside);
	if (*set_aside)
		warning_set(store->warnings, WARNING_STATE_LOAD, "%s", set_aside);
	if (*trouble)
		warning_set(store->warnings, WARNING_STATE_SAVE, "%s", trouble);
	else
		warning_clear(store->warnings, WARNING_STATE_SAVE);
}
