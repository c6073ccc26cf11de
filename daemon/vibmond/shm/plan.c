#include "shm/plan.h"

#include <errno.h>
#include <string.h>

#include "acquisition/source.h"

#define FASTEST_DEVICE_CYCLE_S 0.02

static int plan_channel(struct plan *plan, const struct channel_config *channel)
{
	size_t count = channel_point_count(&channel->analysis);
	struct point_description *points = calloc(count, sizeof(*points));

	if (!points)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		points[i] = channel_point(&channel->analysis, i);

	plan->groups[plan->group_count++] = (struct group_plan){
		.name = channel->name,
		.label = channel->label,
		.kind = "channel",
		.source = channel->source,
		.points = points,
		.point_count = count,
		.cycle_s = channel->analysis.cycle_s,
		.waveform_length = (size_t)channel->analysis.waveform_length,
		.simulated = driver_of(channel->source)->simulated,
	};
	return 0;
}

static int plan_device(struct plan *plan, const struct source_config *source)
{
	const struct point_description *described = NULL;
	size_t count = source->type->points ? source->type->points(source, &described) : 0;

	if (count == 0)
		return 0;

	struct point_description *points = calloc(count, sizeof(*points));

	if (!points)
		return -ENOMEM;
	plan->groups[plan->group_count++] = (struct group_plan){
		.name = source->name,
		.label = source->label,
		.kind = "device",
		.source = source,
		.points = memcpy(points, described, count * sizeof(*points)),
		.point_count = count,
		.cycle_s = FASTEST_DEVICE_CYCLE_S,
		.simulated = driver_of(source)->simulated,
	};
	return 0;
}

int plan_init(struct plan *plan, struct config *config)
{
	size_t most = config->channel_count + config->source_count;
	int result = 0;

	*plan = (struct plan){ config_ref(config), calloc(most + 1, sizeof(*plan->groups)) };
	if (!plan->groups)
		return -ENOMEM;
	for (size_t i = 0; result == 0 && i < config->channel_count; i++)
		result = plan_channel(plan, &config->channels[i]);
	for (size_t i = 0; result == 0 && i < config->source_count; i++)
		result = plan_device(plan, &config->sources[i]);
	return result;
}

void plan_release(struct plan *plan)
{
	for (size_t i = 0; i < plan->group_count; i++)
		free(plan->groups[i].points);
	free(plan->groups);
	if (plan->config)
		config_unref(plan->config);
	*plan = (struct plan){};
}
