#include <stdio.h>
#include <string.h>

#include "config/names.h"
#include "config/sections.h"
#include "config/suggest.h"
#include "statistics/statistics.h"

const struct setting histogram_settings[] = {
	SETTING(STRING, "point", struct histogram_config, point, .required = true,
		.max_bytes = (size_t)2 * VIBMON_NAME_SIZE - 1),
	SETTING_ARRAY(NUMBERS, "edges", struct histogram_config, edges, edge_count, .min = -1e30,
		      .max = 1e30, .max_count = VIBMON_MAX_BINS - 1),
	SETTING(NUMBER, "delay", struct histogram_config, delay_s,
		.fallback = DEFAULT_ENTRY_DELAY_S, .max = 86400, .unit = "s"),
	{},
};

/* The points of a channel or of a device. */
struct group {
	const struct channel_config *channel;
	const struct point_description *device_points;
	size_t count;
};

static const char *point_name(const struct group *group, size_t index)
{
	if (group->channel)
		return channel_point(&group->channel->analysis, index).name;
	return group->device_points[index].name;
}

static void check_point_of(const struct group *group, const char *const *point,
			   struct config_report *report)
{
	const char *name = strchr(*point, '.') + 1;
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < group->count; i++)
		if (strcmp(point_name(group, i), name) == 0)
			return;
	if (!names_are_worth_suggesting(report)) {
		config_error(report, point, "there is no point \"%s\"", *point);
		return;
	}
	for (size_t i = 0; i < group->count; i++)
		suggestion_offer(&suggestion, point_name(group, i));
	config_error(report, point, "there is no point \"%s\"; %s", *point,
		     suggestion_text(&suggestion));
}

static void refuse_group(const struct config *config, const char *const *point, const char *name,
			 struct config_report *report)
{
	struct suggestion suggestion = { .typed = name };
	const struct point_description *points;

	if (!names_are_worth_suggesting(report)) {
		config_error(report, point, "no channel or device is named \"%s\"", name);
		return;
	}
	for (size_t i = 0; i < config->channel_count; i++)
		suggestion_offer(&suggestion, config->channels[i].name);
	for (size_t i = 0; i < config->source_count; i++)
		if (source_own_points(&config->sources[i], &points) > 0)
			suggestion_offer(&suggestion, config->sources[i].name);
	config_error(report, point, "no channel or device is named \"%s\"; %s", name,
		     suggestion_text(&suggestion));
}

static void check_point(const struct config *config, const char *const *point,
			struct config_report *report)
{
	const char *dot = strchr(*point, '.');
	char name[2 * VIBMON_NAME_SIZE];
	struct group group = {};

	if (!dot) {
		config_error(report, point,
			     "\"%s\" is not a point's full name, such as \"motor_de.rms_raw\"",
			     *point);
		return;
	}
	snprintf(name, sizeof(name), "%.*s", (int)(dot - *point), *point);

	const struct source_config *source =
		names_find(NAMES("source", config->sources, config->source_count), name);

	group.channel = names_find(NAMES("channel", config->channels, config->channel_count), name);
	if (group.channel)
		group.count = channel_point_count(&group.channel->analysis);
	else if (source && !source->type)
		return; /* Its points are not known. */
	else if (source)
		group.count = source_own_points(source, &group.device_points);

	if (group.count > 0)
		check_point_of(&group, point, report);
	else
		refuse_group(config, point, name, report);
}

/* Values are floats, and so are the edges that they are compared with. */
static void check_edges(const struct histogram_config *histogram, struct config_report *report)
{
	const double *edges = histogram->edges;

	if (histogram->edge_count == 0 && config_is_given(report, &histogram->edges))
		config_error(report, &histogram->edges,
			     "the list is empty; give 1 to %d edges, or remove it for the default",
			     VIBMON_MAX_BINS - 1);
	for (size_t i = 1; i < histogram->edge_count; i++) {
		if ((float)edges[i] > (float)edges[i - 1])
			continue;
		config_error(report, &histogram->edges, "%.15g follows %.15g; edges must rise%s",
			     edges[i], edges[i - 1],
			     edges[i] > edges[i - 1] ? " within their first 7 digits" : "");
		return;
	}
}

static int compare_points(const void *left, const void *right)
{
	const char *const *a = *(const char *const *const *)left;
	const char *const *b = *(const char *const *const *)right;
	int order = strcmp(*a, *b);

	return order != 0 ? order : (a > b) - (a < b);
}

/* By sorting, since a file has room for tens of thousands. */
static void check_unique(const struct config *config, struct config_report *report)
{
	size_t count = config->histogram_count;
	CLEANUP(free_pointer) const char *const **points = calloc(count + 1, sizeof(*points));

	if (!points) {
		report->exhausted = true;
		return;
	}
	for (size_t i = 0; i < count; i++)
		points[i] = &config->histograms[i].point;
	qsort(points, count, sizeof(*points), compare_points);
	for (size_t i = 1; i < count; i++)
		if (strcmp(*points[i], *points[i - 1]) == 0)
			config_error(
				report, points[i],
				"\"%s\" already has a histogram on line %u; keep one of the two",
				*points[i], origin_line(report, points[i - 1]));
}

void histograms_check(struct config *config, struct config_report *report)
{
	for (size_t i = 0; i < config->histogram_count; i++) {
		check_point(config, &config->histograms[i].point, report);
		check_edges(&config->histograms[i], report);
	}
	check_unique(config, report);
}
