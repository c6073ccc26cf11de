#pragma once

#include <stdbool.h>
#include <string.h>
#include <vibmon.h>

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"
#define NAME_RULE "up to 31 ASCII letters, digits, _ and -"

static inline bool is_name(const char *text)
{
	size_t length = strspn(text, NAME_CHARACTERS);

	return length > 0 && length < VIBMON_NAME_SIZE && text[length] == '\0';
}
