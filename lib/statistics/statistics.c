#include "statistics/statistics.h"

#include <assert.h>
#include <string.h>

#include "statistics/default_edges.h"

/* Ten cycles of 0.3 s must make up 3 s, although neither a float nor their sum is exact. */
#define DELAY_ROUNDING 2e-7

static void open_interval(struct statistics *statistics, int64_t now_ns)
{
	statistics->open_start_ns = now_ns;
	statistics->open_cycles = 0;
	statistics->open_valid_cycles = 0;
	statistics->open_min = NAN;
	statistics->open_max = NAN;
}

void statistics_init(struct statistics *statistics, const struct point_description *point,
		     const double *edges, size_t edge_count, double delay_s, bool simulated,
		     int64_t now_ns)
{
	struct vibmon_statistics *shown = &statistics->shown;

	if (edge_count == 0)
		edge_count = default_edges(point, &edges);
	assert(edge_count < VIBMON_MAX_BINS);

	memset(statistics, 0, sizeof(*statistics));
	shown->flags = simulated ? VIBMON_SIMULATED : 0;
	shown->bin_count = (uint32_t)edge_count + 1;
	shown->delay_s = (float)delay_s;
	for (size_t i = 0; i < edge_count; i++)
		shown->edges[i] = (float)edges[i];
	shown->interval_min = NAN;
	shown->interval_max = NAN;
	open_interval(statistics, now_ns);
	statistics_reset(statistics, now_ns);
}

static void add_to_extremes(struct vibmon_statistics *shown, float value, int64_t timestamp_ns)
{
	if (isnan(shown->min) || value < shown->min) {
		shown->min = value;
		shown->min_timestamp_ns = timestamp_ns;
	}
	if (isnan(shown->max) || value > shown->max) {
		shown->max = value;
		shown->max_timestamp_ns = timestamp_ns;
	}
}

static int32_t bin_of(const struct vibmon_statistics *shown, float value)
{
	uint32_t bin = 0;

	while (bin + 1 < shown->bin_count && value >= shown->edges[bin])
		bin++;
	return (int32_t)bin;
}

static void add_to_histogram(struct statistics *statistics, float value, double duration_s)
{
	struct vibmon_statistics *shown = &statistics->shown;
	int32_t bin = bin_of(shown, value);

	shown->seconds[bin] += duration_s;
	if (bin != statistics->current_bin) {
		statistics->current_bin = bin;
		statistics->current_s = 0;
	}
	statistics->current_s += duration_s;
	if (bin != statistics->entered_bin &&
	    statistics->current_s >= shown->delay_s * (1 - DELAY_ROUNDING)) {
		statistics->entered_bin = bin;
		shown->entries[bin]++;
	}
}

void statistics_add(struct statistics *statistics, struct reading reading, double duration_s,
		    int64_t timestamp_ns)
{
	statistics->open_cycles++;
	if (!isfinite(reading.value) || reading.flags & (VIBMON_INVALID | VIBMON_CLIPPED))
		return;

	statistics->open_valid_cycles++;
	statistics->open_min = fminf(statistics->open_min, reading.value);
	statistics->open_max = fmaxf(statistics->open_max, reading.value);
	add_to_extremes(&statistics->shown, reading.value, timestamp_ns);
	add_to_histogram(statistics, reading.value, duration_s);
}

void statistics_latch(struct statistics *statistics, int64_t now_ns)
{
	struct vibmon_statistics *shown = &statistics->shown;

	shown->interval_start_ns = statistics->open_start_ns;
	shown->interval_end_ns = now_ns;
	shown->interval_cycles = statistics->open_cycles;
	shown->interval_valid_cycles = statistics->open_valid_cycles;
	shown->interval_min = statistics->open_min;
	shown->interval_max = statistics->open_max;
	open_interval(statistics, now_ns);
}

void statistics_reset(struct statistics *statistics, int64_t now_ns)
{
	struct vibmon_statistics *shown = &statistics->shown;

	shown->since_ns = now_ns;
	shown->min = NAN;
	shown->max = NAN;
	shown->min_timestamp_ns = 0;
	shown->max_timestamp_ns = 0;
	memset(shown->seconds, 0, sizeof(shown->seconds));
	memset(shown->entries, 0, sizeof(shown->entries));
	statistics->entered_bin = -1;
	statistics->current_bin = -1;
	statistics->current_s = 0;
}
