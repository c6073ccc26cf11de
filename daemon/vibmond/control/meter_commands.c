/* Triggering, enabling and disabling a meter. Each applies from the samples that arrive next. */
#include "control/commands.h"

static struct meter_task *find_meter(const struct request *request)
{
	const char *name = request->arguments[0];
	struct meter_task *meter = protection_find_meter(&request->monitor->setup, name);

	if (!meter)
		refuse(request->reply, -ENXIO, "there is no meter %s", name);
	return meter;
}

int command_trigger(const struct request *request)
{
	struct meter_task *meter = find_meter(request);
	const char *name = request->arguments[0];

	if (!meter)
		return -ENXIO;
	if (meter->config->settings.mode != METER_TRIGGER)
		return refuse(request->reply, -EPERM,
			      "%s measures continuously; to trigger it, set mode = \"trigger\"",
			      name);
	if (!meter->is_enabled)
		return refuse(request->reply, -EPERM, "%s is disabled", name);
	meter->wants_trigger = true;
	snprintf(request->reply, SOURCE_REPLY_SIZE, "%s is triggered", name);
	return 0;
}

static int set_enabled(const struct request *request, bool is_enabled)
{
	struct meter_task *meter = find_meter(request);

	if (!meter)
		return -ENXIO;
	meter->is_enabled = is_enabled;
	snprintf(request->reply, SOURCE_REPLY_SIZE, "%s is %s", request->arguments[0],
		 is_enabled ? "enabled" : "disabled");
	return 0;
}

int command_enable(const struct request *request)
{
	return set_enabled(request, true);
}

int command_disable(const struct request *request)
{
	return set_enabled(request, false);
}
