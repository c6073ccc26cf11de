#include "source/iio/scan.h"

#include <endian.h>
#include <math.h>
#include <string.h>

bool scan_format_is_sound(const struct scan_format *format)
{
	unsigned int storage = format->storage_bits;

	if (storage != 8 && storage != 16 && storage != 32 && storage != 64)
		return false;
	return format->bits > 0 && format->bits <= storage &&
	       format->shift <= storage - format->bits;
}

static inline uint64_t load(const struct scan_format *format, const uint8_t *sample)
{
	uint16_t word16;
	uint32_t word32;
	uint64_t word64;

	switch (format->storage_bits) {
	case 8:
		return *sample;
	case 16:
		memcpy(&word16, sample, sizeof(word16));
		return format->is_big_endian ? be16toh(word16) : le16toh(word16);
	case 32:
		memcpy(&word32, sample, sizeof(word32));
		return format->is_big_endian ? be32toh(word32) : le32toh(word32);
	default:
		memcpy(&word64, sample, sizeof(word64));
		return format->is_big_endian ? be64toh(word64) : le64toh(word64);
	}
}

/* The bits on either side of the code can hold anything, such as a converter's status. */
static inline int64_t extract(const struct scan_format *format, const uint8_t *sample)
{
	unsigned int spare = 64 - format->bits;
	uint64_t at_top = load(format, sample) << (spare - format->shift);

	return format->is_signed ? (int64_t)at_top >> spare : (int64_t)(at_top >> spare);
}

int64_t scan_code(const struct scan_format *format, const uint8_t *sample)
{
	return extract(format, sample);
}

static inline float value_of(const struct scan_format *format, double code)
{
	return (float)((code + format->offset) * format->scale);
}

/* The layout is made of constants here, so that the loop has no branch. */
static inline __attribute__((always_inline)) void
decode_signed_32(struct scan_format format, bool is_big_endian, const uint8_t *first, size_t step,
		 size_t count, float *values)
{
	format.storage_bits = 32;
	format.is_big_endian = is_big_endian;
	format.is_signed = true;
	for (size_t i = 0; i < count; i++)
		values[i] = value_of(&format, (double)extract(&format, first + i * step));
}

void scan_decode(const struct scan_format *format, const uint8_t *first, size_t step, size_t count,
		 float *values)
{
	/* Fast converters have signed codes in 32 bits. */
	if (format->is_signed && format->storage_bits == 32) {
		if (format->is_big_endian)
			decode_signed_32(*format, true, first, step, count, values);
		else
			decode_signed_32(*format, false, first, step, count, values);
		return;
	}
	for (size_t i = 0; i < count; i++) {
		int64_t code = extract(format, first + i * step);

		values[i] =
			value_of(format, format->is_signed ? (double)code : (double)(uint64_t)code);
	}
}

void scan_limits(const struct scan_format *format, float *low, float *high)
{
	double codes = ldexp(1, (int)format->bits);
	double least = format->is_signed ? -codes / 2 : 0;
	float one_end = value_of(format, least);
	float other_end = value_of(format, least + codes - 1);

	*low = fminf(one_end, other_end);
	*high = fmaxf(one_end, other_end);
}
