/*
 * Tables that all channels with the same settings share. This is the library's only
 * global state. Tables are made and destroyed under one lock, as FFTW's planner requires.
 */
#pragma once

#include <stddef.h>

#define SHARED_MAX_KEY_SIZE 32

struct shared_kind {
	size_t key_size;                /* keys are compared as bytes, so they have no padding */
	void *(*make)(const void *key); /* NULL without memory. It may acquire other tables. */
	void (*destroy)(void *table);
};

/* NULL without memory. */
const void *shared_acquire(const struct shared_kind *kind, const void *key);

/* NULL is allowed. */
void shared_release(const void *table);
