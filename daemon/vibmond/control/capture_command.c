#include "config/names.h"
#include "control/commands.h"

static int add_channel(const struct request *request, const char *name, struct capture_order *order)
{
	const struct setup *setup = &request->monitor->setup;
	const struct config *config = order->config;
	const struct channel_config *channel =
		names_find(NAMES("", config->channels, config->channel_count), name);

	if (!channel)
		return refuse(request->reply, -ENXIO, "there is no channel %s", name);
	if (channel->source->type->analyses)
		return refuse(request->reply, -ENODATA, "%s's device gives no samples", name);
	if (config->capture_quota_mb == 0)
		return refuse(request->reply, -EPERM,
			      "capture_quota is 0, which turns captures off");

	struct capture_channel added = tapes_channel(setup, channel);
	const struct group *first =
		order->channel_count > 0 ? order->channels[0].group : added.group;

	if (!added.tape)
		return refuse(request->reply, -ENODATA,
			      "%s is not recorded: add it to capture_channels, or give it an alarm",
			      name);
	if (strcmp(first->plan->source_name, added.group->plan->source_name) != 0)
		return refuse(request->reply, -EINVAL, "%s and %s have different sources",
			      first->plan->name, name);
	if (!source_is_running(setup_source(setup, channel->source)))
		return refuse(request->reply, -ENODEV, "%s is not running: see the status",
			      channel->source->name);
	order->channels[order->channel_count++] = added;
	return 0;
}

int command_capture(const struct request *request)
{
	struct monitor *monitor = request->monitor;
	struct capture_order order = { .config = monitor->setup.plan.config };
	char message[VIBMON_TEXT_SIZE];
	int result = 0;

	for (size_t i = 0; result == 0 && i < request->count; i++)
		result = add_channel(request, request->arguments[i], &order);
	if (result < 0)
		return result;
	result = recorder_start(&monitor->recorder, &order, message);
	if (result < 0)
		return refuse(request->reply, result, "%s", message);
	snprintf(request->reply, SOURCE_REPLY_SIZE, "%s/%s.wav", monitor->places->capture_folder,
		 message);
	return 0;
}
