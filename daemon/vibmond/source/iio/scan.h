/* How one IIO channel lies in a buffer, and what its codes mean. No I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* "be:s20/32>>4" is big-endian, signed, 20 bits in 32 of storage, shifted by 4. */
struct scan_format {
	bool is_big_endian;
	bool is_signed;
	unsigned int bits;
	unsigned int storage_bits;
	unsigned int shift;

	/* A value is (code + offset) * scale. */
	double offset;
	double scale;
};

/* The other functions need a format that is. */
bool scan_format_is_sound(const struct scan_format *format);

/* `first` is the channel's first sample, and `step` the bytes from each to the next. */
void scan_decode(const struct scan_format *format, const uint8_t *first, size_t step, size_t count,
		 float *values);

/* One code, as for a timestamp. */
int64_t scan_code(const struct scan_format *format, const uint8_t *sample);

/* The least and the greatest value that scan_decode() can give. */
void scan_limits(const struct scan_format *format, float *low, float *high);
