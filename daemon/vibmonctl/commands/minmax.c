#include <inttypes.h>
#include <string.h>

#include "output/format.h"
#include "output/table.h"
#include "statistics.h"

static void print_json(const struct vibmon_point *point, const struct vibmon_statistics *statistics,
		       void *userdata)
{
	json_object *object = statistics_json(point, statistics);

	(void)userdata;
	json_add_minmax(object, statistics);
	json_print(object);
}

static void add_extreme(struct table *table, const char *title, const struct vibmon_point *point,
			float value, const char *when)
{
	table_add(table, STYLE_PLAIN, "%s", title);
	table_add(table, STYLE_PLAIN, "%s", format_value(value).text);
	table_add(table, STYLE_PLAIN, "%s", vibmon_point_unit(point));
	table_add(table, STYLE_PLAIN, "%s", when);
}

static void add_interval(struct table *table, const struct vibmon_point *point,
			 const struct vibmon_statistics *statistics)
{
	struct phrase span = format_timestamp(statistics->interval_start_ns);
	struct phrase cycles = {};

	phrase_add(&span, " to ", "%s", format_timestamp(statistics->interval_end_ns).text);
	phrase_add(&cycles, "", "%" PRIu64 " of %" PRIu64 " cycles counted",
		   statistics->interval_valid_cycles, statistics->interval_cycles);
	add_extreme(table, "Interval min", point, statistics->interval_min, span.text);
	add_extreme(table, "Interval max", point, statistics->interval_max, cycles.text);
}

static void print_in_full(const struct vibmon_point *point,
			  const struct vibmon_statistics *statistics, void *userdata)
{
	struct table table = { .layout = "ldll" };

	(void)userdata;
	print_statistics_title(point, statistics);
	add_extreme(&table, "Min", point, statistics->min,
		    format_timestamp(statistics->min_timestamp_ns).text);
	add_extreme(&table, "Max", point, statistics->max,
		    format_timestamp(statistics->max_timestamp_ns).text);
	if (statistics->interval_end_ns)
		add_interval(&table, point, statistics);
	table_print(&table);
}

/* One table for each group. */
struct listing {
	const struct vibmon_group *group;
	struct table table;
};

static void begin_group(struct listing *listing, const struct vibmon_group *group, uint32_t flags)
{
	table_print(&listing->table);
	listing->group = group;
	print_title(vibmon_group_name(group), vibmon_group_label(group));
	end_title(flags);
	TABLE_HEADING(&listing->table, "POINT", "MIN", "MAX", "INT. MIN", "INT. MAX", "UNIT");
}

static void add_row(const struct vibmon_point *point, const struct vibmon_statistics *statistics,
		    void *userdata)
{
	struct listing *listing = userdata;
	struct table *table = &listing->table;
	bool is_latched = statistics->interval_end_ns != 0;

	if (listing->group != vibmon_point_group(point))
		begin_group(listing, vibmon_point_group(point), statistics->flags);
	table_add(table, STYLE_PLAIN, "%s", vibmon_point_short_name(point));
	table_add(table, STYLE_PLAIN, "%s", format_value(statistics->min).text);
	table_add(table, STYLE_PLAIN, "%s", format_value(statistics->max).text);
	table_add(table, STYLE_PLAIN, "%s",
		  is_latched ? format_value(statistics->interval_min).text : "");
	table_add(table, STYLE_PLAIN, "%s",
		  is_latched ? format_value(statistics->interval_max).text : "");
	table_add(table, STYLE_PLAIN, "%s", vibmon_point_unit(point));
}

static int run(struct call *call)
{
	if (call->json)
		return for_each_statistics(call, print_json, NULL);
	if (call->argument_count == 1 && strchr(call->arguments[0], '.'))
		return for_each_statistics(call, print_in_full, NULL);

	struct listing listing = { .table.layout = "lrrrrl" };
	int status = for_each_statistics(call, add_row, &listing);

	table_print(&listing.table);
	return status;
}

const struct command minmax_command = {
	.name = "minmax",
	.synopsis = "[GROUP | GROUP.POINT]...",
	.summary = "show the smallest and largest values",
	.details = "Shows the extremes since the last reset, and those of the interval (INT.)\n"
		   "between the last two latches. For a single point it adds their times. Clipped\n"
		   "values are not counted.",
	.max_arguments = ANY_NUMBER,
	.run = run,
};
