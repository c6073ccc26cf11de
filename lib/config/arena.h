/* Memory that is freed all at once. A failure is remembered, so that one check covers a load. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/macros.h"

struct arena {
	struct arena_block *newest;
	bool exhausted;
};

/* Zeroed. Both give NULL when memory runs out. */
void *arena_allocate(struct arena *arena, size_t size);
PRINTF_LIKE(2) const char *arena_print(struct arena *arena, const char *format, ...);

void arena_free(struct arena *arena);
