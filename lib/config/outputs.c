#include "config/names.h"
#include "config/points.h"
#include "config/sections.h"

#define NAMES_OF_ALARMS(key, names, count)                                                         \
	SETTING_ARRAY(STRINGS, key, struct output_config, names, count,                            \
		      .max_count = CONFIG_MAX_ALARMS)
#define END(key, member)                                                                           \
	SETTING(NUMBER, key, struct output_config, member, .min = -1e30, .max = 1e30)

const struct setting output_config_settings[] = {
	SETTING_OWN_NAME(struct output_config),
	SETTING_LABEL(struct output_config),
	NAMES_OF_ALARMS("warnings", warnings.names, warnings.count),
	NAMES_OF_ALARMS("alarms", alarms.names, alarms.count),
	NAMES_OF_ALARMS("faults", faults.names, faults.count),
	SETTING_POINT("point", struct output_config, point),
	END("from", from),
	END("to", to),
	SETTING(NAME, "source", struct output_config, source_name),
	{},
};

/* Returns how many of them are simulated. */
static size_t check_names(const struct config *config, const struct alarm_names *list,
			  bool needs_alarm_limit, struct config_report *report)
{
	struct names alarms = NAMES("alarm", config->alarms, config->alarm_count);
	size_t simulated = 0;

	for (size_t i = 0; i < list->count; i++) {
		const struct alarm_config *alarm =
			names_link_item(alarms, list->names[i], &list->names, report);

		if (!alarm)
			continue;
		if (needs_alarm_limit && isnan(alarm->settings.alarm))
			config_error(report, &list->names,
				     "\"%s\" has no alarm limit; list it under warnings",
				     alarm->name);
		simulated += alarm->simulated;
	}
	return simulated;
}

static void check_switch(struct output_config *output, const struct config *config,
			 struct config_report *report)
{
	size_t errors = report->error_count;
	size_t count = output->warnings.count + output->alarms.count + output->faults.count;
	size_t simulated = check_names(config, &output->warnings, false, report) +
			   check_names(config, &output->alarms, true, report) +
			   check_names(config, &output->faults, false, report);

	output->simulated = simulated > 0;
	if (count == 0)
		config_error(
			report, &output->alarms.names,
			"an output needs a list of warnings, alarms or faults, or else a point");
	else if (simulated > 0 && simulated < count && report->error_count == errors)
		config_error(report, &output->name,
			     "\"%s\" mixes the simulator's alarms with those of real sensors",
			     output->name);
	refuse_if_given(report, &output->from, "belongs to an output that follows a point");
	refuse_if_given(report, &output->to, "belongs to an output that follows a point");
}

static void check_current(struct output_config *output, const struct config *config,
			  struct config_report *report)
{
	static const char not_both[] = "does not go with point; an output is a switch or a current";
	struct publisher publisher = points_link_input(config, &output->point, report);

	refuse_if_given(report, &output->warnings.names, not_both);
	refuse_if_given(report, &output->alarms.names, not_both);
	refuse_if_given(report, &output->faults.names, not_both);
	output->simulated = publisher_is_simulated(&publisher);
	if (!origin_is_written(report, &output->to) || output->from == output->to)
		config_error(report, &output->to,
			     "give the value for 20 mA, other than from, the value for 4 mA");
}

const struct output_config *config_output_on(const struct config *config,
					     const struct source_config *source)
{
	for (size_t i = 0; i < config->output_count; i++)
		if (config->outputs[i].source == source)
			return &config->outputs[i];
	return NULL;
}

static void link_source(struct output_config *output, const struct config *config,
			struct config_report *report)
{
	const struct source_config *source =
		names_link(NAMES("source", config->sources, config->source_count),
			   &output->source_name, report);

	if (!source || !source->type)
		return;

	const struct output_config *rival = config_output_on(config, source);

	if (!(output->point ? source->type->drives_current : source->type->drives_switch))
		config_error(report, &output->source_name, "a source of the type %s has no %s",
			     source->type->name, output->point ? "current output" : "switch");
	else if (rival)
		config_error(report, &output->source_name, "the output \"%s\" drives it already",
			     rival->name);
	else if (output->simulated)
		config_warning(report, &output->source_name,
			       "the simulator drives this real device");
	output->source = source;
}

void outputs_check(struct config *config, struct config_report *report)
{
	names_check_unique(NAMES("output", config->outputs, config->output_count), report);
	for (size_t i = 0; i < config->output_count; i++) {
		struct output_config *output = &config->outputs[i];

		points_check_group_name(config, &output->name, output, report);
		if (origin_is_written(report, &output->point))
			check_current(output, config, report);
		else
			check_switch(output, config, report);
		link_source(output, config, report);
	}
}
