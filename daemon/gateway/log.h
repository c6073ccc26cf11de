/* The log, on standard error, which systemd takes into the journal. Any thread may log. */
#pragma once

#include <syslog.h>

#include "base/macros.h"

PRINTF_LIKE(2) void log_line(int priority, const char *format, ...);

/* Logs a line and gives the error. */
#define log_error(error, ...) (log_line(LOG_ERR, __VA_ARGS__), (error))

/* Ends the program, for systemd to start it again. */
__attribute__((noreturn)) void out_of_memory(void);

/* Gives the pointer, or ends the program if it is NULL. */
__attribute__((returns_nonnull)) void *allocated(void *pointer);
