/* From the bytes that an editor saved to text. */
#pragma once

#include "config/report.h"

/*
 * Gives text with \n as its line end, from UTF-16 or from any encoding that includes ASCII, whose
 * other bytes stay as they are. NULL after an error, which is in the report. Free the result.
 */
char *encoding_decode(const void *bytes, size_t size, struct config_report *report);

/* The bytes of the first character, or 0 if it is not well-formed. */
size_t utf8_character_length(const char *text);
bool utf8_is_valid(const char *text);
