/* Numbers, times and flags as people read them. */
#pragma once

#include <stdint.h>

#include "base/macros.h"

/* A short text that is passed by value, as in printf("%s", format_value(x).text). */
struct phrase {
	char text[256];
};

/* Appends, with the separator first unless the phrase is empty. */
PRINTF_LIKE(3)
void phrase_add(struct phrase *phrase, const char *separator, const char *format, ...);

/* Four significant digits, or "-" for NaN. */
struct phrase format_value(double value);

/* The fewest digits that read back as the same float. */
struct phrase format_exact(float value);

/* Such as "12.3 s", "5 min 3 s" and "2 d 4 h". */
struct phrase format_duration(double seconds);

/* Local date and time, or "-" for 0. */
struct phrase format_timestamp(int64_t timestamp_ns);

/* Their names with commas between them, those that matter most first. */
struct phrase format_flags(uint32_t flags);
