/* A knob is an option or a module's setting: one table row, whose value is kept as a double. */
#pragma once

#include <stddef.h>

#include "parse.h"

struct knob {
	const char *name; /* NULL ends a table */
	size_t offset;
	size_t size;    /* in an array, "name.2" is the second and "name" is all of them */
	double initial; /* NaN: it also takes the word "auto" */
	struct range range;
	const char *const *words; /* instead of a range. The value is the word's index */
	bool fixed;               /* once the bus runs */
};

#define KNOB(type, member, text, ...)                                                              \
	{                                                                                          \
		.name = (text), .offset = offsetof(type, member),                                  \
		.size = sizeof(((type *)0)->member), __VA_ARGS__                                   \
	}

#define WORDS(...) .words = ((const char *const[]){ __VA_ARGS__, NULL })

void knobs_initialise(const struct knob *knobs, void *owner);

/* Ignores a ".2" at the name's end. NULL if there is none. */
const struct knob *knob_find(const struct knob *knobs, const char *name);

MUST_CHECK int knob_set(const struct knob *knob, void *owner, const char *name, const char *text);
