/* Reads a file of samples from start to end, in constant memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/macros.h"

#define RECORDING_ERROR_SIZE 768

struct recording;

enum recording_unit {
	RECORDING_UNIT_UNSTATED,
	RECORDING_UNIT_G,
	RECORDING_UNIT_MG,
	RECORDING_UNIT_M_PER_S2,
	RECORDING_UNIT_V,
	RECORDING_UNIT_MV,
};

/* By enum recording_unit: "auto", "g", "mg", "m/s2", "V", "mV", and then NULL. */
extern const char *const recording_unit_words[];

enum recording_mark {
	RECORDING_MARK_UNSTATED,
	RECORDING_MARK_POINT,
	RECORDING_MARK_COMMA,
};

/* By enum recording_mark: "auto", "point", "comma", and then NULL. */
extern const char *const recording_mark_words[];

/* What the user says of the file. It overrides what the file says. */
struct recording_options {
	double rate_hz;      /* 0: the file's */
	int unit;            /* enum recording_unit. Unstated: floating-point sound is in g */
	double full_scale;   /* what an integer file's limit, or else 1.0, is in that unit. 0: 1 */
	const char *columns; /* names or numbers from 1, between commas. NULL: all with samples */
	int decimal_mark;    /* enum recording_mark */

	/* Both are optional, and called only by recording_open(), which reads all of a table. */
	void (*warn)(const char *message, void *userdata);
	bool (*progress)(double fraction, void *userdata); /* false gives up, with -ECANCELED */
	void *userdata;
};

struct recording_column {
	size_t number;    /* in the file, from 1 */
	const char *name; /* its heading, or "" */
	bool is_voltage;  /* samples come in mV if so, else in g */
	/* A sample at or beyond either is clipped. Infinite unless the file is integer sound. */
	float clip_low;
	float clip_high;
};

struct recording_info {
	double rate_hz;
	uint64_t length;                        /* samples per column; 0 if unknown */
	const struct recording_column *columns; /* the chosen ones */
	size_t column_count;
	const char *inferred; /* how the file is read, in words; "" if that goes without saying */
};

/*
 * A failure leaves its cause and the cure in `error`, without the file's name. -EDOM: an option is
 * lacking or wrong, which the message names as `analyze` does, such as --rate.
 */
MUST_CHECK int recording_open(const char *path, const struct recording_options *options,
			      struct recording **ret, char error[RECORDING_ERROR_SIZE]);
void recording_close(struct recording *recording);

const struct recording_info *recording_info(const struct recording *recording);

/*
 * Reads on, up to `count` samples of each column, without allocating. Returns how many, which may
 * be fewer at any time, and 0 at the end. recording_column() has them until the next read. A
 * missing sample is NaN, and one NaN stands for a jump in a table's times.
 */
MUST_CHECK ssize_t recording_read(struct recording *recording, size_t count,
				  char error[RECORDING_ERROR_SIZE]);
const float *recording_column(const struct recording *recording, size_t column);

MUST_CHECK int recording_rewind(struct recording *recording, char error[RECORDING_ERROR_SIZE]);

/* Writes one column as a 32-bit float WAV, whose header holds the rate rounded to whole Hz. */
MUST_CHECK int recording_write_wav(const char *path, const float *samples_g, size_t count,
				   size_t column_count, double rate_hz,
				   char error[RECORDING_ERROR_SIZE]);
