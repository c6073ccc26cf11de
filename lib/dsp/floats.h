#pragma once

#include <stdlib.h>

#define CACHE_LINE_SIZE 64

/*
 * Makes an array on the stack suit FFTW and any vector. Room for work belongs there, where all the
 * channels of a thread share it, so that it stays in the cache.
 */
#define ALIGNED _Alignas(CACHE_LINE_SIZE)

/* An array that suits FFTW and any vector, not cleared. Release it with free(). */
static inline float *floats_new(size_t count)
{
	size_t lines = (count * sizeof(float) + CACHE_LINE_SIZE - 1) / CACHE_LINE_SIZE;

	return aligned_alloc(CACHE_LINE_SIZE, lines * CACHE_LINE_SIZE);
}
