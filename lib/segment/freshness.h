/*
 * The daemon keeps moving a ring's deadline ahead, so its records turn stale by themselves when it
 * dies or hangs. The deadline is one word: the monotonic clock in ticks of 2^27 ns (134 ms).
 */
#pragma once

#include "base/clock.h"
#include "segment/ring.h"

#define TICK_SHIFT 27
#define FRESH_FOR_NS (2 * NS_PER_S)

/* A deadline further ahead than this is one that has passed, or is from another clock. */
#define MAX_FRESH_TICKS 32

static inline void ring_set_fresh_until(const struct ring *ring, int64_t deadline_ns)
{
	uint32_t ticks = (uint32_t)(deadline_ns >> TICK_SHIFT);

	atomic_store_explicit(&ring->head->fresh_until, ticks, memory_order_release);
}

/* Ask before reading the record, or a daemon that wakes in between would vouch for an old one. */
static inline bool ring_is_fresh(const struct ring *ring)
{
	uint32_t deadline = atomic_load_explicit(&ring->head->fresh_until, memory_order_acquire);
	/* The coarse clock is read in user space whatever the machine's clock source is. */
	uint32_t now = (uint32_t)(clock_ns(CLOCK_MONOTONIC_COARSE) >> TICK_SHIFT);

	return deadline - now - 1 < MAX_FRESH_TICKS;
}
