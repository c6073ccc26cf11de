/* Finding, connecting, driving and ending the meters, alarms and outputs of a setup. */
#include "part.h"
#include "setup.h"

struct meter_task *protection_find_meter(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->protection.meters, config->meters, config->meter_count, name);
}

struct guard *protection_find_guard(const struct setup *setup, const char *name)
{
	const struct config *config = setup_config(setup);

	return FIND_PART(setup->protection.guards, config->alarms, config->alarm_count, name);
}

void protection_configure(const struct setup *setup, const struct state *state)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->alarm_count; i++) {
		const struct alarm_config *alarm = &config->alarms[i];
		struct guard_links links = {
			.point = setup_find_point(setup, alarm->point),
			.speed = setup_speed_link(setup, alarm->speed),
		};

		links.is_on_meter = protection_find_meter(setup, links.point.group->plan->name);
		if (alarm->when)
			links.condition = setup_find_point(setup, alarm->when);
		guard_configure(setup->protection.guards[i], alarm, &links, state);
	}
}

void protection_start(const struct setup *setup)
{
	const struct config *config = setup_config(setup);

	for (size_t i = 0; i < config->source_count; i++)
		source_set_driven(setup->sources[i], config_output_on(config, &config->sources[i]));
	for (size_t i = 0; i < config->output_count; i++) {
		if (config->outputs[i].point)
			observer_move(&setup->protection.outputs[i]->watch,
				      setup_find_point(setup, config->outputs[i].point));
	}
	for (size_t i = 0; i < config->meter_count; i++) {
		const struct meter_config *meter = &config->meters[i];

		for (size_t axis = 0; axis < meter->channel_count; axis++)
			source_attach(setup_source(setup, meter->channels[0]->source),
				      &setup->protection.meters[i]->axes[axis].listener,
				      (struct speed_link){});
	}
}

void protection_stop(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);
	struct protection *protection = &setup->protection;

	for (size_t i = 0; protection->outputs && i < config->output_count; i++) {
		output_free(protection->outputs[i]);
		protection->outputs[i] = NULL;
	}
	for (size_t i = 0; protection->meters && i < config->meter_count; i++) {
		const struct meter_config *meter = &config->meters[i];
		struct meter_task *task = protection->meters[i];

		if (!task || task == protection_find_meter(other, meter->name))
			continue;
		for (size_t axis = 0; axis < meter->channel_count; axis++)
			source_detach(setup_source(setup, meter->channels[0]->source),
				      &task->axes[axis].listener);
		meter_task_free(task);
		protection->meters[i] = NULL;
	}
}

void protection_release(struct setup *setup, const struct setup *other)
{
	const struct config *config = setup_config(setup);
	struct protection *protection = &setup->protection;

	for (size_t i = 0; protection->guards && i < config->alarm_count; i++) {
		if (protection->guards[i] != protection_find_guard(other, config->alarms[i].name))
			guard_free(protection->guards[i]);
	}
	free(protection->meters);
	free(protection->guards);
	free(protection->outputs);
}

int protection_store(const struct setup *setup, struct state *state)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < setup_config(setup)->alarm_count; i++)
		result = guard_store(setup->protection.guards[i], state);
	return result;
}

void protection_drive_outputs(const struct setup *setup, double time_s)
{
	for (size_t i = 0; i < setup_config(setup)->output_count; i++)
		output_drive(setup->protection.outputs[i], time_s);
}

void protection_shut_outputs(const struct setup *setup, double time_s)
{
	for (size_t i = 0; i < setup_config(setup)->output_count; i++)
		output_shut(setup->protection.outputs[i], time_s);
}

void protection_tell_log(const struct setup *setup, const struct vibmon_alarm_event *events,
			 size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct guard *guard = protection_find_guard(setup, events[i].name);

		announce(guard ? &guard->announcer : &(struct announcer){}, &events[i]);
	}
	for (size_t i = 0; i < setup_config(setup)->alarm_count; i++)
		announce_untold(&setup->protection.guards[i]->announcer);
}
