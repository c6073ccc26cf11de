/* Makes the meters, alarms and outputs of a setup, or takes them from the running one. */
#include <errno.h>

#include "part.h"
#include "setup.h"

/* A channel that is kept has the same source, input and scale. */
static bool can_keep_meter(const struct setup *setup, const struct setup *running,
			   const struct meter_task *old, const struct meter_config *wanted)
{
	if (!old || !meter_config_equal(old->config, wanted))
		return false;
	for (size_t i = 0; i < wanted->channel_count; i++) {
		const char *name = wanted->channels[i]->name;

		if (setup_find_task(setup, name) != setup_find_task(running, name))
			return false;
	}
	return true;
}

static int add_meter(struct setup *setup, const struct setup *running, size_t index)
{
	struct config *config = setup->plan.config;
	const struct meter_config *wanted = &config->meters[index];
	struct meter_task *old = protection_find_meter(running, wanted->name);
	struct meter_task **meter = &setup->protection.meters[index];
	size_t place = setup->plan.first_meter + index;

	if (can_keep_meter(setup, running, old, wanted)) {
		*meter = old;
		setup->groups[place] = old->group;
		return 0;
	}
	setup->groups[place] = group_new(&setup->plan.groups[place]);
	if (setup->groups[place])
		*meter =
			meter_task_new(config, wanted, setup->groups[place], setup->services->pool);
	return *meter ? 0 : -ENOMEM;
}

static int add_guard(struct setup *setup, const struct setup *running, size_t index)
{
	const struct alarm_config *wanted = &setup->plan.config->alarms[index];
	struct guard *old = protection_find_guard(running, wanted->name);
	bool keeps = old && strcmp(old->config->point, wanted->point) == 0 &&
		     old->config->simulated == wanted->simulated;

	setup->protection.guards[index] = keeps ? old : guard_new(setup->services->alarm_log);
	return setup->protection.guards[index] ? 0 : -ENOMEM;
}

static struct output_term *add_terms(const struct setup *setup, struct output_term *term,
				     const struct alarm_names *list, enum vibmon_alarm_state least)
{
	for (size_t i = 0; i < list->count; i++)
		*term++ =
			(struct output_term){ protection_find_guard(setup, list->names[i]), least };
	return term;
}

/* An unchanged output keeps its group, so that a reload does not blank it for a moment. */
static struct group *group_for_output(const struct setup *running, const struct group_plan *plan,
				      const struct output_config *wanted)
{
	const struct config *config = setup_config(running);
	const struct output *old = FIND_PART(running->protection.outputs, config->outputs,
					     config->output_count, wanted->name);

	if (old && output_config_equal(old->config, wanted) &&
	    old->config->simulated == wanted->simulated)
		return old->group;
	return group_new(plan);
}

static int add_output(struct setup *setup, const struct setup *running, size_t index)
{
	const struct output_config *wanted = &setup->plan.config->outputs[index];
	size_t place = setup->plan.first_output + index;
	struct group *group = group_for_output(running, &setup->plan.groups[place], wanted);
	struct source *source = wanted->source ? setup_source(setup, wanted->source) : NULL;
	struct output *output = group ? output_new(wanted, group, source) : NULL;

	setup->groups[place] = group;
	setup->protection.outputs[index] = output;
	if (!output)
		return -ENOMEM;

	struct output_term *term = output->terms;

	term = add_terms(setup, term, &wanted->warnings, VIBMON_ALARM_WARNING);
	term = add_terms(setup, term, &wanted->alarms, VIBMON_ALARM_ALARM);
	add_terms(setup, term, &wanted->faults, VIBMON_ALARM_FAULT);
	return 0;
}

int protection_init(struct setup *setup, const struct setup *running)
{
	const struct config *config = setup->plan.config;
	struct protection *protection = &setup->protection;
	int result = 0;

	protection->meters = calloc(config->meter_count + 1, sizeof(struct meter_task *));
	protection->guards = calloc(config->alarm_count + 1, sizeof(struct guard *));
	protection->outputs = calloc(config->output_count + 1, sizeof(struct output *));
	if (!protection->meters || !protection->guards || !protection->outputs)
		return -ENOMEM;
	for (size_t i = 0; result == 0 && i < config->meter_count; i++)
		result = add_meter(setup, running, i);
	for (size_t i = 0; result == 0 && i < config->alarm_count; i++)
		result = add_guard(setup, running, i);
	for (size_t i = 0; result == 0 && i < config->output_count; i++)
		result = add_output(setup, running, i);
	return result;
}
