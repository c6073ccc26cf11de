/* One row for each group, with the values that say most about a machine. */
#include <string.h>
#include <sys/param.h>

#include "top/top.h"

#define HEADLINE_WIDTH 13
#define MIN_NAME_WIDTH 8

static const struct {
	const char *point;
	const char *title;
} headlines[] = {
	{ "iso10816", "ISO (mm/s)" },
	{ "rms_raw", "RMS (g)" },
	{ "rms_acc_envelope", "ENVELOPE (g)" },
};

static void draw_headline(const struct report *report, const char *point)
{
	for (size_t i = 0; i < report->item_count; i++) {
		const struct report_item *item = &report->items[i];

		if (strcmp(item->point.name, point) == 0) {
			screen_put(-HEADLINE_WIDTH, style_of_flags(item->reading.flags), "%s",
				   format_value(item->reading.value).text);
			return;
		}
	}
	screen_put(HEADLINE_WIDTH, STYLE_PLAIN, " ");
}

static void draw_group(const struct selected *selected, bool is_chosen, int name_width)
{
	CLEANUP(report_clear) struct report report = selected_report(selected);
	/* A missing reference or speed concerns single points, not the group. */
	uint32_t flags = report_flags(&report) & ~VIBMON_UNAVAILABLE;

	screen_put(1, STYLE_HEADING, "%s", is_chosen ? ">" : "");
	screen_put(name_width, is_chosen ? STYLE_SELECTED : STYLE_PLAIN, "%s", report.group);
	for (size_t i = 0; i < ARRAY_SIZE(headlines); i++)
		draw_headline(&report, headlines[i].point);
	screen_put(2, STYLE_PLAIN, " ");
	screen_put_flags(flags);
}

static int measure_names(const struct selection *selection)
{
	size_t width = MIN_NAME_WIDTH;

	for (size_t i = 0; i < selection->count; i++)
		width = MAX(width, strlen(vibmon_group_name(selection->groups[i].group)));
	return (int)width;
}

int draw_groups(struct top *top, int row, int rows)
{
	const struct selection *selection = &top->selection;
	size_t shown = MIN(selection->count, (size_t)MAX(rows - 2, 1));
	int name_width = measure_names(selection);

	top->first_group = MIN(top->first_group, MIN(top->chosen, selection->count - shown));
	top->first_group = MAX(top->first_group + shown, top->chosen + 1) - shown;

	screen_row(row);
	screen_put(1 + name_width, STYLE_FAINT, " GROUP");
	for (size_t i = 0; i < ARRAY_SIZE(headlines); i++)
		screen_put(-HEADLINE_WIDTH, STYLE_FAINT, "%s", headlines[i].title);
	screen_put(0, STYLE_FAINT, "  FLAGS");

	for (size_t i = top->first_group; i < top->first_group + shown; i++) {
		screen_row(++row);
		draw_group(&selection->groups[i], i == top->chosen, name_width);
	}
	return (int)shown + 2;
}
