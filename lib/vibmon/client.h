/* The client and its handles, which outlive the segments that they are bound to. */
#pragma once

#include <pthread.h>

#include "view.h"

typedef _Atomic(const char *) shared_text;

/* A group's points in the order of a segment. Never changed, and kept until the client closes. */
struct point_list {
	size_t count;
	struct vibmon_point *points[];
};

struct vibmon_point {
	struct vibmon_group *group;
	struct vibmon_point *next;
	_Atomic size_t likely_index; /* in the newest list */
	shared_text unit;
	shared_text label;
	const char *short_name;
	char name[2 * VIBMON_NAME_SIZE];
};

struct vibmon_group {
	struct vibmon *client;
	_Atomic(const struct view_group *) bound; /* NULL once a reload has removed the group */
	_Atomic(const struct point_list *) list;
	struct vibmon_point *points; /* all it ever had */
	struct vibmon_group *next;
	shared_text label;
	shared_text kind;
	shared_text source;
	char name[VIBMON_NAME_SIZE];
};

struct vibmon {
	_Atomic(struct view *) view;
	atomic_uint readers;

	pthread_mutex_t attach_lock; /* guards the next three, and changing the view */
	struct view *retired;
	struct vibmon_group *groups; /* all there ever were */
	struct kept *kept;

	_Atomic uint32_t seen_wake;
	atomic_bool unseen_view;

	pthread_mutex_t command_lock;
	int command_fd;

	char path[SEGMENT_PATH_SIZE];
};

/*
 * A view may be used between these two. A replaced one is unmapped only when no reader is inside,
 * which lets one thread refresh while another reads without a lock.
 */
static inline void client_enter(struct vibmon *client)
{
	atomic_fetch_add(&client->readers, 1);
}

static inline void client_leave(struct vibmon *client)
{
	atomic_fetch_sub_explicit(&client->readers, 1, memory_order_release);
}

/* What a waiting call sleeps on. */
struct sleep {
	const shared_word *word;
	uint32_t value;
};

/* Returns -EAGAIN, with `sleep` filled in, while there is nothing yet. */
typedef int (*wait_probe)(void *userdata, struct sleep *sleep);

/* Probes until there is a result, following restarts and reloads meanwhile. */
int client_wait(struct vibmon *client, wait_probe probe, void *userdata, int timeout_ms);

/* Points every handle at the view, making new handles as needed. On failure they stay as they are.
 */
MUST_CHECK int handles_bind(struct vibmon *client, struct view *view);
void handles_free(struct vibmon *client);

/* The point's place in the list, or the list's count. */
static inline size_t point_list_find(const struct point_list *list,
				     const struct vibmon_point *point)
{
	size_t index = atomic_load_explicit(&point->likely_index, memory_order_relaxed);

	if (index < list->count && list->points[index] == point)
		return index;
	for (index = 0; index < list->count && list->points[index] != point;)
		index++;
	return index;
}

/* Reads one item of a block that has no group. `flags` is the item's own member, or NULL. */
int client_read_status(struct vibmon *client, enum block_kind kind, size_t index, void *item,
		       size_t size, uint32_t *flags);

#define END_TEXT(array) ((array)[sizeof(array) - 1] = '\0')

/* Fills a caller's structure, which may be of an earlier or a later release than ours. */
static inline void fill_sized(void *theirs, size_t their_size, const void *ours, size_t our_size)
{
	memset(theirs, 0, their_size);
	memcpy(theirs, ours, their_size < our_size ? their_size : our_size);
}
