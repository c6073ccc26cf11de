#pragma once

#include "client.h"

#define BUFFER_KINDS (VIBMON_SPECTRUM_VEL_ENVELOPE + 1)

/* With room for the largest group, so that a reload never makes a real-time read allocate. */
struct frame_copy {
	struct frame_head head;
	struct frame_item items[SEGMENT_MAX_POINTS];
};

struct vibmon_frame {
	struct vibmon_group *group;

	const struct point_list *points; /* NULL while it holds nothing */
	struct frame_copy *held;
	struct frame_copy *spare; /* takes the next copy, which may turn out torn */
	uint32_t stale;
	uint64_t missed;

	/* The reader's place */
	uint64_t run_id;
	uint64_t seen_sequence;

	bool has_buffers;
	struct vibmon_buffer buffers[BUFFER_KINDS];
	char *record; /* that the buffers point into */
	size_t record_size;

	struct frame_copy copies[2];
};

/* Copies the frame that begins a record into the spare. */
void frame_copy_from(struct vibmon_frame *frame, const struct view_group *group,
		     const struct slot *slot);

/* Runs a copy of the group's newest record, which leaves a whole frame in the spare or fails. */
typedef int (*frame_copier)(struct vibmon_frame *frame, const struct view_group *group);
int frame_read_with(struct vibmon_frame *frame, frame_copier copy);
