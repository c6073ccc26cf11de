#include <string.h>

#include "config/names.h"
#include "config/points.h"
#include "config/sections.h"

#define ALARM(kind, key, member, ...) SETTING(kind, key, struct alarm_config, member, __VA_ARGS__)
#define LEVEL(key, member, otherwise)                                                              \
	ALARM(NUMBER, key, member, .fallback = (otherwise), .min = -1e30, .max = 1e30)
#define TIME(key, member, ...) ALARM(NUMBER, key, member, .max = 86400, .unit = "s", __VA_ARGS__)

static const char *const directions[] = { [ALARM_ABOVE] = "above", [ALARM_BELOW] = "below", NULL };

static const char *const kinds_of_limits[] = {
	[LIMITS_ABSOLUTE] = "absolute",
	[LIMITS_BASELINE] = "baseline",
	[LIMITS_ZONES] = "zones",
	NULL,
};

const struct setting alarm_config_settings[] = {
	SETTING_OWN_NAME(struct alarm_config),
	SETTING_LABEL(struct alarm_config),
	SETTING_POINT("point", struct alarm_config, point, .required = true),
	ALARM(WORD, "direction", settings.direction, .words = directions),
	ALARM(WORD, "limits", settings.limits, .words = kinds_of_limits),
	LEVEL("warning", settings.warning, NAN),
	LEVEL("alarm", settings.alarm, NAN),
	ALARM(NUMBER, "hysteresis", settings.hysteresis, .fallback = NAN, .max = 1e30),
	TIME("delay", settings.delay_s),
	TIME("clear_after", settings.clear_after_s, .fallback = DEFAULT_CLEAR_AFTER_S),
	ALARM(BOOL, "latch", settings.latch, .fallback = true),
	ALARM(BOOL, "capture", capture, .fallback = true),
	ALARM(NUMBER, "learn", learn_s, .max = MAX_LEARN_S, .unit = "s"),
	ALARM(NAME, "speed", speed_name),
	ALARM(NUMBER, "min_rpm", min_rpm, .fallback = -INFINITY, .max = MAX_RPM, .unit = "rpm"),
	ALARM(NUMBER, "max_rpm", max_rpm, .fallback = INFINITY, .max = MAX_RPM, .unit = "rpm"),
	SETTING_POINT("when", struct alarm_config, when),
	LEVEL("when_above", when_above, -INFINITY),
	LEVEL("when_below", when_below, INFINITY),
	TIME("arm_delay", settings.arm_delay_s),
	{},
};

static void check_baseline_limit(const double *limit, struct config_report *report)
{
	if (*limit <= 0)
		config_error(report, limit, "%g is not a multiple of the baseline above 0", *limit);
}

static void check_limits(const struct alarm_config *alarm, struct config_report *report)
{
	const struct alarm_settings *settings = &alarm->settings;
	bool is_above = settings->direction == ALARM_ABOVE;
	double lowest = fmin(settings->warning, settings->alarm);

	if (!origin_is_written(report, &settings->warning) &&
	    !origin_is_written(report, &settings->alarm))
		config_error(report, &settings->alarm, "give a limit: warning, alarm or both");
	if (is_above ? settings->warning > settings->alarm : settings->warning < settings->alarm)
		config_error(
			report, &settings->warning,
			"%g lies beyond the alarm limit, %g; swap them, or set direction = \"%s\"",
			settings->warning, settings->alarm, is_above ? "below" : "above");
	if (is_above && lowest > 0 && settings->hysteresis >= lowest)
		config_warning(report, &settings->hysteresis,
			       "it has the limits' unit, so the value must fall to %g to be inside",
			       lowest - settings->hysteresis);
	if (settings->limits == LIMITS_BASELINE) {
		check_baseline_limit(&settings->warning, report);
		check_baseline_limit(&settings->alarm, report);
	}
}

static void link_speed(struct alarm_config *alarm, const struct config *config,
		       const struct publisher *publisher, struct config_report *report)
{
	const struct channel_config *channel = alarm->channels[0];
	const void *bound = isfinite(alarm->min_rpm) ? &alarm->min_rpm : &alarm->max_rpm;

	if (!isfinite(alarm->min_rpm) && !isfinite(alarm->max_rpm)) {
		refuse_if_given(report, &alarm->speed_name, "needs min_rpm, max_rpm or both");
		return;
	}
	if (alarm->min_rpm > alarm->max_rpm)
		config_error(report, bound, "%g rpm is above max_rpm", alarm->min_rpm);
	if (alarm->speed_name)
		alarm->speed = names_link(NAMES("speed", config->speeds, config->speed_count),
					  &alarm->speed_name, report);
	else if (channel && channel->speed_name)
		alarm->speed = channel->speed;
	else
		config_error(report, bound, "needs a speed, here or in the point's channel");
	alarm->shares_speed = publisher->channel && alarm->speed == publisher->channel->speed;
}

static void check_condition(const struct alarm_config *alarm, const struct config *config,
			    struct config_report *report)
{
	points_link_input(config, &alarm->when, report);
	if (!origin_is_written(report, &alarm->when)) {
		refuse_if_given(report, &alarm->when_above, "needs when, which names a point");
		refuse_if_given(report, &alarm->when_below, "needs when, which names a point");
	} else if (!isfinite(alarm->when_above) && !isfinite(alarm->when_below)) {
		config_error(report, &alarm->when, "needs when_above, when_below or both");
	} else if (alarm->when_above >= alarm->when_below) {
		config_error(report, &alarm->when_above, "%g is not below when_below, %g",
			     alarm->when_above, alarm->when_below);
	}
}

static void check_delay(const struct alarm_config *alarm, const struct meter_config *meter,
			struct config_report *report)
{
	double delay_s = alarm->settings.delay_s;

	if (!meter || meter->settings.measure != MEASURE_PEAK || delay_s == 0)
		return;
	if (meter->settings.length_samples == 0 && delay_s < 2 * meter->settings.length_s)
		config_warning(report, &alarm->settings.delay_s,
			       "one impact keeps this peak meter up for longer; to time an excess, "
			       "use measure = \"instant\"");
}

void alarm_link_channels(struct alarm_config *alarm, const struct publisher *publisher)
{
	alarm->simulated = publisher_is_simulated(publisher);
	if (publisher->channel)
		alarm->channels[alarm->channel_count++] = publisher->channel;
	for (size_t i = 0; publisher->meter && i < publisher->meter->channel_count; i++)
		alarm->channels[alarm->channel_count++] = publisher->meter->channels[i];
}

void alarms_check(struct config *config, struct config_report *report)
{
	names_check_unique(NAMES("alarm", config->alarms, config->alarm_count), report);
	for (size_t i = 0; i < config->alarm_count; i++) {
		struct alarm_config *alarm = &config->alarms[i];
		struct publisher publisher = points_link_input(config, &alarm->point, report);

		alarm_link_channels(alarm, &publisher);
		if (alarm->settings.limits == LIMITS_ZONES)
			zones_set_limits(alarm, publisher.channel, report);
		else
			check_limits(alarm, report);
		if (alarm->settings.limits != LIMITS_BASELINE)
			refuse_if_given(report, &alarm->learn_s,
					"belongs to limits = \"baseline\"");
		link_speed(alarm, config, &publisher, report);
		check_condition(alarm, config, report);
		check_delay(alarm, publisher.meter, report);
	}
}
