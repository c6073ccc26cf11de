/* Exact fractions, so that sample counts convert between rates without drift. */
#pragma once

#include <stdint.h>

/* Both are above 0 and below 2^62. */
struct ratio {
	uint64_t numerator;
	uint64_t denominator;
};

/* In lowest terms. Both are doubled until they are whole, and must then fit. */
struct ratio ratio_of(double numerator, double denominator);

static inline struct ratio ratio_inverse(struct ratio ratio)
{
	return (struct ratio){ ratio.denominator, ratio.numerator };
}

/* count * ratio is whole + remainder / denominator. */
struct ratio_product {
	int64_t whole;
	uint64_t remainder;
};

/* A negative count is taken for 0. The result must fit. */
struct ratio_product ratio_times(struct ratio ratio, int64_t count);
int64_t ratio_floor(struct ratio ratio, int64_t count);
int64_t ratio_ceil(struct ratio ratio, int64_t count);
