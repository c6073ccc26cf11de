#pragma once

#include <math.h>

#include "segment/layout.h"

#define REMOVED_ITEM ((struct frame_item){ NAN, VIBMON_UNAVAILABLE })
#define UNREADABLE_ITEM ((struct frame_item){ NAN, VIBMON_NO_DATA | VIBMON_STALE })

/* Hands a value to the caller. One who does not take the flags must not get a stale number. */
static inline float give_value(struct frame_item item, uint32_t *flags)
{
	/* The daemon keeps this rule, so only a damaged record breaks it. */
	if (isnan(item.value) != ((item.flags & VIBMON_INVALID) != 0))
		item = UNREADABLE_ITEM;
	if (flags)
		*flags = item.flags;
	else if (item.flags & VIBMON_STALE)
		return NAN;
	return item.value;
}
