/* Waveforms and spectra, copied under one seqlock with the frame they belong to. */
#include <errno.h>

#include "frame.h"

static int make_room(struct vibmon_frame *frame, size_t size)
{
	if (size <= frame->record_size)
		return 0;

	char *record = realloc(frame->record, size);

	if (!record)
		return -ENOMEM;
	frame->record = record;
	frame->record_size = size;
	return 0;
}

/* The item is not yet known to be whole, so its length is held to the record. */
static bool copy_buffer(struct vibmon_frame *frame, const struct ring *ring,
			const struct slot *slot, size_t kind)
{
	struct buffer_item item = { .flags = VIBMON_UNAVAILABLE };

	if (kind < ring->block.item_count)
		slot_read(slot, ring_item_offset(ring, kind), &item, sizeof(item));
	if (item.offset % sizeof(float) ||
	    item.offset + (uint64_t)item.count * sizeof(float) > ring_record_size(ring))
		return false;

	void *values = frame->record + item.offset;

	slot_read(slot, item.offset, values, item.count * sizeof(float));
	frame->buffers[kind] = (struct vibmon_buffer){
		.values = values,
		.count = item.count,
		.step = item.step,
		.min_hz = item.min_hz,
		.max_hz = item.max_hz,
		.flags = item.flags,
	};
	return true;
}

static int copy_newest_buffers(struct vibmon_frame *frame, const struct view_group *group)
{
	const struct ring *ring = &group->buffers;

	if (!ring->head)
		return -ENODATA;
	if (make_room(frame, ring_record_size(ring)) < 0)
		return -ENOMEM;

	uint32_t number = ring_newest(ring);
	const struct slot *slot = ring_read_begin(ring, number);

	if (!slot)
		return -EAGAIN;
	frame_copy_from(frame, group, slot);
	for (size_t kind = 0; kind < BUFFER_KINDS; kind++) {
		if (!copy_buffer(frame, ring, slot, kind))
			return -EAGAIN;
	}
	return ring_read_end(slot, number) ? 0 : -EAGAIN;
}

int vibmon_frame_read_buffers(struct vibmon_frame *frame)
{
	int result = frame_read_with(frame, copy_newest_buffers);

	frame->has_buffers = result == 0;
	return result;
}

int vibmon_frame_buffer(const struct vibmon_frame *frame, enum vibmon_buffer_kind kind,
			struct vibmon_buffer *ret, size_t size)
{
	if ((unsigned int)kind >= BUFFER_KINDS)
		return -EINVAL;
	if (!frame->has_buffers)
		return -ENODATA;

	struct vibmon_buffer buffer = frame->buffers[kind];

	buffer.flags |= frame->stale;
	fill_sized(ret, size, &buffer, sizeof(buffer));
	return 0;
}
