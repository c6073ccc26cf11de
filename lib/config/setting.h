/*
 * A table of settings describes one group of the configuration file and the struct it fills. It
 * ends with an empty row. A key that no row names is an error.
 */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum setting_type {
	SETTING_TYPE_BOOL,    /* bool */
	SETTING_TYPE_INT,     /* int; 100.0 is accepted, 100.5 is not */
	SETTING_TYPE_NUMBER,  /* double */
	SETTING_TYPE_STRING,  /* const char *, UTF-8 */
	SETTING_TYPE_TEXT,    /* const char *, from a string or from a number's digits */
	SETTING_TYPE_NAME,    /* const char *, up to 31 of A-Z a-z 0-9 _ - */
	SETTING_TYPE_PATH,    /* const char *, made absolute from the file's folder */
	SETTING_TYPE_WORD,    /* int: the place in `words`, in any letter case */
	SETTING_TYPE_NUMBERS, /* double *, with a size_t count */
	SETTING_TYPE_STRINGS, /* const char **, with a size_t count */
	SETTING_TYPE_LIST,    /* an array of structs that `items` describes, with a size_t count */
};

struct setting {
	const char *key;
	size_t offset;
	enum setting_type type;
	bool required;
	bool is_caption; /* only shown to people, so a change of it restarts nothing */

	double fallback;           /* of a bool, an int, a number or a word; NAN is allowed */
	const char *fallback_text; /* of a string; NULL is allowed */

	/* A number's range, ends included, unless both are 0. It does not bind the fallback. */
	double min;
	double max;
	const double *allowed; /* instead of a range; ends with NAN */
	const char *unit;      /* for messages */

	const char *const *words; /* ends with NULL */
	size_t max_bytes;         /* of a string, without its terminating zero; 0: any */

	size_t count_offset;
	size_t max_count; /* 0: any */
	const struct setting *items;
	size_t item_size;
};

/* SETTING(NUMBER, "rate", struct iio_settings, rate_hz, .min = 100, .max = 1e6, .unit = "Hz") */
#define SETTING(kind, name, owner, member, ...)                                                    \
	{                                                                                          \
		.key = (name), .type = SETTING_TYPE_##kind, .offset = offsetof(owner, member),     \
		__VA_ARGS__                                                                        \
	}

/* For NUMBERS, STRINGS and LIST. */
#define SETTING_ARRAY(kind, name, owner, member, count, ...)                                       \
	SETTING(kind, name, owner, member, .count_offset = offsetof(owner, count),                 \
		.item_size = sizeof(*((owner *)0)->member), __VA_ARGS__)
