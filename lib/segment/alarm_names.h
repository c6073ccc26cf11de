/* The words for an alarm's state, which the daemon's log and its clients share. */
#pragma once

#include <vibmon.h>

#include "base/macros.h"

static inline const char *alarm_state_name(uint32_t state)
{
	static const char *const names[] = {
		[VIBMON_ALARM_FAULT] = "fault",
		[VIBMON_ALARM_OK] = "ok",
		[VIBMON_ALARM_WARNING] = "warning",
		[VIBMON_ALARM_ALARM] = "alarm",
	};

	return state < ARRAY_SIZE(names) ? names[state] : NULL;
}
