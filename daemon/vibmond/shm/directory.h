/* Lays a plan out as a segment, and writes the directory that describes it. */
#pragma once

#include "places.h"
#include "segment/layout.h"
#include "shm/plan.h"

#define MAX_WARNINGS 16
#define MAX_ALARM_EVENTS 128

struct directory {
	struct segment_header header;
	char *bytes; /* header.directory_size of them */
};

/* Release the directory also after a failure. */
MUST_CHECK int directory_init(struct directory *directory, const struct plan *plan,
			      const struct places *places, uint64_t run_id);
void directory_release(struct directory *directory);

bool directory_equal(const struct directory *a, const struct directory *b);

/* NULL for the buffers of a device. */
const struct segment_block *directory_block(const struct directory *directory, enum block_kind kind,
					    uint32_t group);

/* How many floats a block of buffers has room for. */
size_t buffer_capacity(enum vibmon_buffer_kind kind, size_t waveform_length);
