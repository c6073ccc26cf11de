/* The zones of ISO 10816: a channel's limits, and the alarm that they give it. */
#include <string.h>
#include <strings.h>

#include "config/names.h"
#include "config/points.h"
#include "config/sections.h"

static const struct machine_group {
	const char *name;
	double limits_mm_per_s[2][ZONE_LIMITS]; /* by enum support */
} machine_groups[] = {
	{ "1", { { 2.3, 4.5, 7.1 }, { 3.5, 7.1, 11.0 } } },
	{ "2", { { 1.4, 2.8, 4.5 }, { 2.3, 4.5, 7.1 } } },
	{ "small", { { 0.71, 1.8, 4.5 } } },
};

const double *zone_limits(const char *machine_group, enum support support)
{
	for (size_t i = 0; i < ARRAY_SIZE(machine_groups); i++) {
		const double *limits = machine_groups[i].limits_mm_per_s[support];

		if (strcasecmp(machine_group, machine_groups[i].name) == 0 && limits[0] > 0)
			return limits;
	}
	return NULL;
}

static void take_limits(struct channel_config *channel, const struct machine_group *group,
			struct config_report *report)
{
	bool has_flexible = group->limits_mm_per_s[SUPPORT_FLEXIBLE][0] > 0;

	if (has_flexible && !origin_is_written(report, &channel->support))
		config_error(report, &channel->machine_group,
			     "needs support = \"rigid\" or \"flexible\"");
	if (!has_flexible && channel->support == SUPPORT_FLEXIBLE)
		config_error(report, &channel->support,
			     "small machines have one set of zones; remove it");
	memcpy(channel->analysis.zone_limits_mm_per_s,
	       group->limits_mm_per_s[has_flexible ? channel->support : SUPPORT_RIGID],
	       sizeof(channel->analysis.zone_limits_mm_per_s));
	channel->analysis.has_speed = channel->speed_name != NULL;
}

void zones_check(struct channel_config *channel, struct config_report *report)
{
	const struct channel_settings *analysis = &channel->analysis;
	const struct band *namesake =
		names_find(NAMES("band", analysis->bands, analysis->band_count), ZONE_POINT);

	if (!channel->machine_group) {
		refuse_if_given(report, &channel->support, "needs machine_group");
		return;
	}
	if (channel->speed && channel->speed->rpm > 0 &&
	    channel->speed->rpm < 60 * analysis->iso_min_frequency_hz)
		config_warning(
			report, &channel->machine_group,
			"at %g rpm there is no zone, and its alarm is suspended; the least is "
			"600 rpm, or 120 with iso_min_frequency = 2",
			channel->speed->rpm);
	if (namesake)
		config_error(report, &namesake->name,
			     "\"%s\" is the channel's ISO 10816 zone; choose another name",
			     ZONE_POINT);
	for (size_t i = 0; i < ARRAY_SIZE(machine_groups); i++) {
		if (strcasecmp(channel->machine_group, machine_groups[i].name) == 0) {
			take_limits(channel, &machine_groups[i], report);
			return;
		}
	}
	config_error(report, &channel->machine_group,
		     "\"%s\" is not 1 (over 300 kW), 2 (15 to 300 kW) or \"small\" (up to 15 kW)",
		     channel->machine_group);
}

/* A warning from zone C on, and an alarm in zone D, while the zone is available. */
static void use_zones(struct alarm_config *alarm, const struct channel_config *channel)
{
	alarm->settings.warning = channel->analysis.zone_limits_mm_per_s[1];
	alarm->settings.alarm = channel->analysis.zone_limits_mm_per_s[2];
	if (channel->speed && !alarm->speed_name)
		alarm->min_rpm = fmax(alarm->min_rpm, 60 * channel->analysis.iso_min_frequency_hz);
}

void zones_set_limits(struct alarm_config *alarm, const struct channel_config *channel,
		      struct config_report *report)
{
	static const char from_zones[] = "comes from the zones; remove it";
	const char *dot = strchr(alarm->point, '.');

	refuse_if_given(report, &alarm->settings.warning, from_zones);
	refuse_if_given(report, &alarm->settings.alarm, from_zones);
	if (alarm->settings.direction != ALARM_ABOVE)
		config_error(report, &alarm->settings.direction, from_zones);
	if (channel && channel->machine_group && strcmp(dot, ".iso10816") == 0)
		use_zones(alarm, channel);
	else
		config_error(report, &alarm->settings.limits,
			     "zones are for the point iso10816 of a channel with a machine_group");
}

static bool has_zone_alarm(const struct config *config, const char *point)
{
	for (size_t i = 0; i < config->alarm_count; i++) {
		const struct alarm_config *alarm = &config->alarms[i];

		if (alarm->settings.limits == LIMITS_ZONES && strcmp(alarm->point, point) == 0)
			return true;
	}
	return false;
}

static struct alarm_config zone_alarm(const struct channel_config *channel, const char *point)
{
	struct alarm_config alarm = {};

	table_set_fallbacks(alarm_config_settings, &alarm);
	alarm.name = channel->name;
	alarm.label = channel->label;
	alarm.point = point;
	alarm_link_channels(&alarm, &(struct publisher){ .channel = channel });
	alarm.speed = channel->speed;
	alarm.shares_speed = channel->speed != NULL;
	alarm.settings.limits = LIMITS_ZONES;
	use_zones(&alarm, channel);
	return alarm;
}

void zones_add_alarms(struct config *config, struct arena *arena, struct config_report *report)
{
	struct names written = NAMES("alarm", config->alarms, config->alarm_count);
	size_t count = config->alarm_count;
	struct alarm_config *alarms =
		arena_allocate(arena, (count + config->channel_count) * sizeof(*alarms));

	for (size_t i = 0; alarms && i < config->channel_count; i++) {
		const struct channel_config *channel = &config->channels[i];
		const char *point = channel->machine_group
					    ? arena_print(arena, "%s.iso10816", channel->name)
					    : NULL;

		if (!point || has_zone_alarm(config, point))
			continue;

		const struct alarm_config *namesake = names_find(written, channel->name);

		if (namesake)
			config_error(
				report, &namesake->name,
				"\"%s\" is the alarm on that channel's zones; choose another name",
				channel->name);
		alarms[count++] = zone_alarm(channel, point);
	}
	if (!alarms)
		return;
	for (size_t i = 0; i < config->alarm_count; i++)
		alarms[i] = config->alarms[i];
	config->alarms = alarms;
	config->alarm_count = count;
}
