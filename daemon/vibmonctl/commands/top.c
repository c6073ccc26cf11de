#include "top/top.h"

#include <sys/param.h>

#include "base/clock.h"
#include "output/message.h"

#define REDRAW_MS 250
#define MAX_FRAMES_A_LOOK 256

static void add_to_trends(struct top *top, const struct selected *selected)
{
	const struct vibmon_point *point;

	for (size_t i = 0; (point = selected_point(selected, i)); i++)
		trends_add(&top->trends, point, vibmon_frame_value(selected->frame, point, NULL));
}

static void take_frames(struct top *top)
{
	/* After a failure the client keeps the old segment, whose values turn stale. */
	vibmon_refresh(top->call->client);
	selection_update(&top->selection, top->call->client);
	top->trends.now_s = monotonic_ns() / NS_PER_S;

	for (size_t i = 0; i < top->selection.count; i++) {
		const struct selected *selected = &top->selection.groups[i];
		int taken = 0;

		while (taken < MAX_FRAMES_A_LOOK && vibmon_frame_next(selected->frame, 0) == 0) {
			add_to_trends(top, selected);
			taken++;
		}
		if (taken == 0)
			add_to_trends(top, selected);
	}
}

static void draw_footer(const struct top *top, int row)
{
	size_t groups = top->selection.count;
	const struct selected *chosen = groups > 0 ? &top->selection.groups[top->chosen] : NULL;
	bool has_more = chosen && selected_point(chosen, top->first_point + top->page_length);
	struct phrase keys = { "q quit" };

	if (groups > 1)
		phrase_add(&keys, "   ", "Up/Down group (%zu of %zu)", top->chosen + 1, groups);
	if (top->first_point > 0)
		phrase_add(&keys, "   ", "PgUp earlier points");
	if (has_more)
		phrase_add(&keys, "   ", "PgDn more points");
	screen_row(row);
	screen_put(screen_room(), STYLE_FAINT, " %s", keys.text);
}

static void draw(struct top *top)
{
	struct terminal_size size = screen_begin();
	int footer_row = size.rows - 1;
	int row = draw_header(top, 0);

	if (top->selection.count > 0) {
		top->chosen = MIN(top->chosen, top->selection.count - 1);
		if (top->selection.count > 1)
			row += draw_groups(top, row, (footer_row - row) * 2 / 5);
		row += draw_points(top, row, footer_row - row);
	} else {
		screen_row(row++);
		screen_put(0, STYLE_PLAIN, " There are no channels; add one to the configuration.");
	}
	if (row <= footer_row)
		draw_footer(top, footer_row);
	screen_show();
}

/* Drawing holds the places to what there is. */
static void take_key(struct top *top, enum screen_key key)
{
	size_t *place = top->selection.count > 1 ? &top->chosen : &top->first_point;

	if (key == SCREEN_KEY_UP && *place > 0)
		--*place;
	else if (key == SCREEN_KEY_DOWN)
		++*place;
	else if (key == SCREEN_KEY_PAGE_UP)
		top->first_point -= MIN(top->first_point, top->page_length);
	else if (key == SCREEN_KEY_PAGE_DOWN)
		top->first_point += top->page_length;
}

static void top_clear(struct top *top)
{
	selection_clear(&top->selection);
	trends_clear(&top->trends);
}

static int run(struct call *call)
{
	CLEANUP(top_clear) struct top top = { .call = call };

	if (call->json)
		return usage_error("top has no JSON; use `vibmonctl watch --json`");
	if (!terminal.is_screen)
		return fail("top needs a terminal; for a file or a pipe use `vibmonctl watch`");

	int status = selection_open(call, &top.selection);

	if (status == EXIT_SUCCESS)
		status = screen_open();
	if (status != EXIT_SUCCESS)
		return status;
	for (enum screen_key key = SCREEN_KEY_NONE; key != SCREEN_KEY_QUIT;
	     key = screen_wait(REDRAW_MS)) {
		take_key(&top, key);
		take_frames(&top);
		draw(&top);
	}
	screen_close();
	return EXIT_SUCCESS;
}

const struct command top_command = {
	.name = "top",
	.synopsis = "[GROUP | GROUP.POINT]...",
	.summary = "show live values and trends on the whole screen",
	.details = "Shows the named groups and points, or all, with their flags and the trend of\n"
		   "the last minute.\n\n"
		   "Keys: Up and Down choose a group, PgUp and PgDn scroll its points, q quits.",
	.max_arguments = ANY_NUMBER,
	.run = run,
};
