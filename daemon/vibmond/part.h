#pragma once

#include "config/names.h"

/* Of parts that lie in the order of a list of named things, the one of that name, or NULL. */
#define FIND_PART(parts, items, count, name)                                                       \
	({                                                                                         \
		typeof(*(items)) const *found = names_find(NAMES("", items, count), name);         \
		found && (parts) ? (parts)[found - (items)] : NULL;                                \
	})
