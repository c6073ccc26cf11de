#include "protect/alarm_log.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/eventfd.h>

#include "base/clock.h"
#include "lock.h"
#include "log.h"

struct alarm_log {
	int fd;
	uint64_t taken;
	struct log_budget budget;

	pthread_mutex_t lock; /* guards the rest */
	struct alarm_news news;
	uint64_t newest;
	size_t next; /* the place of the oldest, once all are in use */
	struct vibmon_alarm_event events[MAX_ALARM_EVENTS];
};

int alarm_log_new(const struct state *state, struct alarm_log **ret)
{
	struct alarm_log *log = calloc(1, sizeof(*log));

	if (!log)
		return -ENOMEM;
	log->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (log->fd < 0) {
		int error = errno;

		free(log);
		return -error;
	}
	pthread_mutex_init(&log->lock, NULL);

	size_t count = state_get_alarm_events(state, log->events, MAX_ALARM_EVENTS);

	for (size_t i = count; i < MAX_ALARM_EVENTS; i++)
		log->events[i].number = 0;
	log->next = count % MAX_ALARM_EVENTS;
	log->newest = count > 0 ? log->events[count - 1].number : 0;
	log->taken = log->newest;
	*ret = log;
	return 0;
}

void alarm_log_free(struct alarm_log *log)
{
	if (!log)
		return;
	close(log->fd);
	pthread_mutex_destroy(&log->lock);
	free(log);
}

void alarm_log_add(struct alarm_log *log, const struct vibmon_alarm_event *event, bool is_to_save)
{
	HOLD(&log->lock);

	if (event) {
		log->events[log->next] = *event;
		log->events[log->next].number = ++log->newest;
		log->next = (log->next + 1) % MAX_ALARM_EVENTS;
	}
	if (!log->news.has_changed)
		eventfd_write(log->fd, 1);
	log->news.has_changed = true;
	log->news.is_to_save |= is_to_save;
}

int alarm_log_fd(const struct alarm_log *log)
{
	return log->fd;
}

struct alarm_news alarm_log_take_news(struct alarm_log *log)
{
	HOLD(&log->lock);
	struct alarm_news news = log->news;
	eventfd_t ignored;

	if (news.has_changed)
		eventfd_read(log->fd, &ignored);
	log->news = (struct alarm_news){};
	return news;
}

size_t alarm_log_copy(struct alarm_log *log, uint64_t after,
		      struct vibmon_alarm_event events[MAX_ALARM_EVENTS])
{
	HOLD(&log->lock);
	size_t count = 0;

	for (size_t i = 0; after < log->newest && i < MAX_ALARM_EVENTS; i++) {
		const struct vibmon_alarm_event *event =
			&log->events[(log->next + i) % MAX_ALARM_EVENTS];

		if (event->number > after)
			events[count++] = *event;
	}
	return count;
}

size_t alarm_log_take_events(struct alarm_log *log,
			     struct vibmon_alarm_event events[MAX_ALARM_EVENTS])
{
	size_t count = alarm_log_copy(log, log->taken, events);

	if (count == 0)
		return 0;
	if (events[0].number > log->taken + 1 && log_budget_take(&log->budget, monotonic_ns()))
		log_line(LOG_WARNING, "%" PRIu64 " changes of alarms came too fast to be logged",
			 events[0].number - log->taken - 1);
	log->taken = events[count - 1].number;
	return count;
}

int alarm_log_store(struct alarm_log *log, struct state *state)
{
	struct vibmon_alarm_event events[MAX_ALARM_EVENTS];

	return state_put_alarm_events(state, events, alarm_log_copy(log, 0, events));
}
