#include "observer.h"

#include "base/clock.h"
#include "group.h"
#include "lock.h"

static void show_newest(const struct group *group, struct observer *observer, double duration_s)
{
	const struct sight sight = {
		.reading = group->rings.frames.head ? group->readings[observer->point]
						    : reading_make(NAN, VIBMON_FILLING),
		.duration_s = duration_s,
		.time_s = group->head.time_s,
		.timestamp_ns = group->head.timestamp_ns,
		.rpm = group->head.rpm,
	};

	observer->see(observer, &sight);
}

void group_show_readings(const struct group *group, double duration_s)
{
	for (struct observer *each = group->observers; each; each = each->next)
		show_newest(group, each, duration_s);
}

void group_show_overdue(const struct group *group)
{
	const struct sight sight = {
		.reading = reading_make(NAN, VIBMON_NO_DATA | group->common_flags),
		.time_s = group->head.time_s,
		.timestamp_ns = clock_ns(CLOCK_REALTIME),
		.rpm = NAN,
	};

	for (struct observer *each = group->observers; each; each = each->next)
		each->see(each, &sight);
}

size_t group_show_samples(struct group *group, const struct meter_stretch *stretch,
			  int64_t instant_ns)
{
	HOLD(&group->lock);
	struct meter_stretch flagged = *stretch;
	size_t first = stretch->count;

	flagged.flags |= group->common_flags;
	for (struct observer *each = group->observers; each; each = each->next) {
		if (!each->see_samples)
			continue;

		size_t place = each->see_samples(each, &flagged, wall_clock_at(instant_ns));

		first = place < first ? place : first;
	}
	return first;
}

static void leave(struct observer *observer)
{
	HOLD(&observer->group->lock);
	struct observer **link = &observer->group->observers;

	while (*link != observer)
		link = &(*link)->next;
	*link = observer->next;
}

static void join(struct observer *observer)
{
	HOLD(&observer->group->lock);
	struct observer **link = &observer->group->observers;

	while (*link && !observer->keeps_up)
		link = &(*link)->next;
	observer->next = *link;
	*link = observer;
	if (observer->keeps_up)
		show_newest(observer->group, observer, 0);
}

void observer_move(struct observer *observer, struct point_place place)
{
	if (observer->group == place.group && observer->point == place.index)
		return;
	if (observer->group)
		leave(observer);
	observer->group = place.group;
	observer->point = place.index;
	if (observer->group)
		join(observer);
}
