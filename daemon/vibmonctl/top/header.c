/* How the daemon is, and under that what needs attention most. */
#include <string.h>

#include "base/clock.h"
#include "top/top.h"

#define CLOCK_WIDTH 10

struct attention {
	size_t count;
	enum style style;
	char first[1024];
};

static void attend(struct attention *attention, enum style style, const char *who, const char *text)
{
	if (attention->count++ > 0)
		return;
	attention->style = style;
	snprintf(attention->first, sizeof(attention->first), "%s: %s", who, text);
}

static struct phrase count_sources(struct vibmon *client, struct attention *attention)
{
	struct vibmon_source_status source;
	struct phrase summary = {};
	uint64_t lost_samples = 0;
	size_t running = 0;
	size_t count = 0;

	for (; vibmon_source_read(client, count, &source, sizeof(source)) == 0; count++) {
		running += source.state == VIBMON_SOURCE_RUNNING;
		lost_samples += source.lost_samples;
		if (source.state == VIBMON_SOURCE_FAILED)
			attend(attention, STYLE_BAD, source.name, source.message);
	}
	phrase_add(&summary, "", "%zu of %zu source%s running", running, count,
		   count == 1 ? "" : "s");
	if (lost_samples > 0)
		phrase_add(&summary, ", ", "samples lost");
	return summary;
}

static struct phrase describe_daemon(struct vibmon *client, struct attention *attention)
{
	struct vibmon_daemon_status daemon;
	struct vibmon_warning warning;
	struct phrase summary = {};

	if (vibmon_daemon_read(client, &daemon, sizeof(daemon)) < 0 ||
	    (daemon.flags & VIBMON_STALE)) {
		attend(attention, STYLE_BAD, "vibmond has stopped or hangs",
		       "these are its last values. Waiting for it.");
		return (struct phrase){ "not running" };
	}
	phrase_add(&summary, "", "up %s   %s", format_duration(daemon.uptime_s).text,
		   count_sources(client, attention).text);
	for (size_t i = 0; vibmon_warning_read(client, i, &warning, sizeof(warning)) == 0; i++)
		attend(attention, STYLE_DOUBTFUL, "Warning", warning.message);
	return summary;
}

int draw_header(const struct top *top, int row)
{
	struct attention attention = {};
	struct phrase summary = describe_daemon(top->call->client, &attention);
	struct phrase now = format_timestamp(clock_ns(CLOCK_REALTIME));

	screen_row(row);
	screen_put(screen_room() - CLOCK_WIDTH, STYLE_SELECTED, " %s   %s", top->call->instance,
		   summary.text);
	screen_put(-CLOCK_WIDTH, STYLE_SELECTED, "%s ", strchrnul(now.text, ' ') + 1);

	screen_row(row + 1);
	if (attention.count > 1)
		screen_put(0, attention.style, " (1 of %zu)", attention.count);
	screen_put(0, attention.style, " %s", attention.first);
	return 2;
}
