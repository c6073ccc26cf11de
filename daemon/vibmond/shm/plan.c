#include "shm/plan.h"

#include <errno.h>
#include <string.h>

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
		.analysis = &channel->analysis,
		.source_name = channel->source->name,
		.points = points,
		.point_count = count,
		.cycle_s = channel->analysis.cycle_s,
		.waveform_length = (size_t)channel->analysis.waveform_length,
		.has_bearing = machine_has_bearing(&channel->analysis.machine),
		.simulated = channel->source->type->simulated,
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
		.source_name = source->name,
		.points = memcpy(points, described, count * sizeof(*points)),
		.point_count = count,
		.cycle_s = FASTEST_DEVICE_CYCLE_S,
		.simulated = source->type->simulated,
	};
	return 0;
}

static int plan_one_point(struct plan *plan, struct group_plan group,
			  struct point_description point)
{
	group.points = malloc(sizeof(point));
	if (!group.points)
		return -ENOMEM;
	group.points[0] = point;
	group.point_count = 1;
	plan->groups[plan->group_count++] = group;
	return 0;
}

static int plan_meter(struct plan *plan, const struct meter_config *meter)
{
	const struct source_config *source = meter->channels[0]->source;
	const struct group_plan group = {
		.name = meter->name,
		.label = meter->label,
		.kind = "meter",
		.source_name = source->name,
		.cycle_s = FASTEST_METER_FRAME_S,
		.simulated = source->type->simulated,
	};

	return plan_one_point(plan, group, meter_point(&meter->settings));
}

static int plan_output(struct plan *plan, const struct output_config *output)
{
	const struct group_plan group = {
		.name = output->name,
		.label = output->label,
		.kind = "output",
		.source_name = "",
		.cycle_s = FASTEST_METER_FRAME_S,
		.simulated = output->simulated,
	};

	return plan_one_point(plan, group, output_point(output));
}

int plan_init(struct plan *plan, struct config *config)
{
	size_t most = config->channel_count + config->source_count + config->meter_count +
		      config->output_count;
	int result = 0;

	*plan = (struct plan){ config_ref(config), calloc(most + 1, sizeof(*plan->groups)) };
	if (!plan->groups)
		return -ENOMEM;
	for (size_t i = 0; result == 0 && i < config->channel_count; i++)
		result = plan_channel(plan, &config->channels[i]);
	for (size_t i = 0; result == 0 && i < config->source_count; i++)
		result = plan_device(plan, &config->sources[i]);
	plan->first_meter = plan->group_count;
	for (size_t i = 0; result == 0 && i < config->meter_count; i++)
		result = plan_meter(plan, &config->meters[i]);
	plan->first_output = plan->group_count;
	for (size_t i = 0; result == 0 && i < config->output_count; i++)
		result = plan_output(plan, &config->outputs[i]);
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
