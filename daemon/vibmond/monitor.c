#include "monitor.h"

#include <errno.h>
#include <stdio.h>
#include <sys/random.h>

#include "base/clock.h"
#include "status.h"

#define PAUSE_NS NS_PER_S
#define LOOK_FOR_NAME_NS (500 * NS_PER_MS)

static uint64_t new_run_id(void)
{
	uint64_t random = 0;

	/* Early in a boot the kernel has no randomness, and the clocks have to do. */
	if (getrandom(&random, sizeof(random), GRND_NONBLOCK) < 0)
		random = (uint64_t)monotonic_ns() << 20;
	return random ^ (uint64_t)clock_ns(CLOCK_REALTIME);
}

int monitor_init(struct monitor *monitor, const struct places *places)
{
	monitor->places = places;
	monitor->services.recorder = &monitor->recorder;
	monitor->run_id = new_run_id();
	monitor->started_ns = monotonic_ns();
	monitor->ticked_ns = monitor->started_ns;

	int result = store_new(places->state_folder, &monitor->warnings, &monitor->store);

	if (result == 0)
		result = pool_new(&monitor->services.pool);
	if (result == 0)
		result = alarm_log_new(store_state(monitor->store), &monitor->services.alarm_log);
	if (result == 0)
		result = archive_new(places->capture_folder, &monitor->recorder.archive);
	if (result < 0)
		return log_error(result, "cannot start: %s", strerror(-result));
	state_operating_data(store_state(monitor->store))->starts++;
	return 0;
}

static void check_statistics(int result, const struct group *group)
{
	if (result < 0)
		log_line(LOG_ERR, "cannot keep the statistics of %s: %s", group->plan->name,
			 strerror(-result));
}

/* Of the groups that `other` does not share. */
static void store_groups(struct monitor *monitor, const struct setup *other)
{
	for (size_t i = 0; i < monitor->setup.plan.group_count; i++) {
		struct group *group = monitor->setup.groups[i];

		if (!other || group != setup_find_group(other, group->plan->name))
			check_statistics(group_store(group, store_state(monitor->store)), group);
	}
}

static void store_alarms(struct monitor *monitor)
{
	struct state *state = store_state(monitor->store);

	if (protection_store(&monitor->setup, state) < 0 ||
	    alarm_log_store(monitor->services.alarm_log, state) < 0)
		log_line(LOG_ERR, "cannot keep the state of the alarms: out of memory");
}

static void save(struct monitor *monitor)
{
	store_groups(monitor, NULL);
	store_alarms(monitor);
	store_save(monitor->store);
}

/* Moves every group into `segment`, which may be the present one, and gives it the name. */
static int move_to(struct monitor *monitor, struct segment *segment, char *error)
{
	struct segment *old = monitor->segment;

	monitor->segment = segment;
	for (uint32_t i = 0; i < monitor->setup.plan.group_count; i++) {
		struct group_rings rings = rings_of_group(segment, i);

		group_bind(monitor->setup.groups[i], &rings);
	}
	status_write(monitor);
	status_announce_alarms(monitor);
	if (segment == old)
		return 0;

	int result = segment_publish(segment, old, error);

	if (old)
		old->has_successor = result == 0;
	segment_free(old);
	return result;
}

/* Gives the groups and channels of `next` what their predecessors and the state know. */
static void hand_over(struct monitor *monitor, struct setup *next)
{
	struct state *state = store_state(monitor->store);

	for (size_t i = 0; i < next->plan.group_count; i++) {
		struct group *group = next->groups[i];
		const struct group *old = setup_find_group(&monitor->setup, group->plan->name);

		group->plan = &next->plan.groups[i];
		if (old && old != group)
			group_succeed(group, old);
		check_statistics(group_restore(group, next->plan.config, state), group);
		if (old != group && i < next->plan.config->channel_count)
			task_restore_references(next->tasks[i], state);
	}
	protection_configure(next, state);
}

/* The present segment if its layout will do, or else a new one. */
static int choose_segment(const struct monitor *monitor, const struct plan *plan,
			  struct segment **ret, char *error)
{
	CLEANUP(directory_release) struct directory directory = {};
	int result = directory_init(&directory, plan, monitor->places, monitor->run_id);

	if (result < 0) {
		snprintf(error, MONITOR_ERROR_SIZE, "%s", strerror(-result));
		return result;
	}
	if (!monitor->segment || !directory_equal(&directory, &monitor->segment->directory))
		return segment_new(monitor->places->instance, &directory, ret, error);
	*ret = monitor->segment;
	return 0;
}

int monitor_apply(struct monitor *monitor, struct config *config, char error[MONITOR_ERROR_SIZE])
{
	bool is_first = !monitor->segment;
	struct segment *segment = NULL;
	struct setup next;
	int result = setup_init(&next, config, &monitor->setup, &monitor->services);

	if (result < 0)
		snprintf(error, MONITOR_ERROR_SIZE, "%s", strerror(-result));
	else
		result = choose_segment(monitor, &next.plan, &segment, error);
	if (result < 0) {
		setup_release(&next, &monitor->setup);
		return result;
	}

	setup_stop(&monitor->setup, &next);
	store_groups(monitor, &next);
	store_alarms(monitor);
	hand_over(monitor, &next);

	struct setup old = monitor->setup;

	monitor->setup = next;
	result = move_to(monitor, segment, error);
	setup_start(&monitor->setup);
	setup_release(&old, &monitor->setup);

	/* A daemon that runs goes on, and the tick keeps trying to get the name. */
	return is_first ? result : 0;
}

static void keep_name(struct monitor *monitor)
{
	char error[SEGMENT_ERROR_SIZE];
	struct segment *segment = NULL;

	if (segment_is_published(monitor->segment))
		return;

	int result = segment_check_name(monitor->places->instance, error);

	if (result == 0)
		result = segment_new(monitor->places->instance, &monitor->segment->directory,
				     &segment, error);
	if (result == 0)
		result = move_to(monitor, segment, error);
	if (result < 0) {
		warning_set(&monitor->warnings, WARNING_SEGMENT,
			    "the segment has lost its name, so new clients cannot read: %s", error);
		return;
	}
	warning_clear(&monitor->warnings, WARNING_SEGMENT);
	if (log_budget_take(&monitor->warnings.budgets[WARNING_SEGMENT], monotonic_ns()))
		log_line(LOG_NOTICE, "%s was removed, and is made anew", monitor->segment->path);
}

size_t monitor_running_sources(const struct monitor *monitor)
{
	size_t count = 0;

	for (size_t i = 0; i < setup_config(&monitor->setup)->source_count; i++)
		count += source_is_running(monitor->setup.sources[i]);
	return count;
}

/* Returns whether the daemon was paused. Such time had no working source. */
static bool count_time(struct monitor *monitor, int64_t now_ns)
{
	struct operating_data *data = state_operating_data(store_state(monitor->store));
	int64_t passed_ns = now_ns - monitor->ticked_ns;
	bool was_paused = passed_ns > PAUSE_NS;

	if (!was_paused && monitor_running_sources(monitor) > 0)
		data->with_source_s += s_from_ns(passed_ns);
	else
		data->without_source_s += s_from_ns(passed_ns);
	monitor->ticked_ns = now_ns;
	return was_paused;
}

void monitor_tick(struct monitor *monitor)
{
	const struct setup *setup = &monitor->setup;
	int64_t now_ns = monotonic_ns();
	bool was_paused = count_time(monitor, now_ns);

	for (size_t i = 0; i < setup->plan.config->source_count; i++)
		source_tick(setup->sources[i], now_ns, was_paused);
	for (size_t i = 0; i < setup->plan.group_count; i++)
		group_keep_fresh(setup->groups[i], now_ns);
	if (now_ns - monitor->looked_ns >= LOOK_FOR_NAME_NS) {
		monitor->looked_ns = now_ns;
		keep_name(monitor);
	}
	monitor_attend_alarms(monitor);
	recorder_collect(&monitor->recorder);
	archive_report(monitor->recorder.archive, &monitor->warnings);
	store_report(monitor->store);
	status_write(monitor);
}

/* The outputs and the clients come first, since the log and the disk can be slow. */
void monitor_attend_alarms(struct monitor *monitor)
{
	const struct setup *setup = &monitor->setup;
	struct alarm_news news = alarm_log_take_news(monitor->services.alarm_log);

	protection_drive_outputs(setup, s_from_ns(monotonic_ns() - monitor->started_ns));
	if (news.has_changed)
		status_announce_alarms(monitor);

	struct vibmon_alarm_event events[MAX_ALARM_EVENTS];
	size_t count = alarm_log_take_events(monitor->services.alarm_log, events);

	for (size_t i = 0; i < count; i++)
		tapes_capture_event(setup, &events[i], &monitor->warnings);
	if (news.is_to_save)
		store_save_urgently(monitor->store);
	if (store_is_due(monitor->store, setup->plan.config->save_interval_s, monotonic_ns()))
		save(monitor);
	protection_tell_log(setup, events, count);
}

bool monitor_progresses(struct monitor *monitor)
{
	return !pool_is_stuck(monitor->services.pool, monotonic_ns());
}

void monitor_release(struct monitor *monitor)
{
	const struct setup none = {};

	if (monitor->segment) {
		count_time(monitor, monotonic_ns());
		protection_shut_outputs(&monitor->setup,
					s_from_ns(monotonic_ns() - monitor->started_ns));
		setup_stop(&monitor->setup, &none);
		save(monitor);
	}
	setup_release(&monitor->setup, &none);
	segment_free(monitor->segment);
	pool_free(monitor->services.pool);
	alarm_log_free(monitor->services.alarm_log);
	store_free(monitor->store);
	archive_free(monitor->recorder.archive);
}
