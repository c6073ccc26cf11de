#include <string.h>

#include "config/points.h"
#include "config/sections.h"
#include "statistics/statistics.h"

const struct setting histogram_settings[] = {
	SETTING_POINT("point", struct histogram_config, point, .required = true),
	SETTING_ARRAY(NUMBERS, "edges", struct histogram_config, edges, edge_count, .min = -1e30,
		      .max = 1e30, .max_count = VIBMON_MAX_BINS - 1),
	SETTING(NUMBER, "delay", struct histogram_config, delay_s,
		.fallback = DEFAULT_ENTRY_DELAY_S, .max = 86400, .unit = "s"),
	{},
};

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
		points_link(config, &config->histograms[i].point, report);
		check_edges(&config->histograms[i], report);
	}
	check_unique(config, report);
}
