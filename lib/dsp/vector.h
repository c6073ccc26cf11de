/* The widest vector of floats that the including file is compiled for. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

/* A test may choose the width, to run another CPU's code. */
#if defined(LANES)
#elif defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

/* Lanes of two vectors. Mirrored: the pairs in reverse, each with its second from the second. */
#if LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define MIRRORED_LANES 14, 31, 12, 29, 10, 27, 8, 25, 6, 23, 4, 21, 2, 19, 0, 17
#define SWAPPED_LANES 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14
#define REVERSED_LANES 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0
#elif LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define MIRRORED_LANES 6, 15, 4, 13, 2, 11, 0, 9
#define SWAPPED_LANES 1, 0, 3, 2, 5, 4, 7, 6
#define REVERSED_LANES 7, 6, 5, 4, 3, 2, 1, 0
#else
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define MIRRORED_LANES 2, 7, 0, 5
#define SWAPPED_LANES 1, 0, 3, 2
#define REVERSED_LANES 3, 2, 1, 0
#endif

#define ALWAYS_INLINE inline __attribute__((always_inline))

typedef float vector __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t vector_mask __attribute__((vector_size(LANES * sizeof(float))));
typedef float unaligned_vector
	__attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

static ALWAYS_INLINE vector vector_load(const float *values)
{
	return *(const unaligned_vector *)values;
}

static ALWAYS_INLINE void vector_store(float *out, vector values)
{
	*(unaligned_vector *)out = values;
}

/* The sums of neighbouring lanes: those of `a` in the lower half, those of `b` in the upper. */
static ALWAYS_INLINE vector vector_pair_sums(vector a, vector b)
{
	return __builtin_shufflevector(a, b, EVEN_LANES) + __builtin_shufflevector(a, b, ODD_LANES);
}

static ALWAYS_INLINE float vector_sum(vector values)
{
	for (int lanes = LANES; lanes > 1; lanes /= 2)
		values = vector_pair_sums(values, values);
	return values[0];
}

/* Lane i is vector_sum() of vector i. It overwrites the vectors. */
static ALWAYS_INLINE vector vector_sums(vector vectors[LANES])
{
#pragma GCC unroll 4
	for (int left = LANES; left > 1; left /= 2)
		for (size_t i = 0; i < (size_t)left / 2; i++)
			vectors[i] = vector_pair_sums(vectors[2 * i], vectors[2 * i + 1]);
	return vectors[0];
}

static ALWAYS_INLINE vector vector_abs(vector values)
{
	return (vector)((vector_mask)values & INT32_MAX);
}

static ALWAYS_INLINE vector vector_max(vector a, vector b)
{
	vector_mask larger = a > b;

	return (vector)((larger & (vector_mask)a) | (~larger & (vector_mask)b));
}

static ALWAYS_INLINE vector vector_reverse(vector values)
{
	return __builtin_shufflevector(values, values, REVERSED_LANES);
}

struct complex_vector {
	vector re;
	vector im;
};

static ALWAYS_INLINE struct complex_vector complex_load(const float *pairs)
{
	vector a = vector_load(pairs);
	vector b = vector_load(pairs + LANES);

	return (struct complex_vector){ __builtin_shufflevector(a, b, EVEN_LANES),
					__builtin_shufflevector(a, b, ODD_LANES) };
}

static ALWAYS_INLINE struct complex_vector complex_load_reversed(const float *pairs)
{
	struct complex_vector values = complex_load(pairs);

	return (struct complex_vector){ vector_reverse(values.re), vector_reverse(values.im) };
}

static ALWAYS_INLINE vector complex_abs(vector re, vector im)
{
	vector squares = re * re + im * im;
	vector roots;

	/* Left as a loop, it becomes one instruction. */
#pragma GCC unroll 1
	for (int i = 0; i < LANES; i++)
		roots[i] = sqrtf(squares[i]);
	return roots;
}
