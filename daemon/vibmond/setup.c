/* Finding the parts of a setup, starting them and ending them. */
#include "setup.h"

#include <stdio.h>

#include "base/clock.h"
#include "log.h"
#include "part.h"

#define STOP_SOURCES_NS (400 * NS_PER_MS)

struct source *setup_find_source(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->sources, config->sources, config->source_count, name);
}

struct speed *setup_find_speed(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->speeds, config->speeds, config->speed_count, name);
}

struct task *setup_find_task(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->tasks, config->channels, config->channel_count, name);
}

struct group *setup_find_group(const struct setup *setup, const char *name)
{
	return FIND_PART(setup->groups, setup->plan.groups, setup->plan.group_count, name);
}

struct point_place setup_find_point(const struct setup *setup, const char *name)
{
	const char *dot = strchr(name, '.');
	char group_name[VIBMON_NAME_SIZE];

	snprintf(group_name, sizeof(group_name), "%.*s", (int)(dot - name), name);

	struct point_place place = { setup_find_group(setup, group_name) };

	while (strcmp(place.group->plan->points[place.index].name, dot + 1) != 0)
		place.index++;
	return place;
}

struct speed_link setup_speed_link(const struct setup *setup, const struct speed_config *config)
{
	double ratio = 1;

	if (!config)
		return (struct speed_link){};
	for (; config->follows; config = config->follows)
		ratio *= config->ratio;
	return (struct speed_link){ setup->speeds[config - setup->plan.config->speeds], ratio };
}

void setup_start(const struct setup *setup)
{
	const struct config *config = setup_config(setup);

	protection_start(setup);
	tapes_start(setup);
	for (size_t i = 0; i < config->speed_count; i++) {
		if (config->speeds[i].source)
			source_attach(setup_source(setup, config->speeds[i].source),
				      &setup->speeds[i]->listener, (struct speed_link){});
	}
	for (size_t i = 0; i < config->channel_count; i++) {
		const struct channel_config *channel = &config->channels[i];

		source_attach(setup_source(setup, channel->source), &setup->tasks[i]->listener,
			      setup_speed_link(setup, channel->speed));
	}
	for (size_t i = 0; i < config->source_count; i++)
		source_run(setup->sources[i]);
}

static bool owns_source(const struct setup *setup, size_t index, const struct setup *other)
{
	const char *name = setup_config(setup)->sources[index].name;

	return setup->sources[index] && setup->sources[index] != setup_find_source(other, name);
}

static void free_sources(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);
	int64_t deadline_ns = monotonic_ns() + STOP_SOURCES_NS;

	for (size_t i = 0; i < config->source_count; i++) {
		if (!owns_source(setup, i, other))
			continue;
		if (!source_free(setup->sources[i], deadline_ns))
			log_line(LOG_NOTICE, "source %s does not stop: going on without it",
				 config->sources[i].name);
		setup->sources[i] = NULL;
	}
}

static void free_tasks(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->channel_count; i++) {
		struct task *task = setup->tasks[i];
		struct source *source = setup_source(setup, config->channels[i].source);

		if (!task || task == setup_find_task(other, config->channels[i].name))
			continue;
		source_detach(source, &task->listener);
		task_free(task);
		setup->tasks[i] = NULL;
	}
}

static void detach_tachometers(const struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->speed_count; i++) {
		const struct speed_config *speed = &config->speeds[i];

		if (speed->source && setup->speeds[i] &&
		    setup->speeds[i] != setup_find_speed(other, speed->name))
			source_detach(setup_source(setup, speed->source),
				      &setup->speeds[i]->listener);
	}
}

void setup_stop(struct setup *setup, const struct setup *other)
{
	if (!setup->sources)
		return;
	for (size_t i = 0; i < setup_config(setup)->source_count; i++) {
		if (owns_source(setup, i, other))
			source_stop(setup->sources[i]);
	}
	detach_tachometers(setup, other);
	protection_stop(setup, other);
	tapes_stop(setup, other);
	free_tasks(setup, other);
	free_sources(setup, other);
	free(setup->sources);
	setup->sources = NULL;
}

void setup_release(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);

	setup_stop(setup, other);
	protection_release(setup, other);
	for (size_t i = 0; setup->speeds && i < config->speed_count; i++) {
		if (setup->speeds[i] != setup_find_speed(other, config->speeds[i].name))
			speed_free(setup->speeds[i]);
	}
	for (size_t i = 0; setup->groups && i < setup->plan.group_count; i++) {
		if (setup->groups[i] != setup_find_group(other, setup->plan.groups[i].name))
			group_free(setup->groups[i]);
	}
	free(setup->speeds);
	free(setup->tasks);
	free(setup->tapes);
	free(setup->groups);
	plan_release(&setup->plan);
	*setup = (struct setup){};
}
