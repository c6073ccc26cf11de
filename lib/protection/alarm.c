#include "protection/alarm.h"

#define DEFAULT_HYSTERESIS 0.05
#define ROUNDING_S 1e-9

#define SENSOR_GONE (VIBMON_BROKEN_WIRE | VIBMON_NO_DATA)
#define START_UP (VIBMON_FILLING | VIBMON_SETTLING)

void alarm_init(struct alarm *alarm, const struct alarm_settings *settings)
{
	*alarm = (struct alarm){ *settings, REASON_STARTING, .baseline = NAN };
}

void alarm_restore_latch(struct alarm *alarm)
{
	alarm->is_latched = true;
	alarm->alarm.beyond_s = alarm->settings.delay_s;
}

double alarm_limit(const struct alarm *alarm, double setting)
{
	return alarm->settings.limits == LIMITS_BASELINE ? setting * alarm->baseline : setting;
}

static void stay_inside(struct alarm_level *level, double duration_s, double clear_after_s)
{
	level->beyond_s = 0;
	level->inside_s += duration_s;
	if (level->inside_s >= clear_after_s - ROUNDING_S)
		level->is_active = false;
}

/* Returns whether this value raises the level. A value on the limit is inside. */
static bool judge_level(const struct alarm *alarm, struct alarm_level *level, double setting,
			float value, double duration_s)
{
	const struct alarm_settings *settings = &alarm->settings;
	double limit = (float)alarm_limit(alarm, setting);
	double excess = settings->direction == ALARM_ABOVE ? value - limit : limit - value;
	double hysteresis = isnan(settings->hysteresis) ? DEFAULT_HYSTERESIS * fabs(limit)
							: alarm_limit(alarm, settings->hysteresis);
	bool was_active = level->is_active;

	if (!(excess > -hysteresis)) {
		stay_inside(level, duration_s, settings->clear_after_s);
		return false;
	}
	level->inside_s = 0;
	level->beyond_s = excess > 0 ? level->beyond_s + duration_s : 0;
	if (excess > 0 && level->beyond_s >= settings->delay_s - ROUNDING_S)
		level->is_active = true;
	return level->is_active && !was_active;
}

static enum alarm_reason judge(struct alarm *alarm, struct reading reading, double duration_s)
{
	const struct alarm_settings *settings = &alarm->settings;
	double learned;

	if (!(reading.flags & VIBMON_CLIPPED) &&
	    learning_add(&alarm->learning, reading.value, duration_s, &learned))
		alarm->baseline = learned > 0 ? learned : NAN;
	if (settings->limits == LIMITS_BASELINE && isnan(alarm->baseline))
		return learning_left_s(&alarm->learning) > 0 ? REASON_LEARNING : REASON_NO_BASELINE;

	judge_level(alarm, &alarm->warning, settings->warning, reading.value, duration_s);
	if (judge_level(alarm, &alarm->alarm, settings->alarm, reading.value, duration_s))
		alarm->is_latched |= settings->latch;
	return REASON_NONE;
}

/* A fault leaves the timers as they are, so that a row of gaps cannot hide an excess. */
static enum alarm_reason update(struct alarm *alarm, struct reading reading, double duration_s,
				enum gate gate)
{
	bool is_starting = (reading.flags & START_UP) || gate == GATE_STARTING;

	if (reading.flags & SENSOR_GONE)
		return REASON_NO_VALUE;
	if (alarm->reason == REASON_STARTING && is_starting)
		return REASON_STARTING;
	if (gate >= GATE_STARTING)
		return REASON_NO_CONDITION;

	alarm->open_s = gate == GATE_OPEN ? alarm->open_s + duration_s : 0;
	if (gate == GATE_CLOSED || alarm->open_s < alarm->settings.arm_delay_s - ROUNDING_S) {
		stay_inside(&alarm->warning, duration_s, alarm->settings.clear_after_s);
		stay_inside(&alarm->alarm, duration_s, alarm->settings.clear_after_s);
		return REASON_SUSPENDED;
	}
	return isnan(reading.value) ? REASON_NO_VALUE : judge(alarm, reading, duration_s);
}

void alarm_update(struct alarm *alarm, struct reading reading, double duration_s, enum gate gate)
{
	alarm->reason = update(alarm, reading, duration_s, gate);
}

void alarm_acknowledge(struct alarm *alarm)
{
	if (alarm->is_latched && alarm->alarm.inside_s > 0)
		alarm->alarm.is_active = false;
	alarm->is_latched = false;
}

enum vibmon_alarm_state alarm_state(const struct alarm *alarm)
{
	if (alarm->is_latched)
		return VIBMON_ALARM_ALARM;
	if (alarm->reason >= REASON_NO_VALUE)
		return VIBMON_ALARM_FAULT;
	if (alarm->alarm.is_active)
		return VIBMON_ALARM_ALARM;
	return alarm->warning.is_active ? VIBMON_ALARM_WARNING : VIBMON_ALARM_OK;
}

const char *alarm_reason_name(enum alarm_reason reason)
{
	static const char *const names[] = {
		[REASON_NONE] = "",
		[REASON_STARTING] = "starting",
		[REASON_LEARNING] = "learning",
		[REASON_SUSPENDED] = "suspended",
		[REASON_NO_VALUE] = "no_value",
		[REASON_NO_CONDITION] = "no_condition",
		[REASON_NO_BASELINE] = "no_baseline",
	};

	return names[reason];
}
