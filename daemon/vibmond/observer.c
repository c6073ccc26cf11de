#include "observer.h"

#include "group.h"
#include "lock.h"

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

	while (*link && !observer->goes_first)
		link = &(*link)->next;
	observer->next = *link;
	*link = observer;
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
