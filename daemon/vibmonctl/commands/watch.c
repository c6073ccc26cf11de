#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "output/format.h"
#include "output/message.h"
#include "output/terminal.h"
#include "selection.h"

#define LOOK_FOR_STALE_MS 200
#define MAX_POINTS_IN_A_ROW 6
#define TIME_WIDTH 19
#define VALUE_WIDTH 10

enum {
	COUNT
};

enum group_state {
	GROUP_LIVE,
	GROUP_STALE,
	GROUP_REMOVED
};

struct watch {
	const struct call *call;
	bool in_rows;
	bool has_heading;
	double frames_left;
};

static struct phrase column_title(const struct point_description *point)
{
	struct phrase title = {};

	phrase_add(&title, "", "%s", point->name);
	if (*point->unit)
		phrase_add(&title, " ", "(%s)", point->unit);
	return title;
}

static void print_heading(const struct report *report)
{
	print_styled(STYLE_FAINT, "%-*s", TIME_WIDTH, "TIME");
	for (size_t i = 0; i < report->item_count; i++)
		print_styled(STYLE_FAINT, "  %*s", VALUE_WIDTH,
			     column_title(&report->items[i].point).text);
	print_styled(STYLE_FAINT, "  FLAGS");
	putchar('\n');
}

static void print_row(const struct report *report)
{
	uint32_t flags = report_flags(report);

	printf("%-*s", TIME_WIDTH, format_timestamp(report->timestamp_ns).text);
	for (size_t i = 0; i < report->item_count; i++) {
		const struct report_item *item = &report->items[i];
		int width = (int)strlen(column_title(&item->point).text);

		print_styled(style_of_flags(item->reading.flags), "  %*s", MAX(width, VALUE_WIDTH),
			     format_value(item->reading.value).text);
	}
	if (flags)
		print_styled(style_of_flags(flags), "  %s", format_flags(flags).text);
	putchar('\n');
}

static void print_frame(struct watch *watch, const struct selected *selected, uint64_t missed)
{
	CLEANUP(report_clear) struct report report = selected_report(selected);

	if (missed > 0)
		notice("%s: missed %" PRIu64 " frames, because the output was not read in time",
		       report.group, missed);
	if (watch->call->json) {
		json_object *object = report_json(&report);

		json_set(object, "missed", json_new_count(missed));
		json_print(object);
	} else if (watch->in_rows) {
		if (!watch->has_heading)
			print_heading(&report);
		watch->has_heading = true;
		print_row(&report);
	} else {
		report_print(&report, format_timestamp(report.timestamp_ns).text);
	}
	watch->frames_left--;
}

static bool is_stale(const struct selected *selected)
{
	const struct vibmon_point *point = selected_point(selected, 0);
	uint32_t flags = 0;

	if (point)
		vibmon_frame_value(selected->frame, point, &flags);
	return flags & VIBMON_STALE;
}

/* Returns whether the group had a new frame. */
static bool take_frame(struct watch *watch, struct selected *selected)
{
	const char *name = vibmon_group_name(selected->group);
	int result = vibmon_frame_next(selected->frame, 0);

	if (result == 0) {
		print_frame(watch, selected, vibmon_frame_missed(selected->frame));
		selected->state = is_stale(selected) ? GROUP_STALE : GROUP_LIVE;
	} else if (result == -ENXIO && selected->state != GROUP_REMOVED) {
		notice("%s is no longer configured; waiting for it to come back", name);
		selected->state = GROUP_REMOVED;
	} else if (selected->state == GROUP_LIVE && is_stale(selected)) {
		/* Otherwise the last line would go on looking like a present value. */
		print_frame(watch, selected, 0);
		notice("%s is stale; waiting for vibmond to update it again", name);
		selected->state = GROUP_STALE;
	}
	return result == 0;
}

static int run(struct call *call)
{
	CLEANUP(selection_clear) struct selection selection = {};
	int status = selection_open(call, &selection);

	if (status != EXIT_SUCCESS)
		return status;

	struct watch watch = {
		.call = call,
		.in_rows = selection.count == 1 && !selection.groups->is_whole &&
			   selection.groups->point_count <= MAX_POINTS_IN_A_ROW,
		.frames_left = option_or(call, COUNT, INFINITY),
	};

	while (watch.frames_left > 0 && output_flush()) {
		bool had_frame = false;

		selection_update(&selection, call->client);
		for (size_t i = 0; i < selection.count && watch.frames_left > 0; i++)
			had_frame |= take_frame(&watch, &selection.groups[i]);
		if (!had_frame && watch.frames_left > 0)
			vibmon_wait(call->client, LOOK_FOR_STALE_MS);
	}
	return EXIT_SUCCESS;
}

static const struct option options[] = {
	[COUNT] = { "--count", "N", "end after N frames, of all groups together", OPTION_INTEGER,
		    .min = 1, .max = 1e12 },
	{},
};

const struct command watch_command = {
	.name = "watch",
	.synopsis = "[GROUP | GROUP.POINT]...",
	.summary = "show every frame from now on",
	.details = "Shows every new frame of the named groups and points, or of all, and tells of\n"
		   "any that it missed. If the daemon stops, the last frame is shown once more,\n"
		   "flagged stale, and the frames go on when the daemon is back.",
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
