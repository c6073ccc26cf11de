/* The log: the journal under systemd, and else standard error. Only the main thread logs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <syslog.h>

#include "base/macros.h"

void log_open(void);
PRINTF_LIKE(2) void log_line(int priority, const char *format, ...);

/* The journal also gets the fields, each as "NAME=value". */
void log_fields(int priority, const char *message, const char *const *fields, size_t count);

/* Logs an error and returns it. */
PRINTF_LIKE(2) int log_error(int error, const char *format, ...);

/* Keeps something that may go wrong for years from flooding the log. Starts as zeros. */
struct log_budget {
	int64_t paid_until_ns;
	int64_t line_cost_ns; /* 0: five minutes */
};

/* True for a few lines at once, and then for one in each line's cost. */
bool log_budget_take(struct log_budget *budget, int64_t now_ns);
