/* What commands, reloads and the state file do to a group's statistics. */
#include <stdio.h>

#include "base/clock.h"
#include "group.h"
#include "lock.h"

static void change(struct group *group, size_t point, void (*action)(struct statistics *, int64_t))
{
	HOLD(&group->lock);
	int64_t now_ns = clock_ns(CLOCK_REALTIME);

	for (size_t i = 0; i < group->point_count; i++) {
		if (point == ALL_POINTS || point == i)
			action(&group->statistics[i], now_ns);
	}
	rings_write_statistics(&group->rings, group->statistics);
}

void group_latch(struct group *group, size_t point)
{
	change(group, point, statistics_latch);
}

void group_reset(struct group *group, size_t point)
{
	change(group, point, statistics_reset);
}

static void full_name(const struct group *group, size_t point, char name[VIBMON_POINT_NAME_SIZE])
{
	snprintf(name, VIBMON_POINT_NAME_SIZE, "%s.%s", group->plan->name,
		 group->plan->points[point].name);
}

static const struct histogram_config *histogram_of(const struct config *config, const char *point)
{
	static const struct histogram_config standard = { .delay_s = DEFAULT_ENTRY_DELAY_S };

	for (size_t i = 0; i < config->histogram_count; i++) {
		if (strcmp(config->histograms[i].point, point) == 0)
			return &config->histograms[i];
	}
	return &standard;
}

static bool same_histogram(const struct vibmon_statistics *a, const struct vibmon_statistics *b)
{
	if (a->bin_count != b->bin_count || a->delay_s != b->delay_s)
		return false;
	for (size_t i = 0; i + 1 < a->bin_count; i++) {
		if (a->edges[i] != b->edges[i])
			return false;
	}
	return true;
}

static int restore_point(struct group *group, size_t index, const struct config *config,
			 struct state *state)
{
	const struct point_description *point = &group->plan->points[index];
	struct statistics *current = &group->statistics[index];
	struct statistics wanted;
	char name[VIBMON_POINT_NAME_SIZE];

	full_name(group, index, name);

	const struct histogram_config *histogram = histogram_of(config, name);

	statistics_init(&wanted, point, histogram->edges, histogram->edge_count, histogram->delay_s,
			group->plan->simulated, clock_ns(CLOCK_REALTIME));

	/* Held throughout, so that no frame falls between the old statistics and the new. */
	HOLD(&group->lock);

	if (same_histogram(&current->shown, &wanted.shown))
		return 0;
	if (current->shown.bin_count > 0) {
		int result = state_put_statistics(state, name, point->unit, current);

		if (result < 0)
			return result;
	}
	state_restore_statistics(state, name, point->unit, &wanted);
	*current = wanted;
	return 0;
}

int group_restore(struct group *group, const struct config *config, struct state *state)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < group->point_count; i++)
		result = restore_point(group, i, config, state);
	return result;
}

static struct statistics copy_statistics(struct group *group, size_t point)
{
	HOLD(&group->lock);

	return group->statistics[point];
}

int group_store(struct group *group, struct state *state)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < group->point_count; i++) {
		struct statistics statistics = copy_statistics(group, i);
		char name[VIBMON_POINT_NAME_SIZE];

		full_name(group, i, name);
		result =
			state_put_statistics(state, name, group->plan->points[i].unit, &statistics);
	}
	return result;
}
