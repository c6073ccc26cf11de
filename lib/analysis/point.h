/* A point: the named value that everything after a channel or a device works on. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <vibmon.h>

#define STANDARD_GRAVITY_M_PER_S2 9.80665

struct point_description {
	const char *name;  /* within its group */
	const char *unit;  /* "" for a pure number */
	const char *label; /* "" without one */
};

struct reading {
	float value;
	uint32_t flags; /* enum vibmon_flag */
};

/* Keeps the rule that a value is NaN exactly when a flag gives the reason. */
static inline struct reading reading_make(double value, uint32_t flags)
{
	if (!(flags & VIBMON_INVALID) && !isfinite((float)value))
		flags |= VIBMON_UNAVAILABLE;
	return (struct reading){ flags & VIBMON_INVALID ? NAN : (float)value, flags };
}
