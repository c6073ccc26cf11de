#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

#include "output/format.h"
#include "output/table.h"
#include "statistics.h"

#define WIDTH_BESIDE_BARS 48
#define MIN_BAR_WIDTH 10
#define MAX_BAR_WIDTH 60

enum {
	ALL
};

static void print_json(const struct vibmon_point *point, const struct vibmon_statistics *statistics,
		       void *userdata)
{
	json_object *object = statistics_json(point, statistics);

	(void)userdata;
	json_add_histogram(object, statistics);
	json_print(object);
}

/* However rare a bin is, it gets a sliver: the rare ones are what people look for. */
static struct phrase bar(double fraction)
{
	static const char *const eighths[] = { "", "▏", "▎", "▍", "▌", "▋", "▊", "▉" };
	int room = terminal_size().columns - WIDTH_BESIDE_BARS;
	int length = (int)ceil(fraction * 8 * MIN(MAX(room, MIN_BAR_WIDTH), MAX_BAR_WIDTH));
	struct phrase phrase = {};

	for (int i = 0; i < length / 8; i++)
		phrase_add(&phrase, "", "%s", terminal.has_unicode ? "█" : "#");
	if (length % 8)
		phrase_add(&phrase, "", "%s", terminal.has_unicode ? eighths[length % 8] : "|");
	return phrase;
}

static struct phrase bin_range(const struct vibmon_statistics *statistics, size_t bin)
{
	struct phrase range = {};

	if (statistics->bin_count == 1)
		phrase_add(&range, "", "any");
	else if (bin == 0)
		phrase_add(&range, "", "below %g", statistics->edges[0]);
	else if (bin == statistics->bin_count - 1)
		phrase_add(&range, "", "%g and up", statistics->edges[bin - 1]);
	else
		phrase_add(&range, "", "%g to %g", statistics->edges[bin - 1],
			   statistics->edges[bin]);
	return range;
}

static struct phrase share(double fraction)
{
	struct phrase phrase = {};

	if (fraction > 0 && fraction < 0.001)
		return (struct phrase){ "<0.1 %" };
	phrase_add(&phrase, "", "%.1f %%", 100 * fraction);
	return phrase;
}

/* The bins that are shown, and the time in them. */
struct extent {
	size_t first;
	size_t last;
	double total_s;
	double longest_s;
};

static struct extent measure(const struct vibmon_statistics *statistics, bool all_bins)
{
	const size_t margin = all_bins ? VIBMON_MAX_BINS : 2;
	struct extent extent = {};

	for (size_t bin = 0; bin < statistics->bin_count; bin++) {
		if (statistics->seconds[bin] <= 0)
			continue;
		if (extent.total_s == 0)
			extent.first = bin - MIN(bin, margin);
		extent.last = MIN(bin + margin, statistics->bin_count - 1);
		extent.total_s += statistics->seconds[bin];
		extent.longest_s = fmax(extent.longest_s, statistics->seconds[bin]);
	}
	return extent;
}

static void print_bins(const struct vibmon_point *point, const struct vibmon_statistics *statistics,
		       const struct extent *extent)
{
	struct table table = { .layout = "rrrrl" };
	struct phrase title = { "RANGE" };

	if (*vibmon_point_unit(point))
		phrase_add(&title, " ", "(%s)", vibmon_point_unit(point));
	TABLE_HEADING(&table, title.text, "TIME", "SHARE", "ENTRIES", "");
	for (size_t bin = extent->first; bin <= extent->last; bin++) {
		double seconds = statistics->seconds[bin];
		enum style style = seconds > 0 ? STYLE_PLAIN : STYLE_FAINT;

		table_add(&table, style, "%s", bin_range(statistics, bin).text);
		table_add(&table, style, "%s", format_duration(seconds).text);
		table_add(&table, style, "%s", share(seconds / extent->total_s).text);
		table_add(&table, style, "%" PRIu64, statistics->entries[bin]);
		table_add(&table, STYLE_GRAPH, "%s", bar(seconds / extent->longest_s).text);
	}
	table_print(&table);
}

static void print_bars(const struct vibmon_point *point, const struct vibmon_statistics *statistics,
		       void *userdata)
{
	const struct call *call = userdata;
	struct extent extent = measure(statistics, call->options[ALL].given);
	size_t hidden = statistics->bin_count - (extent.last - extent.first + 1);

	print_statistics_title(point, statistics);
	if (extent.total_s == 0) {
		puts("No value has been counted yet.");
		return;
	}
	print_bins(point, statistics, &extent);
	printf("%s in all. An entry is a stay of %g s.", format_duration(extent.total_s).text,
	       statistics->delay_s);
	if (hidden > 0)
		printf(" Empty bins not shown: %zu.", hidden);
	putchar('\n');
}

static int run(struct call *call)
{
	return for_each_statistics(call, call->json ? print_json : print_bars, call);
}

static const struct option options[] = {
	[ALL] = { "--all", NULL, "also show the empty bins at both ends" },
	{},
};

const struct command histogram_command = {
	.name = "histogram",
	.synopsis = "(GROUP | GROUP.POINT)...",
	.summary = "show how long a value stayed in each range",
	.details = "Shows the time that a value spent in each range since the last reset, and how\n"
		   "often it entered it. A range includes its lower edge.",
	.min_arguments = 1,
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
