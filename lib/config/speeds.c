#include "config/names.h"
#include "config/sections.h"

#define SPEED(kind, key, member, ...) SETTING(kind, key, struct speed_config, member, __VA_ARGS__)

const struct setting speed_settings[] = {
	SETTING_OWN_NAME(struct speed_config),
	SETTING_LABEL(struct speed_config),
	SPEED(NUMBER, "rpm", rpm, .fallback = NAN, .max = MAX_RPM, .unit = "rpm"),
	SPEED(NUMBER, "timeout", timeout_s, .max = 86400, .unit = "s"),
	SPEED(NAME, "follows", follows_name),
	SPEED(NUMBER, "ratio", ratio, .fallback = 1, .min = 1e-6, .max = 1e6),
	SPEED(NAME, "source", source_name),
	SPEED(TEXT, "input", input, .max_bytes = VIBMON_TEXT_SIZE - 1),
	SPEED(NUMBER, "pulses_per_revolution", pulses_per_revolution, .fallback = 1, .min = 0.001,
	      .max = 1e5),
	SPEED(NUMBER, "level", level, .fallback = 2500, .min = -1e6, .max = 1e6),
	SPEED(NUMBER, "hysteresis", hysteresis, .fallback = 100, .max = 1e6),
	SPEED(NUMBER, "min_rpm", min_rpm, .fallback = 30, .min = 0.01, .max = MAX_RPM,
	      .unit = "rpm"),
	{},
};

/* A speed has one origin, and a key of another would silently do nothing. */
static void check_origin(const struct speed_config *speed, struct config_report *report)
{
	static const char tachometer_only[] = "belongs to a tachometer; add source, or remove it";
	static const char client_only[] =
		"belongs to a speed that clients set; remove it, or else follows and source";
	bool follows = origin_is_written(report, &speed->follows_name);
	bool is_measured = origin_is_written(report, &speed->source_name);

	if (follows)
		refuse_if_given(
			report, &speed->source_name,
			"a speed follows another or has a tachometer; remove follows or source");
	else
		refuse_if_given(
			report, &speed->ratio,
			"belongs to a speed that follows another; add follows, or remove it");
	if (follows || is_measured) {
		refuse_if_given(report, &speed->rpm, client_only);
		refuse_if_given(report, &speed->timeout_s, client_only);
	}
	if (!is_measured) {
		refuse_if_given(report, &speed->input, tachometer_only);
		refuse_if_given(report, &speed->pulses_per_revolution, tachometer_only);
		refuse_if_given(report, &speed->level, tachometer_only);
		refuse_if_given(report, &speed->hysteresis, tachometer_only);
		refuse_if_given(report, &speed->min_rpm, tachometer_only);
	}
}

static void break_circle(struct speed_config *speed, size_t speed_count,
			 struct config_report *report)
{
	const struct speed_config *leader = speed->follows;

	for (size_t steps = 0; leader && leader != speed && steps < speed_count; steps++)
		leader = leader->follows;
	if (leader != speed)
		return;
	config_error(report, &speed->follows_name,
		     "\"%s\" leads back to \"%s\"; one speed of a chain must not follow any",
		     speed->follows_name, speed->name);
	speed->follows = NULL;
}

void speeds_check(struct config *config, struct config_report *report)
{
	struct names speeds = NAMES("speed", config->speeds, config->speed_count);
	struct names sources = NAMES("source", config->sources, config->source_count);

	names_check_unique(speeds, report);
	for (size_t i = 0; i < config->speed_count; i++) {
		struct speed_config *speed = &config->speeds[i];

		speed->follows = names_link(speeds, &speed->follows_name, report);
		speed->source = names_link(sources, &speed->source_name, report);
		source_check_input(report, &speed->input);
		check_origin(speed, report);
	}
	for (size_t i = 0; i < config->speed_count; i++)
		break_circle(&config->speeds[i], config->speed_count, report);
}
