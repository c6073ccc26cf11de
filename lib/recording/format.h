/* One kind of file. recording.c does what all kinds share: units, rates and columns. */
#pragma once

#include "recording/recording.h"

/* What a file says of itself. */
struct file_description {
	double rate_hz; /* 0: it does not say */
	size_t column_count;
	uint64_t length; /* 0: unknown */
	int unit;        /* enum recording_unit */
	float limit;     /* the magnitude at which a sample is clipped, or infinity */
};

struct recording_format {
	/* Borrows `fd`. -EMEDIUMTYPE, with no message: the file is of another kind. */
	int (*open)(int fd, struct file_description *description, void **ret, char *error);
	/* Gives up to `count` rows, each with one sample of every column. */
	ssize_t (*read)(void *file, float *rows, size_t count, char *error);
	int (*rewind)(void *file, char *error);
	void (*close)(void *file);
};

extern const struct recording_format sound_file_format;

/* Writes the message to `error`, and returns `code`. */
PRINTF_LIKE(3) int recording_fail(char *error, int code, const char *format, ...);
