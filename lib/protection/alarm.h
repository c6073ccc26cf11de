/* The rules of one alarm, in signal time. No I/O, no clock and no allocation. */
#pragma once

#include "analysis/point.h"
#include "protection/baseline.h"

#define DEFAULT_CLEAR_AFTER_S 10.0

enum alarm_direction {
	ALARM_ABOVE,
	ALARM_BELOW,
};

enum alarm_limits {
	LIMITS_ABSOLUTE,
	LIMITS_BASELINE,
	LIMITS_ZONES, /* absolute ones that the configuration took from the zones */
};

struct alarm_settings {
	int direction;     /* enum alarm_direction */
	int limits;        /* enum alarm_limits */
	double warning;    /* NaN without one */
	double alarm;      /* NaN without one */
	double hysteresis; /* like the limits; NaN: 5 % of each */
	double delay_s;
	double clear_after_s;
	bool latch;
	double arm_delay_s;
};

/* Whether the machine runs as the alarm requires. The later of two decides. */
enum gate {
	GATE_OPEN,
	GATE_CLOSED,
	GATE_STARTING, /* the point that tells has no value yet */
	GATE_UNKNOWN,
};

/* Why the value is not being judged. */
enum alarm_reason {
	REASON_NONE,
	REASON_STARTING,
	REASON_LEARNING,
	REASON_SUSPENDED,
	/* The faults */
	REASON_NO_VALUE,
	REASON_NO_CONDITION,
	REASON_NO_BASELINE,
};

struct alarm_level {
	bool is_active;
	double beyond_s;
	double inside_s;
};

struct alarm {
	struct alarm_settings settings;
	enum alarm_reason reason;
	struct alarm_level warning;
	struct alarm_level alarm;
	bool is_latched;
	double open_s;   /* how long the gate has been */
	double baseline; /* NaN without one */
	struct learning learning;
};

void alarm_init(struct alarm *alarm, const struct alarm_settings *settings);

/* For one that was latched before a restart. If its value is still beyond, it needs no new delay.
 */
void alarm_restore_latch(struct alarm *alarm);

/* A reading that stands for `duration_s`. */
void alarm_update(struct alarm *alarm, struct reading reading, double duration_s, enum gate gate);

/* Ends the latch. An alarm whose value is still beyond its limit stays until that is back. */
void alarm_acknowledge(struct alarm *alarm);

enum vibmon_alarm_state alarm_state(const struct alarm *alarm);
const char *alarm_reason_name(enum alarm_reason reason);

/* One of the settings' limits in the point's unit. NaN without the limit or its baseline. */
double alarm_limit(const struct alarm *alarm, double setting);

/* Whether the limits are out of force because of the sensor or the setup, not the machine. */
static inline bool alarm_is_blind(const struct alarm *alarm)
{
	return alarm->reason == REASON_STARTING || alarm->reason >= REASON_NO_VALUE;
}
