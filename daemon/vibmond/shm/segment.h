/* The segment as a file: made without a name, and given one once all its rings hold a record. */
#pragma once

#include "segment/ring.h"
#include "shm/directory.h"

#define SEGMENT_ERROR_SIZE 256

struct segment {
	struct directory directory;
	char *mapping;
	int fd;
	bool has_successor; /* from the same daemon, which goes on measuring */
	char path[SEGMENT_PATH_SIZE];
};

/* Fails if a running daemon or another user has the instance's name. */
MUST_CHECK int segment_check_name(const char *instance, char error[SEGMENT_ERROR_SIZE]);

/* Copies the directory. */
MUST_CHECK int segment_new(const char *instance, const struct directory *directory,
			   struct segment **ret, char error[SEGMENT_ERROR_SIZE]);

/* Takes the name in one step, from `predecessor` (or NULL) or from a daemon that died. */
MUST_CHECK int segment_publish(struct segment *segment, const struct segment *predecessor,
			       char error[SEGMENT_ERROR_SIZE]);
bool segment_is_published(const struct segment *segment);

/* Wakes its readers, removes the name if it still has it, and turns its records stale. */
void segment_free(struct segment *segment);

/* Without a head if there is no such block. */
struct ring segment_ring(const struct segment *segment, enum block_kind kind, uint32_t group);
shared_word *segment_word(const struct segment *segment, size_t offset);
