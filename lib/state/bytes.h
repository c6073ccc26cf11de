/* Little-endian numbers in a buffer, the same on every machine. */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The caller makes the room: running out of it is a bug. */
struct writer {
	uint8_t *bytes;
	size_t room;
	size_t size;
};

#define WRITER_ON_STACK(bytes_of_room)                                                             \
	((struct writer){ .bytes = (uint8_t[bytes_of_room]){ 0 }, .room = (bytes_of_room) })

/* Past the end it gives zeros and sets `overrun`, so that one check can follow many reads. */
struct reader {
	const uint8_t *bytes;
	size_t left;
	bool overrun;
};

static inline void put_bytes(struct writer *writer, const void *bytes, size_t size)
{
	assert(size <= writer->room - writer->size);
	memcpy(writer->bytes + writer->size, bytes, size);
	writer->size += size;
}

static inline void put_integer(struct writer *writer, uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		put_bytes(writer, &(uint8_t){ (uint8_t)(value >> (8 * i)) }, 1);
}

static inline void put_time(struct writer *writer, int64_t time_ns)
{
	put_integer(writer, (uint64_t)time_ns, 8);
}

static inline void put_float(struct writer *writer, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	put_integer(writer, bits, sizeof(bits));
}

static inline void put_double(struct writer *writer, double value)
{
	uint64_t bits;

	memcpy(&bits, &value, sizeof(bits));
	put_integer(writer, bits, sizeof(bits));
}

/* With its terminating zero. */
static inline void put_text(struct writer *writer, const char *text)
{
	put_bytes(writer, text, strlen(text) + 1);
}

static inline const uint8_t *take_bytes(struct reader *reader, size_t size)
{
	const uint8_t *bytes = reader->bytes;

	if (reader->overrun || size > reader->left) {
		reader->overrun = true;
		return NULL;
	}
	reader->bytes += size;
	reader->left -= size;
	return bytes;
}

static inline uint64_t take_integer(struct reader *reader, size_t size)
{
	const uint8_t *bytes = take_bytes(reader, size);
	uint64_t value = 0;

	for (size_t i = 0; bytes && i < size; i++)
		value |= (uint64_t)bytes[i] << (8 * i);
	return value;
}

static inline int64_t take_time(struct reader *reader)
{
	return (int64_t)take_integer(reader, 8);
}

static inline float take_float(struct reader *reader)
{
	uint32_t bits = (uint32_t)take_integer(reader, sizeof(bits));
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

static inline double take_double(struct reader *reader)
{
	uint64_t bits = take_integer(reader, sizeof(bits));
	double value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}
