/* The lines of a text file in UTF-8, UTF-16 or a one-byte code page, with any line end. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/macros.h"

#define MAX_LINE_LENGTH 65536
#define TEXT_CHUNK_SIZE 65536

enum text_encoding {
	TEXT_BYTES,
	TEXT_UTF16_LITTLE,
	TEXT_UTF16_BIG,
};

struct lines {
	int fd;
	enum text_encoding encoding;
	off_t origin;    /* past the byte-order mark */
	off_t offset;    /* of the next chunk */
	uint64_t number; /* of the last line, from 1 */
	bool is_ended;   /* whether that line had a line end */
	bool after_return;
	size_t start;
	size_t end;
	char text[MAX_LINE_LENGTH + 2 * TEXT_CHUNK_SIZE];
};

/* Borrows `fd`. -EMEDIUMTYPE, with no message: the file is not text. */
MUST_CHECK int lines_open(struct lines *lines, int fd, char *error);
void lines_rewind(struct lines *lines);

/* 1 with a line that the caller may change until the next call, or 0 at the end. */
MUST_CHECK int lines_next(struct lines *lines, char **ret, char *error);

/* A copy to free. A line that is not UTF-8 is taken as Latin-1. NULL without memory. */
char *line_as_utf8(const char *line);
