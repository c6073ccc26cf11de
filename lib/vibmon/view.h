/* One attached segment: its mapping, and a checked private copy of its directory. */
#pragma once

#include <sys/stat.h>

#include "base/macros.h"
#include "segment/ring.h"

struct point_list;

struct view_group {
	const struct view *view;
	struct segment_group entry;
	struct ring frames;
	struct ring statistics;
	struct ring buffers;
	struct ring diagnosis;
	uint64_t run_id;

	/* Filled in by handles_bind() */
	struct vibmon_group *handle;
	const struct point_list *points;
};

struct view {
	void *mapping;
	size_t mapping_size;
	struct stat file;

	struct segment_header header;
	char *directory;
	struct view_group *groups;
	struct ring status[BLOCK_KIND_END]; /* the blocks of no group, by kind */

	struct view *next_retired;
};

MUST_CHECK int view_open(const char *path, struct view **ret);
void view_free(struct view *view);

/* Whether the path still leads to this segment. */
bool view_is_current(const struct view *view, const char *path);

/* Checks the copied directory against the mapping's size, and finds the groups and their rings. */
MUST_CHECK int view_parse_directory(struct view *view);

struct segment_point view_point(const struct view *view, const struct view_group *group,
				size_t index);

static inline const char *view_string(const struct view *view, uint32_t offset)
{
	return view->directory + offset;
}

static inline const shared_word *view_word(const struct view *view, size_t offset)
{
	return (const shared_word *)((const char *)view->mapping + offset);
}
