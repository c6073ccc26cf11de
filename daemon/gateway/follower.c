#include "follower.h"

#include <errno.h>
#include <poll.h>

#include "base/clock.h"
#include "log.h"

#define TICK_MS 100

/* Lets the frames of many groups gather, so that each does not cost a walk over all of them. */
#define GATHER_MS 5

struct followed {
	struct vibmon_group *group;
	struct vibmon_frame *frame;
	bool is_live;
};

void follower_init(struct follower *follower, const char *instance, const struct sinks *sinks)
{
	*follower = (struct follower){
		.instance = instance,
		.sinks = sinks,
		.start_timestamp_ns = clock_ns(CLOCK_REALTIME),
	};
}

void follower_clear(struct follower *follower)
{
	for (size_t i = 0; i < follower->group_count; i++)
		vibmon_frame_free(follower->groups[i].frame);
	free(follower->groups);
	vibmon_close(follower->client);
}

static bool is_stale(const struct followed *followed)
{
	const struct vibmon_point *point = vibmon_point_at(followed->group, 0);
	uint32_t flags = 0;

	if (point)
		vibmon_frame_value(followed->frame, point, &flags);
	return flags & VIBMON_STALE;
}

static void hand_over(const struct follower *follower, struct followed *followed)
{
	followed->is_live = !is_stale(followed);
	sinks_frame(follower->sinks, followed->group, followed->frame);
}

static void add_group(struct follower *follower, struct vibmon_group *group)
{
	struct followed followed = { .group = group };

	if (vibmon_frame_new(group, &followed.frame) < 0)
		allocated(NULL);
	if (vibmon_frame_sequence(followed.frame) > 0 && !is_stale(&followed))
		hand_over(follower, &followed);
	follower->groups = allocated(
		reallocarray(follower->groups, follower->group_count + 1, sizeof(followed)));
	follower->groups[follower->group_count++] = followed;
}

/* A group keeps its handle, so one that a reload removed is followed again when it comes back. */
static void add_new_groups(struct follower *follower)
{
	struct vibmon_group *group;

	for (size_t i = 0; (group = vibmon_group_at(follower->client, i)); i++) {
		bool is_known = i < follower->group_count && follower->groups[i].group == group;

		for (size_t j = 0; !is_known && j < follower->group_count; j++)
			is_known = follower->groups[j].group == group;
		if (!is_known)
			add_group(follower, group);
	}
}

static void take_frames(const struct follower *follower, struct followed *followed)
{
	int result;

	while ((result = vibmon_frame_next(followed->frame, 0)) == 0)
		hand_over(follower, followed);
	if (result == -ETIMEDOUT && followed->is_live && is_stale(followed))
		hand_over(follower, followed);
}

static bool read_event(const struct follower *follower, uint64_t after,
		       struct vibmon_alarm_event *ret)
{
	return vibmon_alarm_event_read(follower->client, after, ret, sizeof(*ret)) == 0;
}

/* A daemon that has lost its state counts from 1 again. */
static bool count_began_anew(const struct follower *follower)
{
	const struct vibmon_alarm_event *last = &follower->last_event;
	struct vibmon_alarm_event event;

	if (last->number == 0)
		return false;
	if (!read_event(follower, last->number - 1, &event))
		return true;
	return event.number == last->number && event.timestamp_ns != last->timestamp_ns;
}

/* Those up to `before_ns` are only passed over. */
static void take_events(struct follower *follower, int64_t before_ns)
{
	struct vibmon_alarm_event event;
	uint64_t after = follower->last_event.number;

	if (count_began_anew(follower)) {
		after = 0;
		before_ns = follower->last_event.timestamp_ns;
	}
	for (; read_event(follower, after, &event); after = event.number) {
		follower->last_event = event;
		if (event.timestamp_ns > before_ns)
			sinks_event(follower->sinks, &event);
	}
}

static void attach(struct follower *follower)
{
	int result = vibmon_open(follower->instance, &follower->client);

	if (result == 0) {
		log_line(LOG_INFO, "reading the instance %s", follower->instance);
		take_events(follower, follower->start_timestamp_ns);
		return;
	}
	if (result != follower->logged_error)
		log_line(LOG_WARNING, "waiting for the instance %s: %s", follower->instance,
			 vibmon_strerror(result));
	follower->logged_error = result;
	poll(NULL, 0, TICK_MS);
}

void follower_step(struct follower *follower)
{
	if (!follower->client)
		attach(follower);
	else if (vibmon_wait(follower->client, TICK_MS) == 0)
		poll(NULL, 0, GATHER_MS);

	if (follower->client) {
		add_new_groups(follower);
		for (size_t i = 0; i < follower->group_count; i++)
			take_frames(follower, &follower->groups[i]);
		take_events(follower, INT64_MIN);
	}

	int64_t now_ns = monotonic_ns();

	if (now_ns >= follower->next_tick_ns) {
		follower->next_tick_ns = now_ns + TICK_MS * NS_PER_MS;
		sinks_tick(follower->sinks, follower->client);
	}
}
