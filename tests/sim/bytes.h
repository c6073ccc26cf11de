/* Unsigned numbers of 1 to 8 bytes, in either order. */
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint64_t get_little(const uint8_t *bytes, size_t size)
{
	uint64_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static inline uint64_t get_big(const uint8_t *bytes, size_t size)
{
	uint64_t value = 0;

	for (size_t i = 0; i < size; i++)
		value = value << 8 | bytes[i];
	return value;
}

/* Both return the place after the number. */
static inline uint8_t *put_little(uint8_t *bytes, size_t size, uint64_t value)
{
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)(value >> 8 * i);
	return bytes + size;
}

static inline uint8_t *put_big(uint8_t *bytes, size_t size, uint64_t value)
{
	for (size_t i = 0; i < size; i++)
		bytes[size - 1 - i] = (uint8_t)(value >> 8 * i);
	return bytes + size;
}
