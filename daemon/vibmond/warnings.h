/* What needs attention and does not stop the daemon: at most one of each kind. Main thread only. */
#pragma once

#include <vibmon.h>

#include "log.h"

enum warning_kind {
	WARNING_RELOAD,
	WARNING_SEGMENT,
	WARNING_STATE_LOAD,
	WARNING_STATE_SAVE,
	WARNING_CAPTURE,
	WARNING_PRIORITY,
	WARNING_AFFINITY,
	WARNING_MEMORY_LOCK,
	WARNING_KIND_COUNT,
};

struct warnings {
	struct vibmon_warning standing[WARNING_KIND_COUNT]; /* "" for none */
	struct log_budget budgets[WARNING_KIND_COUNT];
};

/* Also logs it, if it is news. */
PRINTF_LIKE(3)
void warning_set(struct warnings *warnings, enum warning_kind kind, const char *format, ...);
void warning_clear(struct warnings *warnings, enum warning_kind kind);

bool warnings_stand(const struct warnings *warnings);
