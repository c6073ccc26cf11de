/* The records of a point: one of extremes, and a histogram for each list of edges it has had. */
#include "state/private.h"

#define VALUE_ROOM sizeof(struct statistics)

static void put_point(struct writer *key, const char *point, const char *unit,
		      const struct vibmon_statistics *shown)
{
	put_owner(key, point, shown->flags & VIBMON_SIMULATED);
	put_text(key, unit);
}

static void put_edges(struct writer *key, const struct vibmon_statistics *shown)
{
	for (uint32_t i = 0; i + 1 < shown->bin_count; i++)
		put_float(key, shown->edges[i] == 0 ? 0 : shown->edges[i]); /* -0 is 0 */
}

static void put_extremes(struct writer *value, const struct statistics *statistics)
{
	const struct vibmon_statistics *shown = &statistics->shown;

	put_time(value, shown->since_ns);
	put_time(value, shown->min_timestamp_ns);
	put_time(value, shown->max_timestamp_ns);
	put_float(value, shown->min);
	put_float(value, shown->max);

	put_time(value, shown->interval_start_ns);
	put_time(value, shown->interval_end_ns);
	put_integer(value, shown->interval_cycles, 8);
	put_integer(value, shown->interval_valid_cycles, 8);
	put_float(value, shown->interval_min);
	put_float(value, shown->interval_max);

	put_time(value, statistics->open_start_ns);
	put_integer(value, statistics->open_cycles, 8);
	put_integer(value, statistics->open_valid_cycles, 8);
	put_float(value, statistics->open_min);
	put_float(value, statistics->open_max);
}

static bool take_extremes(struct reader value, struct statistics *statistics)
{
	struct vibmon_statistics *shown = &statistics->shown;

	shown->since_ns = take_time(&value);
	shown->min_timestamp_ns = take_time(&value);
	shown->max_timestamp_ns = take_time(&value);
	shown->min = take_float(&value);
	shown->max = take_float(&value);

	shown->interval_start_ns = take_time(&value);
	shown->interval_end_ns = take_time(&value);
	shown->interval_cycles = take_integer(&value, 8);
	shown->interval_valid_cycles = take_integer(&value, 8);
	shown->interval_min = take_float(&value);
	shown->interval_max = take_float(&value);

	statistics->open_start_ns = take_time(&value);
	statistics->open_cycles = take_integer(&value, 8);
	statistics->open_valid_cycles = take_integer(&value, 8);
	statistics->open_min = take_float(&value);
	statistics->open_max = take_float(&value);
	return !value.overrun;
}

static void put_histogram(struct writer *value, const struct statistics *statistics)
{
	const struct vibmon_statistics *shown = &statistics->shown;
	uint32_t used_bins = 0;

	for (uint32_t bin = 0; bin < shown->bin_count; bin++) {
		if (shown->seconds[bin] != 0 || shown->entries[bin] != 0)
			used_bins |= 1U << bin;
	}
	put_time(value, shown->since_ns);
	put_integer(value, (uint64_t)statistics->entered_bin + 1, 1);
	put_integer(value, used_bins, 4);
	for (uint32_t bin = 0; bin < shown->bin_count; bin++) {
		if (used_bins & 1U << bin) {
			put_double(value, shown->seconds[bin]);
			put_integer(value, shown->entries[bin], 8);
		}
	}
}

static bool take_histogram(struct reader value, struct statistics *statistics)
{
	struct vibmon_statistics *shown = &statistics->shown;

	/* One that was set aside before a reset must not bring back what the user cleared. */
	if (take_time(&value) != shown->since_ns)
		return false;
	statistics->entered_bin = (int32_t)take_integer(&value, 1) - 1;

	uint32_t used_bins = (uint32_t)take_integer(&value, 4);

	for (uint32_t bin = 0; bin < shown->bin_count; bin++) {
		if (used_bins & 1U << bin) {
			shown->seconds[bin] = take_double(&value);
			shown->entries[bin] = take_integer(&value, 8);
		}
	}
	return !value.overrun && statistics->entered_bin < (int32_t)shown->bin_count;
}

void state_restore_statistics(const struct state *state, const char *point, const char *unit,
			      struct statistics *statistics)
{
	struct writer key = WRITER_ON_STACK(KEY_ROOM);
	struct statistics stored = *statistics;

	put_point(&key, point, unit, &stored.shown);
	if (!take_extremes(records_get(&state->records, RECORD_EXTREMES, &key), &stored))
		return;
	*statistics = stored;

	put_edges(&key, &stored.shown);
	if (take_histogram(records_get(&state->records, RECORD_HISTOGRAM, &key), &stored))
		*statistics = stored;
}

int state_put_statistics(struct state *state, const char *point, const char *unit,
			 const struct statistics *statistics)
{
	struct writer key = WRITER_ON_STACK(KEY_ROOM);
	struct writer extremes = WRITER_ON_STACK(VALUE_ROOM);
	struct writer histogram = WRITER_ON_STACK(VALUE_ROOM);

	put_point(&key, point, unit, &statistics->shown);
	put_extremes(&extremes, statistics);

	int result = records_put(&state->records, RECORD_EXTREMES, &key, &extremes);

	if (result < 0)
		return result;
	put_edges(&key, &statistics->shown);
	put_histogram(&histogram, statistics);
	return records_put(&state->records, RECORD_HISTOGRAM, &key, &histogram);
}
