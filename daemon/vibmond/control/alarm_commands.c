/* Acknowledging alarms and learning their baselines. */
#include "control/commands.h"

#define MIN_LEARN_S 0.01

static const char *outcome(struct guard *guard)
{
	struct vibmon_alarm status = {};

	guard_get_status(guard, &status);
	return status.state == VIBMON_ALARM_ALARM ? "; it stays until its value is back inside"
						  : "";
}

static bool acknowledge(struct guard *guard)
{
	bool was_latched = guard_acknowledge(guard);

	if (was_latched)
		log_line(LOG_NOTICE, "alarm %s was acknowledged", guard->config->name);
	return was_latched;
}

int command_acknowledge(const struct request *request)
{
	const struct setup *setup = &request->monitor->setup;
	const char *name = request->arguments[0];
	struct guard *guard = protection_find_guard(setup, name);
	size_t count = 0;

	if (strcmp(name, "*") == 0) {
		for (size_t i = 0; i < setup_config(setup)->alarm_count; i++)
			count += acknowledge(setup->protection.guards[i]);
		snprintf(request->reply, SOURCE_REPLY_SIZE, "alarms acknowledged: %zu", count);
	} else if (!guard) {
		return refuse(request->reply, -ENXIO, "there is no alarm %s", name);
	} else if (acknowledge(guard)) {
		snprintf(request->reply, SOURCE_REPLY_SIZE, "%s is acknowledged%s", name,
			 outcome(guard));
	} else {
		snprintf(request->reply, SOURCE_REPLY_SIZE, "%s has nothing to acknowledge", name);
	}
	monitor_attend_alarms(request->monitor);
	return 0;
}

/* An alarm's own name comes before that of a group. */
static bool is_meant(const struct guard *guard, const struct guard *named, const char *name)
{
	if (guard->config->settings.limits != LIMITS_BASELINE)
		return false;
	if (named && named->config->settings.limits == LIMITS_BASELINE)
		return guard == named;
	return strcmp(name, "*") == 0 || strcmp(name, guard->watch.group->plan->name) == 0;
}

int command_baseline(const struct request *request)
{
	const struct setup *setup = &request->monitor->setup;
	const char *name = request->arguments[0];
	const struct guard *named = protection_find_guard(setup, name);
	size_t count = 0;
	double seconds;

	if (!parse_number(request->arguments[1], &seconds) ||
	    !(seconds >= MIN_LEARN_S && seconds <= MAX_LEARN_S))
		return refuse(request->reply, -ERANGE, "%s is not a time from %g to %.0f s",
			      request->arguments[1], MIN_LEARN_S, MAX_LEARN_S);
	for (size_t i = 0; i < setup_config(setup)->alarm_count; i++) {
		if (is_meant(setup->protection.guards[i], named, name)) {
			guard_learn(setup->protection.guards[i], seconds);
			count++;
		}
	}
	if (count == 0 && strcmp(name, "*") == 0)
		return refuse(request->reply, -ENXIO, "no alarm has limits = \"baseline\"");
	if (count == 0)
		return refuse(
			request->reply, -ENXIO,
			"%s names no alarm with limits = \"baseline\", nor a group that has one",
			name);
	monitor_attend_alarms(request->monitor);
	snprintf(request->reply, SOURCE_REPLY_SIZE, "learning %zu baseline%s over the next %g s",
		 count, count == 1 ? "" : "s", seconds);
	return 0;
}
