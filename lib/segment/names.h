/* The words for flags and alarms' states, which the daemon and its clients share. */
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

static inline const char *flag_name(uint32_t flag)
{
	static const struct {
		uint32_t flag;
		const char *name;
	} flag_names[] = {
		{ VIBMON_FILLING, "filling" },
		{ VIBMON_SETTLING, "settling" },
		{ VIBMON_BROKEN_WIRE, "broken_wire" },
		{ VIBMON_NO_DATA, "no_data" },
		{ VIBMON_GAP, "gap" },
		{ VIBMON_UNAVAILABLE, "unavailable" },
		{ VIBMON_CLIPPED, "clipped" },
		{ VIBMON_BAND_LIMITED, "band_limited" },
		{ VIBMON_SHORT, "short" },
		{ VIBMON_SPEED_CHANGING, "speed_changing" },
		{ VIBMON_SIMULATED, "simulated" },
		{ VIBMON_STALE, "stale" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(flag_names); i++) {
		if (flag_names[i].flag == flag)
			return flag_names[i].name;
	}
	return NULL;
}

/* Takes the flag that matters most out of `flags`, which is not 0, and gives its name. */
static inline const char *take_flag_name(uint32_t *flags)
{
	/* A window that fills is often only the consequence of another flag. */
	uint32_t causes = *flags & VIBMON_INVALID & ~VIBMON_FILLING;
	uint32_t candidates = causes ? causes : *flags;
	uint32_t flag = *flags & VIBMON_STALE ? VIBMON_STALE : candidates & -candidates;
	const char *name = flag_name(flag);

	*flags &= ~flag;
	return name ? name : "unknown";
}
