#include "protect/guard.h"

#include <stdio.h>

#include "base/clock.h"
#include "lock.h"

/* What others are told of, when it changes. */
struct outlook {
	enum vibmon_alarm_state state;
	enum alarm_reason reason;
	bool is_latched;
	bool is_learning;
};

static struct outlook outlook_of(const struct alarm *alarm)
{
	return (struct outlook){ alarm_state(alarm), alarm->reason, alarm->is_latched,
				 learning_left_s(&alarm->learning) > 0 };
}

static struct vibmon_alarm_event describe(const struct guard *guard, const char *reason)
{
	struct vibmon_alarm_event event = {
		.timestamp_ns = guard->since_ns,
		.time_s = guard->sight.time_s,
		.state = alarm_state(&guard->alarm),
		.value = guard->sight.reading.value,
		.flags = guard->sight.reading.flags,
	};

	snprintf(event.name, sizeof(event.name), "%s", guard->config->name);
	snprintf(event.point, sizeof(event.point), "%s", guard->config->point);
	snprintf(event.reason, sizeof(event.reason), "%s",
		 reason ? reason : alarm_reason_name(guard->alarm.reason));
	return event;
}

/* Returns whether the state has changed. `reason` is NULL for the alarm's own. */
static bool report(struct guard *guard, struct outlook before, int64_t timestamp_ns,
		   const char *reason)
{
	struct outlook now = outlook_of(&guard->alarm);
	bool is_to_save =
		now.is_latched != before.is_latched || now.is_learning != before.is_learning;

	if (now.state == before.state) {
		if (is_to_save || now.reason != before.reason)
			alarm_log_add(guard->log, NULL, is_to_save);
		return false;
	}
	guard->since_ns = timestamp_ns;

	struct vibmon_alarm_event event = describe(guard, reason);

	event.previous_state = before.state;
	alarm_log_add(guard->log, &event, is_to_save);
	return true;
}

static enum gate worse(enum gate a, enum gate b)
{
	return a > b ? a : b;
}

static enum gate speed_gate(const struct alarm_config *config, double rpm)
{
	if (isnan(rpm))
		return GATE_UNKNOWN;
	return rpm >= config->min_rpm && rpm <= config->max_rpm ? GATE_OPEN : GATE_CLOSED;
}

/* A value comes from a window, so the speed has to suit over that window as well as now. */
static enum gate gate_of(const struct guard *guard, double window_rpm)
{
	const struct alarm_config *config = guard->config;
	enum gate gate = guard->condition;

	if (config->speed)
		gate = worse(gate,
			     speed_gate(config, speed_link_rpm(&guard->speed, monotonic_ns())));
	if (config->shares_speed && !isnan(window_rpm))
		gate = worse(gate, speed_gate(config, window_rpm));
	return gate;
}

static bool judge(struct guard *guard, const struct sight *sight, enum gate gate)
{
	struct outlook before = outlook_of(&guard->alarm);

	guard->sight = *sight;
	alarm_update(&guard->alarm, sight->reading, sight->duration_s, gate);
	return report(guard, before, sight->timestamp_ns, NULL);
}

static void see_frame(struct observer *observer, const struct sight *sight)
{
	struct guard *guard = CONTAINER_OF(observer, struct guard, watch);
	HOLD(&guard->lock);

	/* A meter's values were judged one by one already. */
	if (!observer->see_samples || isnan(sight->reading.value))
		judge(guard, sight, gate_of(guard, sight->rpm));
}

static size_t see_samples(struct observer *observer, const struct meter_stretch *stretch,
			  int64_t timestamp_ns)
{
	struct guard *guard = CONTAINER_OF(observer, struct guard, watch);
	HOLD(&guard->lock);
	enum gate gate = gate_of(guard, NAN);
	size_t first_change = stretch->count;

	for (size_t i = 0; i < stretch->count; i++) {
		double later_s = (double)i * stretch->sample_s;
		const struct sight sight = {
			.reading = { fabsf(stretch->values[i]), stretch->flags },
			.duration_s = stretch->sample_s,
			.time_s = stretch->time_s + later_s,
			.timestamp_ns = timestamp_ns + ns_from_s(later_s),
		};

		if (judge(guard, &sight, gate) && i < first_change)
			first_change = i;
	}
	return first_change;
}

static void see_condition(struct observer *observer, const struct sight *sight)
{
	struct guard *guard = CONTAINER_OF(observer, struct guard, condition_watch);
	HOLD(&guard->lock);
	const struct alarm_config *config = guard->config;
	float value = sight->reading.value;

	if (sight->reading.flags & (VIBMON_FILLING | VIBMON_SETTLING))
		guard->condition = GATE_STARTING;
	else if (isnan(value))
		guard->condition = GATE_UNKNOWN;
	else if (value > config->when_above && value < config->when_below)
		guard->condition = GATE_OPEN;
	else
		guard->condition = GATE_CLOSED;
}

struct guard *guard_new(struct alarm_log *log)
{
	struct guard *guard = calloc(1, sizeof(*guard));

	if (!guard)
		return NULL;
	pthread_mutex_init(&guard->lock, NULL);
	guard->log = log;
	guard->watch.see = see_frame;
	guard->condition_watch = (struct observer){ see_condition, .keeps_up = true };
	return guard;
}

void guard_free(struct guard *guard)
{
	if (!guard)
		return;
	observer_move(&guard->watch, (struct point_place){});
	observer_move(&guard->condition_watch, (struct point_place){});
	pthread_mutex_destroy(&guard->lock);
	free(guard);
}

static struct alarm_key key_of(const struct alarm_config *config)
{
	return (struct alarm_key){ config->name, config->point, config->simulated };
}

static void begin(struct guard *guard, const struct alarm_config *config, const struct state *state)
{
	const struct alarm_key key = key_of(config);
	struct stored_alarm stored = state_get_alarm(state, &key);

	alarm_init(&guard->alarm, &config->settings);
	if (stored.is_latched)
		alarm_restore_latch(&guard->alarm);
	guard->alarm.baseline = stored.baseline;
	guard->since_ns = stored.is_latched ? stored.since_ns : clock_ns(CLOCK_REALTIME);
	guard->sight.reading =
		reading_make(NAN, VIBMON_FILLING | (config->simulated ? VIBMON_SIMULATED : 0));
}

static bool is_at(const struct observer *observer, struct point_place place)
{
	return observer->group == place.group && observer->point == place.index;
}

static void take_settings(struct guard *guard, const struct alarm_config *config,
			  const struct guard_links *links, const struct state *state)
{
	HOLD(&guard->lock);
	struct alarm *alarm = &guard->alarm;
	bool has_new_condition = links->condition.group && !guard->condition_watch.group;

	if (!guard->config)
		begin(guard, config, state);

	struct outlook before = outlook_of(alarm);

	guard->config = config;
	guard->speed = links->speed;
	alarm->settings = config->settings;
	if (!links->condition.group || has_new_condition)
		guard->condition = has_new_condition ? GATE_STARTING : GATE_OPEN;

	/* A group that a reload made anew has to fill again, which is no fault. */
	if (!alarm_is_blind(alarm) && (has_new_condition || !guard->watch.group))
		alarm->reason = REASON_STARTING;
	if (isnan(alarm->baseline) && config->learn_s > 0 && !before.is_learning)
		learning_start(&alarm->learning, config->learn_s);
	report(guard, before, clock_ns(CLOCK_REALTIME), NULL);
}

void guard_configure(struct guard *guard, const struct alarm_config *config,
		     const struct guard_links *links, const struct state *state)
{
	if (!is_at(&guard->condition_watch, links->condition))
		observer_move(&guard->condition_watch, (struct point_place){});
	if (!is_at(&guard->watch, links->point)) {
		observer_move(&guard->watch, (struct point_place){});
		guard->watch.see_samples = links->is_on_meter ? see_samples : NULL;
	}
	take_settings(guard, config, links, state);
	observer_move(&guard->condition_watch, links->condition);
	observer_move(&guard->watch, links->point);
}

int guard_store(struct guard *guard, struct state *state)
{
	HOLD(&guard->lock);
	const struct alarm_key key = key_of(guard->config);
	const struct stored_alarm stored = { guard->alarm.is_latched, guard->since_ns,
					     guard->alarm.baseline };

	return state_put_alarm(state, &key, &stored);
}

bool guard_acknowledge(struct guard *guard)
{
	HOLD(&guard->lock);
	struct outlook before = outlook_of(&guard->alarm);

	alarm_acknowledge(&guard->alarm);
	report(guard, before, clock_ns(CLOCK_REALTIME), "acknowledged");
	return before.is_latched;
}

void guard_learn(struct guard *guard, double seconds)
{
	HOLD(&guard->lock);

	learning_start(&guard->alarm.learning, seconds);
	alarm_log_add(guard->log, NULL, false);
}

void guard_get_status(struct guard *guard, struct vibmon_alarm *status)
{
	HOLD(&guard->lock);
	const struct alarm *alarm = &guard->alarm;

	status->flags = guard->sight.reading.flags;
	status->state = alarm_state(alarm);
	status->since_ns = guard->since_ns;
	status->value = guard->sight.reading.value;
	status->warning_limit = (float)alarm_limit(alarm, alarm->settings.warning);
	status->alarm_limit = (float)alarm_limit(alarm, alarm->settings.alarm);
	status->baseline = alarm->settings.limits == LIMITS_BASELINE ? (float)alarm->baseline : NAN;
	status->learning_left_s = (float)learning_left_s(&alarm->learning);
	status->is_below = alarm->settings.direction == ALARM_BELOW;
	status->is_latched = alarm->is_latched;
	snprintf(status->name, sizeof(status->name), "%s", guard->config->name);
	snprintf(status->point, sizeof(status->point), "%s", guard->config->point);
	snprintf(status->reason, sizeof(status->reason), "%s", alarm_reason_name(alarm->reason));
	snprintf(status->label, sizeof(status->label), "%s", guard->config->label);
}

bool guard_trips(struct guard *guard, enum vibmon_alarm_state least)
{
	HOLD(&guard->lock);

	return alarm_is_blind(&guard->alarm) ||
	       (least != VIBMON_ALARM_FAULT && alarm_state(&guard->alarm) >= least);
}
