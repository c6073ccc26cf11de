/* The daemon's own segment writer, driven by a test: one channel "g" with points p0, p1, ... */
#pragma once

#include "shm/records.h"

#define WRITER_POINTS 40
#define WRITER_WAVEFORM_LENGTH 64

struct writer {
	char instance[VIBMON_NAME_SIZE];
	struct segment *segment;
	struct group_rings rings;
};

/* Publishes frame 0, under a name of this process. Called again, it stands for a restart. */
void writer_start(struct writer *writer, size_t first_point, size_t point_count);
void writer_stop(struct writer *writer);

/* Every word of every record follows from the frame's number, so that a torn one shows. */
void writer_write(const struct writer *writer, uint64_t sequence);

static inline float value_in_frame(uint64_t sequence, size_t index)
{
	return (float)(sequence % 100000 * 100 + index);
}
