#include "trends/trends.h"

#include <search.h>
#include <string.h>
#include <sys/param.h>

#include "base/clock.h"
#include "log.h"

/* A row is normally ended by the first frame of the next. This ends that of a silent group. */
#define LONGEST_OPEN_S (FINEST_STEP_S + 1)

struct trend_settings {
	bool is_enabled;
	struct store_settings store;
};

/* The row of one point that is being summed up. */
struct tally {
	const struct vibmon_point *point;
	struct tally *next;
	struct series series;
	struct trend_row row;
	int64_t opened_ns; /* 0: the row is empty */
	uint64_t last_sequence;
};

struct trends {
	struct store *store;
	int64_t longest_open_ns;
	void *by_point; /* a tree of search.h */
	struct tally *tallies;
};

static const struct setting trend_settings[] = {
	SETTING(BOOL, "enabled", struct trend_settings, is_enabled, .fallback = true),
	SETTING(NUMBER, "max_size", struct trend_settings, store.max_size_mib, .fallback = 512,
		.min = 1, .max = 1048576, .unit = "MiB"),
	SETTING(NUMBER, "save_interval", struct trend_settings, store.save_interval_s,
		.fallback = 60, .min = 0.1, .max = 3600, .unit = "s"),
	{},
};

static int compare_points(const void *a, const void *b)
{
	uintptr_t first = (uintptr_t)((const struct tally *)a)->point;
	uintptr_t second = (uintptr_t)((const struct tally *)b)->point;

	return (first > second) - (first < second);
}

static struct tally *tally_of(struct trends *trends, const struct vibmon_point *point)
{
	const struct tally wanted = { .point = point, .next = trends->tallies };
	struct tally **found = tfind(&wanted, &trends->by_point, compare_points);

	if (found)
		return *found;
	trends->tallies = allocated(malloc(sizeof(wanted)));
	*trends->tallies = wanted;
	allocated(tsearch(trends->tallies, &trends->by_point, compare_points));
	return trends->tallies;
}

static void end_row(struct trends *trends, struct tally *tally)
{
	if (tally->opened_ns)
		store_add(trends->store, &tally->series, &tally->row);
	tally->opened_ns = 0;
}

static bool belongs(const struct tally *tally, const struct series *series, int64_t time_s)
{
	return tally->opened_ns && tally->row.time_s == time_s &&
	       tally->series.is_simulated == series->is_simulated &&
	       strcmp(tally->series.unit, series->unit) == 0;
}

static void add_value(struct trends *trends, struct tally *tally, int64_t time_s, float value,
		      uint32_t flags)
{
	const struct series series = { vibmon_point_name(tally->point),
				       vibmon_point_unit(tally->point), flags & VIBMON_SIMULATED };
	struct trend_row *row = &tally->row;

	if (!belongs(tally, &series, time_s)) {
		end_row(trends, tally);
		tally->series = series;
		tally->opened_ns = monotonic_ns();
		*row = (struct trend_row){ .time_s = time_s, .min = NAN, .max = NAN };
	}
	row->flags |= flags;
	if (!isfinite(value)) {
		row->invalid_count++;
		return;
	}
	row->min = fminf(row->min, value);
	row->max = fmaxf(row->max, value);
	row->sum += value;
	row->count++;
}

static void take_frame(void *sink, const struct vibmon_group *group,
		       const struct vibmon_frame *frame)
{
	struct trends *trends = sink;
	const uint64_t sequence = vibmon_frame_sequence(frame);
	const int64_t timestamp_ns = vibmon_frame_timestamp_ns(frame);
	const int64_t time_s = timestamp_ns / (FINEST_STEP_S * NS_PER_S) * FINEST_STEP_S;
	const struct vibmon_point *point;

	if (!trends->store || timestamp_ns <= 0)
		return;
	for (size_t i = 0; (point = vibmon_point_at(group, i)); i++) {
		struct tally *tally = tally_of(trends, point);
		uint32_t flags;
		float value = vibmon_frame_value(frame, point, &flags);

		/* A frame that was first seen late is still true of its own time. */
		if (!(flags & VIBMON_STALE) || sequence != tally->last_sequence)
			add_value(trends, tally, time_s, value, flags & ~VIBMON_STALE);
		tally->last_sequence = sequence;
	}
}

static void end_rows_opened_before(struct trends *trends, int64_t before_ns)
{
	for (struct tally *tally = trends->tallies; tally; tally = tally->next) {
		if (tally->opened_ns < before_ns)
			end_row(trends, tally);
	}
}

static void tick(void *sink, struct vibmon *client)
{
	struct trends *trends = sink;

	(void)client;
	end_rows_opened_before(trends, monotonic_ns() - trends->longest_open_ns);
}

static void close_trends(void *sink)
{
	struct trends *trends = sink;

	end_rows_opened_before(trends, INT64_MAX);
	store_close(trends->store);
	tdestroy(trends->by_point, free);
	free(trends);
}

static int open_trends(const struct options *options, const void *raw_settings, void **ret)
{
	const struct trend_settings *settings = raw_settings;
	struct store *store = NULL;

	if (settings->is_enabled) {
		int result = store_open(options->state_folder, options->instance, &settings->store,
					&store);

		if (result < 0)
			return result;
	}

	struct trends *trends = allocated(calloc(1, sizeof(*trends)));

	trends->store = store;
	trends->longest_open_ns = ns_from_s(MIN(LONGEST_OPEN_S, settings->store.save_interval_s));
	*ret = trends;
	return 0;
}

const struct sink_type trends_sink = {
	.name = "trends",
	.settings = trend_settings,
	.settings_size = sizeof(struct trend_settings),
	.is_on_by_default = true,
	.open = open_trends,
	.close = close_trends,
	.frame = take_frame,
	.tick = tick,
};

struct store *trends_store(const struct sinks *sinks)
{
	for (size_t i = 0; i < sinks->count; i++) {
		if (sinks->list[i].type == &trends_sink)
			return ((const struct trends *)sinks->list[i].state)->store;
	}
	return NULL;
}
