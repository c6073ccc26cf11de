#include "config/points.h"

#include <stdio.h>
#include <string.h>

#include "config/names.h"
#include "config/sections.h"
#include "config/suggest.h"

/* A source without a type may have points. */
static bool is_device(const struct source_config *source)
{
	const struct point_description *points;

	return source && (!source->type || source_own_points(source, &points) > 0);
}

static struct publisher find_publisher(const struct config *config, const char *name)
{
	const struct channel_config *channel =
		names_find(NAMES("channel", config->channels, config->channel_count), name);
	const struct source_config *source =
		names_find(NAMES("source", config->sources, config->source_count), name);
	const struct meter_config *meter =
		names_find(NAMES("meter", config->meters, config->meter_count), name);

	if (channel)
		return (struct publisher){ .channel = channel };
	if (is_device(source))
		return (struct publisher){ .device = source };
	if (meter)
		return (struct publisher){ .meter = meter };
	return (struct publisher){
		.output = names_find(NAMES("output", config->outputs, config->output_count), name),
	};
}

/* NULL past the last. */
static const char *point_name(const struct publisher *publisher, size_t index)
{
	const struct point_description *points;

	if (publisher->channel && index < channel_point_count(&publisher->channel->analysis))
		return channel_point(&publisher->channel->analysis, index).name;
	if (publisher->device && index < source_own_points(publisher->device, &points))
		return points[index].name;
	if (publisher->meter && index == 0)
		return meter_point(&publisher->meter->settings).name;
	return publisher->output && index == 0 ? output_point(publisher->output).name : NULL;
}

static bool check_point_of(const struct publisher *publisher, const char *const *point,
			   struct config_report *report)
{
	const char *name = strchr(*point, '.') + 1;
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; point_name(publisher, i); i++)
		if (strcmp(point_name(publisher, i), name) == 0)
			return true;
	if (!names_are_worth_suggesting(report)) {
		config_error(report, point, "there is no point \"%s\"", *point);
		return false;
	}
	for (size_t i = 0; point_name(publisher, i); i++)
		suggestion_offer(&suggestion, point_name(publisher, i));
	config_error(report, point, "there is no point \"%s\"; %s", *point,
		     suggestion_text(&suggestion));
	return false;
}

static void refuse_group(const struct config *config, const char *const *point, const char *name,
			 struct config_report *report)
{
	struct suggestion suggestion = { .typed = name };

	if (!names_are_worth_suggesting(report)) {
		config_error(report, point, "no channel, device or meter is named \"%s\"", name);
		return;
	}
	for (size_t i = 0; i < config->channel_count; i++)
		suggestion_offer(&suggestion, config->channels[i].name);
	for (size_t i = 0; i < config->source_count; i++)
		if (is_device(&config->sources[i]))
			suggestion_offer(&suggestion, config->sources[i].name);
	for (size_t i = 0; i < config->meter_count; i++)
		suggestion_offer(&suggestion, config->meters[i].name);
	config_error(report, point, "no channel, device or meter is named \"%s\"; %s", name,
		     suggestion_text(&suggestion));
}

struct publisher points_link(const struct config *config, const char *const *point,
			     struct config_report *report)
{
	const struct publisher none = {};
	char name[VIBMON_POINT_NAME_SIZE];

	if (!*point)
		return none;

	const char *dot = strchr(*point, '.');

	if (!dot) {
		config_error(report, point,
			     "\"%s\" is not a point's full name, such as \"motor_de.rms_raw\"",
			     *point);
		return none;
	}
	snprintf(name, sizeof(name), "%.*s", (int)(dot - *point), *point);

	struct publisher publisher = find_publisher(config, name);

	if (publisher.device && !publisher.device->type)
		return publisher; /* Its points are not known. */
	if (point_name(&publisher, 0))
		return check_point_of(&publisher, point, report) ? publisher : none;
	refuse_group(config, point, name, report);
	return none;
}

struct publisher points_link_input(const struct config *config, const char *const *point,
				   struct config_report *report)
{
	struct publisher publisher = points_link(config, point, report);

	if (!publisher.output)
		return publisher;
	config_error(report, point, "\"%s\" is an output; name what that follows", *point);
	return (struct publisher){};
}

void points_check_group_name(const struct config *config, const char *const *name,
			     const struct output_config *output, struct config_report *report)
{
	struct publisher first = find_publisher(config, *name);
	const char *kind = NULL;

	if (first.channel)
		kind = "channel";
	else if (first.device && first.device->type)
		kind = "source";
	else if (first.meter && output)
		kind = "meter";
	if (kind)
		config_error(report, name,
			     "the %s \"%s\" publishes its values under that name; choose another",
			     kind, *name);
}

bool publisher_is_simulated(const struct publisher *publisher)
{
	const struct channel_config *channel =
		publisher->meter ? publisher->meter->channels[0] : publisher->channel;
	const struct source_config *source = channel ? channel->source : publisher->device;

	return source && source->type && source->type->simulated;
}
