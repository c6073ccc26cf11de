#include "dsp/ratio.h"

#include <assert.h>
#include <math.h>

static uint64_t greatest_common_divisor(uint64_t a, uint64_t b)
{
	while (b != 0) {
		uint64_t remainder = a % b;

		a = b;
		b = remainder;
	}
	return a;
}

struct ratio ratio_of(double numerator, double denominator)
{
	while (numerator != floor(numerator) || denominator != floor(denominator)) {
		numerator *= 2;
		denominator *= 2;
	}
	assert(numerator >= 1 && numerator < 0x1p62 && denominator >= 1 && denominator < 0x1p62);

	uint64_t divisor = greatest_common_divisor((uint64_t)numerator, (uint64_t)denominator);

	return (struct ratio){ (uint64_t)numerator / divisor, (uint64_t)denominator / divisor };
}

/* Bit by bit, since 32-bit CPUs have no 128-bit integers. */
static struct ratio_product long_product(struct ratio ratio, uint64_t count)
{
	uint64_t step_whole = ratio.numerator / ratio.denominator;
	uint64_t step_remainder = ratio.numerator % ratio.denominator;
	uint64_t whole = 0;
	uint64_t remainder = 0;

	for (int bit = 63 - __builtin_clzll(count); bit >= 0; bit--) {
		uint64_t set = (count >> bit) & 1;

		whole = 2 * whole + set * step_whole;
		remainder = 2 * remainder + set * step_remainder;
		for (; remainder >= ratio.denominator; remainder -= ratio.denominator)
			whole++;
	}
	return (struct ratio_product){ (int64_t)whole, remainder };
}

struct ratio_product ratio_times(struct ratio ratio, int64_t count)
{
	uint64_t product;

	if (count <= 0)
		return (struct ratio_product){ 0, 0 };
	if (__builtin_mul_overflow((uint64_t)count, ratio.numerator, &product))
		return long_product(ratio, (uint64_t)count);
	return (struct ratio_product){ (int64_t)(product / ratio.denominator),
				       product % ratio.denominator };
}

int64_t ratio_floor(struct ratio ratio, int64_t count)
{
	return ratio_times(ratio, count).whole;
}

int64_t ratio_ceil(struct ratio ratio, int64_t count)
{
	struct ratio_product product = ratio_times(ratio, count);

	return product.whole + (product.remainder != 0);
}
