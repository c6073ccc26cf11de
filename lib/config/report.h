/* The errors and warnings of one load, gathered so that they can be shown in the file's order. */
#pragma once

#include <stdarg.h>

#include "config/config.h"

#define REPORT_TEXT_SIZE 1024

struct config_report {
	const char *path;
	size_t error_count;
	bool exhausted; /* memory ran out */

	struct report_message *messages;
	size_t message_count;
	size_t unshown_count;

	struct origin *origins;
	size_t origin_count;
	size_t origin_capacity;
};

/* `line` is 0 for the file as a whole. `key` may be NULL. */
PRINTF_LIKE(4)
void report_error(struct config_report *report, unsigned line, const char *key, const char *format,
		  ...);
__attribute__((format(printf, 5, 0))) void report_add(struct config_report *report, bool is_error,
						      unsigned line, const char *key,
						      const char *format, va_list arguments);

/* Whether further errors are only counted, so that their text is not worth any work. */
bool report_is_full(const struct config_report *report);

/* Hands the messages over and frees the report. `handler` may be NULL. */
void report_finish(struct config_report *report, config_message_handler handler, void *userdata);

/* Adds to a list with commas, and cuts it when it is full. */
void report_append(char list[REPORT_TEXT_SIZE], const char *item);
