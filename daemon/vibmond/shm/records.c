#include "shm/records.h"

#include "segment/futex.h"

static_assert(sizeof(struct reading) == sizeof(struct frame_item), "readings are copied as items");

struct group_rings rings_of_group(const struct segment *segment, uint32_t group)
{
	return (struct group_rings){
		.frames = segment_ring(segment, BLOCK_FRAMES, group),
		.statistics = segment_ring(segment, BLOCK_STATISTICS, group),
		.buffers = segment_ring(segment, BLOCK_BUFFERS, group),
		.diagnosis = segment_ring(segment, BLOCK_DIAGNOSIS, group),
		.wake = segment_word(segment, SEGMENT_WAKE_OFFSET),
	};
}

static void copy_ring(const struct ring *to, const struct ring *from)
{
	if (from->head)
		memcpy(to->head, from->head, block_size(&from->block));
}

void rings_copy(const struct group_rings *to, const struct group_rings *from)
{
	copy_ring(&to->frames, &from->frames);
	copy_ring(&to->statistics, &from->statistics);
	copy_ring(&to->buffers, &from->buffers);
	copy_ring(&to->diagnosis, &from->diagnosis);
}

static void put_frame(const struct group_rings *rings, struct slot *slot,
		      const struct frame_head *head, const struct reading *readings)
{
	slot_write(slot, 0, head, sizeof(*head));
	slot_write(slot, sizeof(*head), readings,
		   rings->frames.block.item_count * sizeof(*readings));
}

void rings_write_frame(const struct group_rings *rings, const struct frame_head *head,
		       const struct reading *readings)
{
	uint32_t number = (uint32_t)head->sequence;

	put_frame(rings, ring_write_begin(&rings->frames, number), head, readings);
	ring_write_end(&rings->frames, number);

	atomic_fetch_add_explicit(rings->wake, 1, memory_order_release);
	futex_wake_all(&rings->frames.head->newest);
	futex_wake_all(rings->wake);
}

void rings_write_statistics(const struct group_rings *rings, const struct statistics *statistics)
{
	const struct ring *ring = &rings->statistics;
	uint32_t number = ring_newest(ring) + 1;
	struct slot *slot = ring_write_begin(ring, number);

	for (size_t i = 0; i < ring->block.item_count; i++)
		slot_write(slot, ring_item_offset(ring, i), &statistics[i].shown,
			   sizeof(statistics[i].shown));
	ring_write_end(ring, number);
}

void rings_write_buffers(const struct group_rings *rings, const struct frame_head *head,
			 const struct reading *readings, const struct vibmon_buffer *buffers,
			 size_t waveform_length, uint32_t flags)
{
	const struct ring *ring = &rings->buffers;
	uint32_t number = ring_newest(ring) + 1;
	struct slot *slot = ring_write_begin(ring, number);
	size_t offset = ring_item_offset(ring, ring->block.item_count);

	put_frame(rings, slot, head, readings);
	for (size_t kind = 0; kind < ring->block.item_count; kind++) {
		const struct vibmon_buffer *buffer = &buffers[kind];
		size_t capacity = buffer_capacity(kind, waveform_length);
		struct buffer_item item = {
			.offset = (uint32_t)offset,
			.count = (uint32_t)buffer->count,
			.flags = buffer->flags | flags,
			.step = buffer->step,
			.min_hz = buffer->min_hz,
			.max_hz = buffer->max_hz,
		};

		assert(buffer->count <= capacity);
		slot_write(slot, ring_item_offset(ring, kind), &item, sizeof(item));
		slot_write(slot, offset, buffer->values, buffer->count * sizeof(float));
		offset += capacity * sizeof(float);
	}
	ring_write_end(ring, number);
}

void rings_write_diagnosis(const struct group_rings *rings, const struct frame_head *head,
			   const struct vibmon_diagnosis *diagnosis, uint32_t flags)
{
	const struct ring *ring = &rings->diagnosis;
	uint32_t number = ring_newest(ring) + 1;
	struct vibmon_diagnosis item = *diagnosis;

	item.flags |= flags;
	item.timestamp_ns = head->timestamp_ns;
	item.time_s = head->time_s;
	slot_write(ring_write_begin(ring, number), 0, &item, sizeof(item));
	ring_write_end(ring, number);
}
