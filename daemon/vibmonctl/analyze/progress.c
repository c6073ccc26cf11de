#include "analyze/progress.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/macros.h"

#define REDRAW_NS 200000000
#define BAR "##############################"
#define ERASE_LINE "\r\033[K"

static int64_t due_ns;
static bool is_shown;

static bool has_screen(void)
{
	const char *type = getenv("TERM");

	return isatty(STDERR_FILENO) && type && strcmp(type, "dumb") != 0;
}

void progress_show(const char *activity, double fraction)
{
	int64_t now_ns = monotonic_ns();
	bool is_first = due_ns == 0;
	int width = (int)strlen(BAR);

	if (now_ns < due_ns)
		return;
	due_ns = now_ns + REDRAW_NS;
	if (is_first || !has_screen())
		return;

	fraction = fmin(fmax(fraction, 0), 1);
	fprintf(stderr, ERASE_LINE "%-9s [%-*.*s] %3.0f %%", activity, width,
		(int)(fraction * width), BAR, floor(100 * fraction));
	is_shown = true;
}

void progress_hide(void)
{
	if (is_shown)
		fputs(ERASE_LINE, stderr);
	is_shown = false;
}
