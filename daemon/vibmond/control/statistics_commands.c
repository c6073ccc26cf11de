/* Latching and resetting the statistics of a point, a group, or everything. */
#include "control/commands.h"

typedef void (*statistics_action)(struct group *group, size_t point);

static int act_on_point(const struct request *request, struct group *group, const char *point,
			statistics_action action)
{
	for (size_t i = 0; i < group->point_count; i++) {
		if (strcmp(group->plan->points[i].name, point) == 0) {
			action(group, i);
			return 0;
		}
	}
	return refuse(request->reply, -ENXIO, "%s has no point %s", group->plan->name, point);
}

static int act(const struct request *request, statistics_action action, const char *done)
{
	const struct setup *setup = &request->monitor->setup;
	char *point = request->arguments[0];
	bool is_all = strcmp(point, "*") == 0;

	snprintf(request->reply, SOURCE_REPLY_SIZE, "%s %s", done, is_all ? "every point" : point);
	if (is_all) {
		for (size_t i = 0; i < setup->plan.group_count; i++)
			action(setup->groups[i], ALL_POINTS);
		return 0;
	}

	const char *name = strsep(&point, ".");
	struct group *group = setup_find_group(setup, name);

	if (!group)
		return refuse(request->reply, -ENXIO, "there is no group %s", name);
	if (point)
		return act_on_point(request, group, point, action);
	action(group, ALL_POINTS);
	return 0;
}

int command_latch(const struct request *request)
{
	return act(request, group_latch, "latched the interval of");
}

static void drop_held_peaks(const struct setup *setup, const char *target)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->meter_count; i++) {
		if (strcmp(target, "*") == 0 || strcmp(target, config->meters[i].name) == 0)
			setup->protection.meters[i]->wants_drop = true;
	}
}

int command_reset(const struct request *request)
{
	int result = act(request, group_reset, "reset the statistics of");

	if (result < 0)
		return result;

	/* The target has lost its point by now. */
	drop_held_peaks(&request->monitor->setup, request->arguments[0]);
	store_save_soon(request->monitor->store);
	return 0;
}
