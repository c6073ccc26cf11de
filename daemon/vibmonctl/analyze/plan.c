#include "analyze/plan.h"

#include <string.h>

#include "output/message.h"
#include "output/terminal.h"

static double configured_rpm(const struct speed_config *speed)
{
	double ratio = 1;

	for (; speed && speed->follows; speed = speed->follows)
		ratio *= speed->ratio;
	return speed && !speed->source ? ratio * speed->rpm : NAN;
}

static void apply_config(const struct channel_config *config, struct planned_channel *channel)
{
	snprintf(channel->name, sizeof(channel->name), "%s", config->name);
	channel->label = config->label;
	channel->column = config->input ? column_index(config->input) : 0;
	channel->sensitivity_mv_per_g = config->sensitivity_mv_per_g;
	channel->shaft_hz = configured_rpm(config->speed) / 60;
	channel->machine_group = config->machine_group;
	channel->support = config->support;
	channel->references = config->references;
	channel->settings = config->analysis;
}

static void apply_options(const struct call *call, struct planned_channel *channel)
{
	struct channel_settings *settings = &channel->settings;

	channel->sensitivity_mv_per_g =
		option_or(call, ANALYZE_SENSITIVITY, channel->sensitivity_mv_per_g);
	channel->shaft_hz = option_or(call, ANALYZE_RPM, channel->shaft_hz * 60) / 60;
	settings->max_frequency_hz =
		option_or(call, ANALYZE_MAX_FREQUENCY, settings->max_frequency_hz);
	settings->envelope_max_frequency_hz = option_or(call, ANALYZE_ENVELOPE_MAX_FREQUENCY,
							settings->envelope_max_frequency_hz);
	settings->highpass_hz = option_or(call, ANALYZE_HIGHPASS, settings->highpass_hz);
}

struct planned_channel plan_channel(const struct plan *plan, size_t index)
{
	struct planned_channel channel = {
		.label = "",
		.column = index,
		.sensitivity_mv_per_g = DEFAULT_SENSITIVITY_MV_PER_G,
		.shaft_hz = NAN,
		.references = NO_REFERENCES,
		.settings = channel_defaults,
	};

	snprintf(channel.name, sizeof(channel.name), "ch%zu", index + 1);
	if (plan->config)
		apply_config(&plan->config->channels[index], &channel);
	if (plan->column_count > 0)
		channel.column = index;
	apply_options(plan->call, &channel);
	if (plan->call->options[ANALYZE_BEARING_ORDERS].given)
		channel.settings.machine.bearing = plan->bearing;
	if (plan->zone_limits_mm_per_s) {
		channel.machine_group = plan->call->options[ANALYZE_MACHINE_GROUP].text;
		channel.support = (int)option_or(plan->call, ANALYZE_SUPPORT, SUPPORT_RIGID);
		memcpy(channel.settings.zone_limits_mm_per_s, plan->zone_limits_mm_per_s,
		       sizeof(channel.settings.zone_limits_mm_per_s));
		channel.settings.has_speed |= !isnan(channel.shaft_hz);
	}
	return channel;
}

size_t plan_channel_count(const struct plan *plan, size_t file_columns)
{
	if (plan->column_count > 0)
		return plan->column_count;
	return plan->config ? plan->config->channel_count : file_columns;
}

static void print_config_message(bool is_error, const char *message, void *userdata)
{
	(void)is_error;
	(void)userdata;
	notice("%s", message);
}

static int check_room_for_bearing(const struct plan *plan, const struct channel_config *channel)
{
	struct channel_settings settings = channel->analysis;

	settings.machine.bearing = plan->bearing;
	for (size_t i = 0; i < settings.band_count; i++) {
		if (channel_has_fault_point(&settings, settings.bands[i].name))
			return fail("%s already has a band %s; rename it, or leave out "
				    "--bearing-orders",
				    channel->name, settings.bands[i].name);
	}
	return EXIT_SUCCESS;
}

static int check_channel(const struct plan *plan, const struct channel_config *channel)
{
	const struct option_value *options = plan->call->options;

	if (plan->column_count == 0 && channel->input && column_index(channel->input) < 0)
		return fail("%s reads the input \"%s\", which is not a column's number; give "
			    "each channel's column with --columns",
			    channel->name, channel->input);
	for (size_t i = 0; i < channel->analysis.band_count && plan->zone_limits_mm_per_s; i++) {
		if (strcmp(channel->analysis.bands[i].name, ZONE_POINT) == 0)
			return fail(
				"%s already has a band %s; rename it, or leave out --machine-group",
				channel->name, ZONE_POINT);
	}
	if (channel->speed && isnan(configured_rpm(channel->speed)) && !options[ANALYZE_RPM].given)
		notice("%s: the speed %s has no fixed value; give it with --rpm", channel->name,
		       channel->speed->name);
	return options[ANALYZE_BEARING_ORDERS].given ? check_room_for_bearing(plan, channel)
						     : EXIT_SUCCESS;
}

static int load_config(const char *path, struct plan *plan)
{
	if (config_load(path, NULL, print_config_message, NULL, &plan->config) < 0)
		return fail("cannot use the configuration %s", path);
	if (plan->config->channel_count == 0)
		return fail("%s has no channels; add one, or leave out --config", path);
	if (plan->column_count > plan->config->channel_count)
		return usage_error("--columns names %zu columns, but %s has channels for only %zu",
				   plan->column_count, path, plan->config->channel_count);

	for (size_t i = 0; i < plan_channel_count(plan, 0); i++) {
		if (check_channel(plan, &plan->config->channels[i]) != EXIT_SUCCESS)
			return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}

static int choose_zones(struct plan *plan)
{
	const struct option_value *group = &plan->call->options[ANALYZE_MACHINE_GROUP];
	const struct option_value *support = &plan->call->options[ANALYZE_SUPPORT];

	if (!group->given)
		return support->given ? usage_error("--support needs --machine-group")
				      : EXIT_SUCCESS;
	if (!support->given && zone_limits(group->text, SUPPORT_FLEXIBLE))
		return usage_error("--machine-group %s needs --support rigid or flexible",
				   group->text);
	plan->zone_limits_mm_per_s =
		zone_limits(group->text, support->given ? (int)support->number : SUPPORT_RIGID);
	if (!plan->zone_limits_mm_per_s)
		return usage_error("small machines have one set of zones; leave out --support");
	return EXIT_SUCCESS;
}

/* The ending keeps a forgotten name from costing the recording that follows the option. */
static int check_report(const struct call *call)
{
	const char *path = call->options[ANALYZE_REPORT].text;
	const char *ending = strrchr(path, '.');

	if (!ending || (strcasecmp(ending, ".html") != 0 && strcasecmp(ending, ".htm") != 0))
		return usage_error(
			"--report takes the name of the page to write, which ends in .html, "
			"not \"%s\"",
			path);
	if (call->argument_count > 1)
		return usage_error("--report is for one recording; run it for each");
	return EXIT_SUCCESS;
}

int plan_make(const struct call *call, struct plan *plan)
{
	const struct option_value *options = call->options;

	plan->call = call;

	int status = choose_zones(plan);

	if (status == EXIT_SUCCESS && options[ANALYZE_REPORT].given)
		status = check_report(call);
	if (status == EXIT_SUCCESS && options[ANALYZE_COLUMNS].given)
		status = parse_columns(options[ANALYZE_COLUMNS].text, plan);
	if (status == EXIT_SUCCESS && options[ANALYZE_BEARING_ORDERS].given)
		status = parse_bearing_orders(options[ANALYZE_BEARING_ORDERS].text, plan);
	if (status != EXIT_SUCCESS)
		return status;

	if (options[ANALYZE_CONFIG].given)
		return load_config(options[ANALYZE_CONFIG].text, plan);
	if (options[ANALYZE_BEARING_ORDERS].given && !options[ANALYZE_RPM].given)
		notice("the diagnosis needs the shaft's speed; give it with --rpm");
	return EXIT_SUCCESS;
}

void plan_clear(struct plan *plan)
{
	if (plan->config)
		config_unref(plan->config);
}
