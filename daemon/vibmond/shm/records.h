/* Writes a group's records into its rings. One thread at a time. */
#pragma once

#include "shm/segment.h"
#include "statistics/statistics.h"

struct group_rings {
	struct ring frames;
	struct ring statistics;
	struct ring buffers;   /* without a head for a device */
	struct ring diagnosis; /* likewise without a bearing */
	shared_word *wake;
};

struct group_rings rings_of_group(const struct segment *segment, uint32_t group);

/* Into rings of the same shape that nobody reads yet. */
void rings_copy(const struct group_rings *to, const struct group_rings *from);

/* Wakes the waiting clients, so write what goes with the frame before it. */
void rings_write_frame(const struct group_rings *rings, const struct frame_head *head,
		       const struct reading *readings);

void rings_write_statistics(const struct group_rings *rings, const struct statistics *statistics);

/* `flags` is added to those of each buffer. */
void rings_write_buffers(const struct group_rings *rings, const struct frame_head *head,
			 const struct reading *readings, const struct vibmon_buffer *buffers,
			 size_t waveform_length, uint32_t flags);

/* Gives it the frame's times, and adds `flags` to its own. */
void rings_write_diagnosis(const struct group_rings *rings, const struct frame_head *head,
			   const struct vibmon_diagnosis *diagnosis, uint32_t flags);
