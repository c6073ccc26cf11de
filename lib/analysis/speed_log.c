#include "analysis/speed_log.h"

#include <math.h>
#include <stdbool.h>

static const struct speed_range no_speed = { NAN, NAN, NAN };

void speed_log_init(struct speed_log *log, int64_t length)
{
	log->brief_length = length / SPEED_LOG_RESOLUTION + 1;
	log->newest = 0;
	log->count = 1;
	log->entries[0] = (struct speed_entry){ 0, no_speed };
}

static size_t before(size_t index)
{
	return (index + SPEED_LOG_CAPACITY - 1) % SPEED_LOG_CAPACITY;
}

static struct speed_range combine(struct speed_range a, int64_t a_length, struct speed_range b,
				  int64_t b_length)
{
	double b_share = (double)b_length / (double)(a_length + b_length);

	return (struct speed_range){
		.mean_hz = a.mean_hz + b_share * (b.mean_hz - a.mean_hz),
		.min_hz = MIN(a.min_hz, b.min_hz),
		.max_hz = MAX(a.max_hz, b.max_hz),
	};
}

/* Of any two neighbours that stay apart one is not brief, which bounds their number. */
static bool merge_newest(struct speed_log *log, int64_t end)
{
	if (log->count < 2)
		return false;

	const struct speed_entry *newest = &log->entries[log->newest];
	struct speed_entry *previous = &log->entries[before(log->newest)];
	int64_t newest_length = end - newest->begin;
	int64_t previous_length = newest->begin - previous->begin;

	if (newest_length >= log->brief_length || previous_length >= log->brief_length)
		return false;
	previous->speed = combine(previous->speed, previous_length, newest->speed, newest_length);
	return true;
}

void speed_log_set(struct speed_log *log, int64_t position, double shaft_hz)
{
	const struct speed_entry *newest = &log->entries[log->newest];

	if (shaft_hz == newest->speed.mean_hz || (isnan(shaft_hz) && isnan(newest->speed.mean_hz)))
		return;
	if (position > newest->begin && !merge_newest(log, position)) {
		log->newest = (log->newest + 1) % SPEED_LOG_CAPACITY;
		log->count = MIN(log->count + 1, SPEED_LOG_CAPACITY);
	}
	log->entries[log->newest] =
		(struct speed_entry){ position, { shaft_hz, shaft_hz, shaft_hz } };
}

struct speed_range speed_log_over(const struct speed_log *log, struct span span)
{
	struct speed_range total = no_speed;
	int64_t covered = 0;
	size_t index = log->newest;

	for (size_t age = 0; age < log->count && span_length(span) > 0; age++) {
		const struct speed_entry *entry = &log->entries[index];
		int64_t length = span.end - MAX(entry->begin, span.begin);

		if (length > 0) {
			total = covered ? combine(total, covered, entry->speed, length)
					: entry->speed;
			covered += length;
			span.end -= length;
		}
		index = before(index);
	}
	return span_length(span) > 0 ? no_speed : total;
}
