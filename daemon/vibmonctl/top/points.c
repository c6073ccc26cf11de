/* The points of the chosen group, each with its value, trend and flags. */
#include <string.h>
#include <sys/param.h>

#include "top/top.h"

#define TITLE_ROWS 2
#define FLAGS_WIDTH 14 /* of the longest name */
#define MIN_TREND_WIDTH 12

struct layout {
	int name_width;
	int unit_width;
	int trend_width;      /* 0: there is no room for it */
	uint32_t title_flags; /* said once, instead of in every row */
};

static struct layout choose_layout(const struct report *report, int columns)
{
	struct layout layout = { sizeof("POINT"), sizeof("UNIT") - 1 };

	layout.title_flags = report_flags(report) & VIBMON_SIMULATED;
	for (size_t i = 0; i < report->item_count; i++) {
		const struct report_item *item = &report->items[i];

		layout.name_width = MAX(layout.name_width, text_width(item->point.name));
		layout.unit_width = MAX(layout.unit_width, text_width(item->point.unit));
	}

	int beside_name = 1 + TOP_VALUE_WIDTH + 1 + layout.unit_width + 1 + FLAGS_WIDTH;

	/* In a narrow window the trend goes first, and then the ends of the names. */
	layout.name_width =
		MIN(layout.name_width, MAX(columns - beside_name, (int)sizeof("POINT")));
	layout.trend_width = MIN(columns - beside_name - layout.name_width - 2, TREND_SECONDS);
	if (layout.trend_width < MIN_TREND_WIDTH)
		layout.trend_width = 0;
	while (layout.trend_width > 0 && TREND_SECONDS % layout.trend_width != 0)
		layout.trend_width--;
	return layout;
}

static void draw_title(const struct report *report, const struct layout *layout)
{
	screen_put(0, STYLE_HEADING, " %s", report->group);
	if (layout->title_flags)
		screen_put(0, STYLE_DOUBTFUL, "  %s", format_flags(layout->title_flags).text);
	if (isfinite(report->rpm)) {
		struct phrase speed = format_value(report->rpm);

		phrase_add(&speed, " ", "rpm");
		screen_put(-2 - text_width(speed.text), STYLE_PLAIN, "%s", speed.text);
	}
	screen_put(0, STYLE_PLAIN, "  %s", report->label);
}

static void draw_heading(const struct layout *layout)
{
	screen_put(1 + layout->name_width, STYLE_FAINT, " POINT");
	screen_put(-TOP_VALUE_WIDTH, STYLE_FAINT, "VALUE");
	screen_put(1 + layout->unit_width, STYLE_FAINT, " UNIT");
	if (layout->trend_width > 0)
		screen_put(2 + layout->trend_width, STYLE_FAINT, "  LAST MINUTE");
	screen_put(0, STYLE_FAINT, " FLAGS");
}

static void draw_point(const struct report_item *item, const float *trend,
		       const struct layout *layout)
{
	enum style style = style_of_flags(item->reading.flags);
	/* Skewness and kurtosis lie around 0, where any noise is large beside the value. */
	double least_span = *item->point.unit ? 0 : 1;

	screen_put(1 + layout->name_width, STYLE_PLAIN, " %s", item->point.name);
	screen_put(-TOP_VALUE_WIDTH, style, "%s", format_value(item->reading.value).text);
	screen_put(1 + layout->unit_width, STYLE_PLAIN, " %s", item->point.unit);
	if (layout->trend_width > 0)
		screen_put(2 + layout->trend_width, STYLE_GRAPH, "  %s",
			   sparkline(trend, layout->trend_width, least_span).text);
	screen_put(1, STYLE_PLAIN, " ");
	screen_put_flags(item->reading.flags & ~layout->title_flags);
}

int draw_points(struct top *top, int row, int rows)
{
	const struct selected *selected = &top->selection.groups[top->chosen];
	CLEANUP(report_clear) struct report report = selected_report(selected);

	screen_row(row);

	struct layout layout = choose_layout(&report, screen_room());

	top->page_length = MIN(report.item_count, (size_t)MAX(rows - TITLE_ROWS, 1));
	top->first_point = MIN(top->first_point, report.item_count - top->page_length);

	draw_title(&report, &layout);
	screen_row(++row);
	if (report.item_count == 0)
		screen_put(0, STYLE_BAD, " It is no longer configured.");
	else
		draw_heading(&layout);
	for (size_t i = top->first_point; i < top->first_point + top->page_length; i++) {
		float trend[TREND_SECONDS];

		trends_read(&top->trends, selected_point(selected, i), trend, layout.trend_width);
		screen_row(++row);
		draw_point(&report.items[i], trend, &layout);
	}
	return TITLE_ROWS + (int)top->page_length;
}
