/* The log: the journal under systemd, and else standard error. Only the main thread logs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <syslog.h>

#include "base/macros.h"

void log_open(void);
PRINTF_LIKE(2) void log_line(int priority, const char *format, ...);

/* Logs an error and returns it. */
PRINTF_LIKE(2) int log_error(int error, const char *format, ...);

/* Keeps something that may go wrong for years from flooding the log. Starts as zeros. */
struct log_budget {
	int64_t paid_until_ns;
};

/* True for a few lines at once, and then for one in five minutes. */
bool log_budget_take(struct log_budget *budget, int64_t now_ns);
