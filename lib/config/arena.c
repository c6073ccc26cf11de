#include "config/arena.h"

#include <stdarg.h>
#include <stdio.h>

struct arena_block {
	struct arena_block *older;
	max_align_t bytes[];
};

void *arena_allocate(struct arena *arena, size_t size)
{
	struct arena_block *block = calloc(1, sizeof(*block) + size);

	if (!block) {
		arena->exhausted = true;
		return NULL;
	}
	block->older = arena->newest;
	arena->newest = block;
	return block->bytes;
}

const char *arena_print(struct arena *arena, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
	va_end(arguments);

	char *text = arena_allocate(arena, size);

	if (!text)
		return NULL;
	va_start(arguments, format);
	vsnprintf(text, size, format, arguments);
	va_end(arguments);
	return text;
}

void arena_free(struct arena *arena)
{
	while (arena->newest) {
		struct arena_block *block = arena->newest;

		arena->newest = block->older;
		free(block);
	}
}
