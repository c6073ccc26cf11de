/* Makes a setup: takes each part from the running one if it is unchanged, and else a new one. */
#include <errno.h>
#include <string.h>

#include "setup.h"

struct builder {
	struct setup *setup;
	struct config *config;
	const struct setup *running;
};

/* A device that analyses was told of its channels when it was opened. */
static bool has_same_channels(struct source *source, const struct config *config,
			      const struct source_config *wanted)
{
	size_t count = 0;

	for (size_t i = 0; i < config->channel_count; i++) {
		if (config->channels[i].source != wanted)
			continue;

		const struct channel_config *known = source_channel(source, count++);

		if (!known || !channel_config_equal(known, &config->channels[i]))
			return false;
	}
	return count == source_channel_count(source);
}

static bool can_keep_source(const struct builder *builder, struct source *source,
			    const struct source_config *wanted)
{
	if (!source || !source_config_equal(source_get_config(source), wanted))
		return false;
	return !wanted->type->analyses || has_same_channels(source, builder->config, wanted);
}

static bool is_source_kept(const struct builder *builder, const struct source_config *config)
{
	return setup_source(builder->setup, config) ==
	       setup_find_source(builder->running, config->name);
}

/* The place of the group of the device's own readings, or NULL. */
static struct group **device_group(const struct setup *setup, const struct source_config *source)
{
	for (size_t i = setup->plan.config->channel_count; i < setup->plan.first_meter; i++) {
		if (strcmp(setup->plan.groups[i].name, source->name) == 0)
			return &setup->groups[i];
	}
	return NULL;
}

static int add_source(const struct builder *builder, size_t index)
{
	struct setup *setup = builder->setup;
	const struct source_config *config = &builder->config->sources[index];
	struct source *old = setup_find_source(builder->running, config->name);
	struct group **group = device_group(setup, config);

	if (can_keep_source(builder, old, config)) {
		setup->sources[index] = old;
		if (group)
			*group = setup_find_group(builder->running, config->name);
		return 0;
	}
	if (group) {
		*group = group_new(&setup->plan.groups[group - setup->groups]);
		if (!*group)
			return -ENOMEM;
	}
	setup->sources[index] = source_new(builder->config, config, group ? *group : NULL);
	return setup->sources[index] ? 0 : -errno;
}

static int add_speed(const struct builder *builder, size_t index)
{
	const struct speed_config *config = &builder->config->speeds[index];
	struct speed *old = setup_find_speed(builder->running, config->name);
	bool keeps = old && speed_config_equal(old->config, config) &&
		     (!config->source || is_source_kept(builder, config->source));

	builder->setup->speeds[index] = keeps ? old : speed_new(builder->config, config);
	return builder->setup->speeds[index] ? 0 : -ENOMEM;
}

static int add_channel(const struct builder *builder, size_t index)
{
	struct setup *setup = builder->setup;
	const struct channel_config *config = &builder->config->channels[index];
	struct task *old = setup_find_task(builder->running, config->name);

	if (old && channel_config_equal(old->config, config) &&
	    is_source_kept(builder, config->source)) {
		setup->tasks[index] = old;
		setup->groups[index] = old->group;
		return 0;
	}
	setup->groups[index] = group_new(&setup->plan.groups[index]);
	if (setup->groups[index])
		setup->tasks[index] = task_new(builder->config, config, setup->groups[index],
					       setup->services->pool);
	return setup->tasks[index] ? 0 : -ENOMEM;
}

/* The sources come last: with them, a setup is known to have all its lists. */
static int make_lists(struct setup *setup, const struct config *config)
{
	setup->speeds = calloc(config->speed_count + 1, sizeof(struct speed *));
	setup->tasks = calloc(config->channel_count + 1, sizeof(struct task *));
	setup->groups = calloc(setup->plan.group_count + 1, sizeof(struct group *));
	if (setup->speeds && setup->tasks && setup->groups)
		setup->sources = calloc(config->source_count + 1, sizeof(struct source *));
	return setup->sources ? 0 : -ENOMEM;
}

int setup_init(struct setup *setup, struct config *config, const struct setup *running,
	       const struct services *services)
{
	const struct builder builder = { setup, config, running };

	*setup = (struct setup){ services };

	int result = plan_init(&setup->plan, config);

	if (result == 0)
		result = make_lists(setup, config);
	for (size_t i = 0; result == 0 && i < config->source_count; i++)
		result = add_source(&builder, i);
	for (size_t i = 0; result == 0 && i < config->speed_count; i++)
		result = add_speed(&builder, i);
	for (size_t i = 0; result == 0 && i < config->channel_count; i++)
		result = add_channel(&builder, i);
	if (result == 0)
		result = tapes_init(setup, running);
	return result < 0 ? result : protection_init(setup, running);
}
