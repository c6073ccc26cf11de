/* What a fuzz target defines, and the means to take its input apart. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* For what has to hold whatever the input is. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))

static inline _Noreturn void fuzz_fail(const char *condition, const char *file, int line)
{
	/* Standard error is closed while fuzzing, since the daemon's parts log to it. */
	printf("%s:%d: this does not hold: %s\n", file, line, condition);
	fflush(stdout);
	abort();
}

/* A variable that run.py sets. */
static inline const char *fuzz_setting(const char *name)
{
	const char *value = getenv(name);

	REQUIRE(value);
	return value;
}

struct fuzz_input {
	const uint8_t *data;
	size_t left;
};

/* Past the end of the input come zeros. */
static inline void fuzz_take(struct fuzz_input *input, void *bytes, size_t size)
{
	size_t count = size < input->left ? size : input->left;

	memset(bytes, 0, size);
	if (count == 0)
		return;
	memcpy(bytes, input->data, count);
	input->data += count;
	input->left -= count;
}

/* Of up to 4 bytes, the low one first. */
static inline uint32_t fuzz_number(struct fuzz_input *input, size_t size)
{
	uint8_t bytes[4] = {};

	fuzz_take(input, bytes, size);
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Without a byte to spare, so that ASan sees any access past the end. The caller frees it. */
static inline uint8_t *fuzz_bytes(struct fuzz_input *input, size_t size)
{
	uint8_t *bytes = malloc(size ? size : 1);

	REQUIRE(bytes);
	fuzz_take(input, bytes, size);
	return bytes;
}

/* Text for a terminal or a log: it ends within its room, and is one line without controls. */
static inline void fuzz_require_line(const char *text, size_t room)
{
	size_t length = strnlen(text, room);

	REQUIRE(length < room);
	for (size_t i = 0; i < length; i++)
		REQUIRE((unsigned char)text[i] >= ' ' && text[i] != '\x7f');
}
