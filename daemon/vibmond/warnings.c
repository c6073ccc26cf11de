#include "warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"

void warning_set(struct warnings *warnings, enum warning_kind kind, const char *format, ...)
{
	struct vibmon_warning warning = {};
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(warning.message, sizeof(warning.message), format, arguments);
	va_end(arguments);

	if (strcmp(warning.message, warnings->standing[kind].message) != 0 &&
	    log_budget_take(&warnings->budgets[kind], monotonic_ns()))
		log_line(LOG_WARNING, "%s", warning.message);
	warnings->standing[kind] = warning;
}

void warning_clear(struct warnings *warnings, enum warning_kind kind)
{
	const char *message = warnings->standing[kind].message;

	if (*message && log_budget_take(&warnings->budgets[kind], monotonic_ns()))
		log_line(LOG_INFO, "no longer so: %s", message);
	warnings->standing[kind] = (struct vibmon_warning){};
}

bool warnings_stand(const struct warnings *warnings)
{
	for (size_t kind = 0; kind < WARNING_KIND_COUNT; kind++) {
		if (warnings->standing[kind].message[0])
			return true;
	}
	return false;
}
