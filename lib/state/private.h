#pragma once

#include "state/records.h"
#include "state/state.h"

struct state {
	int64_t history; /* the wall clock when it started empty */
	struct operating_data operating_data;
	struct records records; /* everything else */
};

MUST_CHECK int state_new(struct state **ret);

/* Begins the key of what belongs to a point or a channel. */
static inline void put_owner(struct writer *key, const char *name, bool simulated)
{
	put_text(key, name);
	put_integer(key, simulated, 1);
}
