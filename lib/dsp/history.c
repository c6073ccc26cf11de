#include "dsp/history.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#define MAX_SPARE 8192

int history_init(struct history *history, size_t keep, size_t block)
{
	/* Spare room makes moves rarer. */
	size_t capacity = keep + MIN(keep / 2, MAX_SPARE) + block;
	float *memory = calloc(capacity + 2 * HISTORY_MARGIN, sizeof(float));

	if (!memory)
		return -ENOMEM;
	*history = (struct history){
		.samples = memory + HISTORY_MARGIN,
		.memory = memory,
		.keep = keep,
		.block = block,
		.capacity = capacity,
	};
	return 0;
}

void history_destroy(struct history *history)
{
	free(history->memory);
}

void history_restart(struct history *history, int64_t begin)
{
	history->run = (struct span){ begin, begin };
	history->oldest = begin;
}

static size_t used(const struct history *history)
{
	return (size_t)(history->run.end - history->oldest);
}

void history_make_room(struct history *history)
{
	if (used(history) + history->block <= history->capacity)
		return;
	memmove(history->samples, history->samples + used(history) - history->keep,
		history->keep * sizeof(float));
	history->oldest = history->run.end - (int64_t)history->keep;
}

float *history_append(struct history *history, size_t count)
{
	float *room = history->samples + used(history);

	assert(used(history) + count <= history->capacity);
	history->run.end += (int64_t)count;
	return room;
}

const float *history_read(const struct history *history, struct span span)
{
	assert(span.begin >= history->oldest && span.end <= history->run.end);
	return history->samples + (span.begin - history->oldest);
}
