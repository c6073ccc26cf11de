/*
 * A ring of records with one writer and any number of readers, each slot under its own seqlock.
 *
 * Record n lies in slot n modulo the slot count. The slot's lock is 2n - 1 while it is written and
 * 2n when it is whole, so one comparison tells a reader of a torn record and of an overwritten one.
 * The writer fills the slot after the newest, so readers of the newest never wait for it.
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#include "segment/layout.h"

typedef _Atomic uint32_t shared_word;

static_assert(ATOMIC_INT_LOCK_FREE == 2, "words must be atomic between processes");

struct ring_head {
	shared_word newest; /* the number of the newest whole record; a futex for frames */
	shared_word fresh_until;
};

struct slot {
	shared_word lock;
	uint32_t reserved;
	shared_word record[];
};

/* A block in a mapping. Without a head, the segment has no such block. */
struct ring {
	struct ring_head *head;
	struct segment_block block;
};

static inline struct ring ring_at(void *mapping, const struct segment_block *block)
{
	return (struct ring){ (struct ring_head *)((char *)mapping + block->offset), *block };
}

static inline uint64_t block_size(const struct segment_block *block)
{
	return CACHE_LINE_SIZE + (uint64_t)block->slot_count * block->slot_size;
}

static inline size_t ring_record_size(const struct ring *ring)
{
	return ring->block.slot_size - sizeof(struct slot);
}

static inline size_t ring_item_offset(const struct ring *ring, size_t index)
{
	return ring->block.item_offset + index * ring->block.item_size;
}

static inline struct slot *ring_slot(const struct ring *ring, uint32_t number)
{
	size_t index = number & (ring->block.slot_count - 1);

	return (struct slot *)((char *)ring->head + CACHE_LINE_SIZE +
			       index * ring->block.slot_size);
}

static inline uint32_t ring_newest(const struct ring *ring)
{
	return atomic_load_explicit(&ring->head->newest, memory_order_acquire);
}

/* Writing. Offsets and sizes are multiples of 4. */

static inline struct slot *ring_write_begin(const struct ring *ring, uint32_t number)
{
	struct slot *slot = ring_slot(ring, number);

	atomic_store_explicit(&slot->lock, 2 * number - 1, memory_order_relaxed);
	atomic_thread_fence(memory_order_release);
	return slot;
}

static inline void slot_write(struct slot *slot, size_t offset, const void *data, size_t size)
{
	shared_word *words = slot->record + offset / sizeof(uint32_t);

#pragma GCC unroll 8
	for (size_t i = 0; i < size / sizeof(uint32_t); i++) {
		uint32_t word;

		memcpy(&word, (const char *)data + i * sizeof(word), sizeof(word));
		atomic_store_explicit(&words[i], word, memory_order_relaxed);
	}
}

static inline void ring_write_end(const struct ring *ring, uint32_t number)
{
	atomic_store_explicit(&ring_slot(ring, number)->lock, 2 * number, memory_order_release);
	atomic_store_explicit(&ring->head->newest, number, memory_order_release);
}

/* Reading. What was read means nothing until ring_read_end() has said true. */

static inline const struct slot *ring_read_begin(const struct ring *ring, uint32_t number)
{
	const struct slot *slot = ring_slot(ring, number);

	return atomic_load_explicit(&slot->lock, memory_order_acquire) == 2 * number ? slot : NULL;
}

static inline void slot_read(const struct slot *slot, size_t offset, void *data, size_t size)
{
	const shared_word *words = slot->record + offset / sizeof(uint32_t);

	for (size_t i = 0; i < size / sizeof(uint32_t); i++) {
		uint32_t word = atomic_load_explicit(&words[i], memory_order_relaxed);

		memcpy((char *)data + i * sizeof(word), &word, sizeof(word));
	}
}

static inline bool ring_read_end(const struct slot *slot, uint32_t number)
{
	atomic_thread_fence(memory_order_acquire);
	return atomic_load_explicit(&slot->lock, memory_order_relaxed) == 2 * number;
}

/* A reader fails only when the writer laps it, so a few tries are plenty. */
#define RING_READ_TRIES 16

static inline bool ring_read_newest(const struct ring *ring, size_t offset, void *data, size_t size)
{
	for (int tries = 0; tries < RING_READ_TRIES; tries++) {
		uint32_t number = ring_newest(ring);
		const struct slot *slot = ring_read_begin(ring, number);

		if (!slot)
			continue;
		slot_read(slot, offset, data, size);
		if (ring_read_end(slot, number))
			return true;
	}
	return false;
}
