/* Which channels are recorded for captures. */
#include <string.h>

#include "config/names.h"
#include "config/sections.h"

void captures_check(const struct config *config, struct config_report *report)
{
	struct names channels = NAMES("channel", config->channels, config->channel_count);

	for (size_t i = 0; i < config->capture_channel_count; i++)
		channel_check_samples(names_link_item(channels, config->capture_channels[i],
						      &config->capture_channels, report),
				      &config->capture_channels, report);
}

static bool captures(const struct alarm_config *alarm, const struct channel_config *channel)
{
	for (size_t i = 0; alarm->capture && i < alarm->channel_count; i++)
		if (alarm->channels[i] == channel)
			return true;
	return false;
}

bool channel_is_recorded(const struct config *config, const struct channel_config *channel)
{
	if (config->capture_quota_mb == 0 || channel->source->type->analyses)
		return false;
	for (size_t i = 0; i < config->capture_channel_count; i++)
		if (strcmp(config->capture_channels[i], channel->name) == 0)
			return true;
	for (size_t i = 0; i < config->alarm_count; i++)
		if (captures(&config->alarms[i], channel))
			return true;
	return false;
}
