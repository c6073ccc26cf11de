#include <errno.h>

#include "part.h"
#include "setup.h"

static struct tape *find_tape(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->tapes, config->channels, config->channel_count, name);
}

static bool can_keep(const struct setup *setup, const struct setup *running, const struct tape *old)
{
	const char *name = old->channel->name;

	return setup_find_task(setup, name) == setup_find_task(running, name) &&
	       old->owner->capture_before_s == setup->plan.config->capture_before_s;
}

int tapes_init(struct setup *setup, const struct setup *running)
{
	struct config *config = setup->plan.config;

	setup->tapes = calloc(config->channel_count + 1, sizeof(struct tape *));
	if (!setup->tapes)
		return -ENOMEM;
	for (size_t i = 0; i < config->channel_count; i++) {
		const struct channel_config *channel = &config->channels[i];
		struct tape *old = find_tape(running, channel->name);

		if (!channel_is_recorded(config, channel))
			continue;
		setup->tapes[i] =
			old && can_keep(setup, running, old) ? old : tape_new(config, channel);
		if (!setup->tapes[i])
			return -ENOMEM;
	}
	return 0;
}

void tapes_start(const struct setup *setup)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->channel_count; i++) {
		if (setup->tapes[i])
			source_attach(setup_source(setup, config->channels[i].source),
				      &setup->tapes[i]->listener, (struct speed_link){});
	}
}

void tapes_stop(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; setup->tapes && i < config->channel_count; i++) {
		struct tape *tape = setup->tapes[i];

		if (!tape || tape == find_tape(other, config->channels[i].name))
			continue;
		source_detach(setup_source(setup, config->channels[i].source), &tape->listener);
		recorder_release_tape(setup->services->recorder, tape);
		tape_free(tape);
		setup->tapes[i] = NULL;
	}
}

struct capture_channel tapes_channel(const struct setup *setup,
				     const struct channel_config *channel)
{
	size_t index = (size_t)(channel - setup->plan.config->channels);

	return (struct capture_channel){ setup->tapes[index], setup->groups[index] };
}

static bool is_latched(struct guard *guard)
{
	struct vibmon_alarm status = {};

	guard_get_status(guard, &status);
	return status.is_latched;
}

/* A latch needs a person to come again, but anything else may flutter for years. */
static bool is_worth_capturing(const struct setup *setup, struct guard *guard,
			       const struct vibmon_alarm_event *event)
{
	bool has_risen = event->state > VIBMON_ALARM_OK && event->state > event->previous_state;
	bool is_latch = event->state == VIBMON_ALARM_ALARM && is_latched(guard);

	if (!has_risen || recorder_has_capture_of(setup->services->recorder, event->name))
		return false;
	return is_latch || log_budget_take(&guard->capture_budget, monotonic_ns());
}

void tapes_capture_event(const struct setup *setup, const struct vibmon_alarm_event *event,
			 struct warnings *warnings)
{
	struct guard *guard = protection_find_guard(setup, event->name);
	struct capture_order order = { .event = event, .config = setup->plan.config };
	char message[VIBMON_TEXT_SIZE];

	for (size_t i = 0; guard && guard->config->capture && i < guard->config->channel_count;
	     i++) {
		order.channels[order.channel_count] =
			tapes_channel(setup, guard->config->channels[i]);
		order.channel_count += order.channels[order.channel_count].tape != NULL;
	}
	if (order.channel_count == 0 || !is_worth_capturing(setup, guard, event))
		return;
	order.source_time_s = group_source_time_s(guard->watch.group, event->time_s);
	if (recorder_start(setup->services->recorder, &order, message) < 0)
		warning_set(warnings, WARNING_CAPTURE, "alarm %s has no capture: %s", event->name,
			    message);
}
