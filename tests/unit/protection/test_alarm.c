/* Each rule of an alarm as a row of steps in signal time. */
#include <string.h>

#include "base/macros.h"
#include "protection/alarm.h"
#include "segment/names.h"
#include "unit/suite.h"

#define FRAME_S 0.1
#define MAX_STEPS 10

/* Frames of one value for a time, or with `ack` an acknowledgement, and then what must hold. */
struct step {
	double seconds;
	double value;
	const char *state;
	const char *reason; /* NULL: none */
	uint32_t flags;
	enum gate gate;
	bool ack;
	double learn_s;
};

struct scenario {
	const char *name;
	struct alarm_settings settings;
	struct step steps[MAX_STEPS];
};

/* A warning over 2 and an alarm over 4, with the defaults of the configuration. */
#define USUAL .warning = 2, .alarm = 4, .hysteresis = NAN, .clear_after_s = 10
#define LATCHING USUAL, .latch = true
#define ACK(state, ...)                                                                            \
	{                                                                                          \
		0, 0, state, __VA_ARGS__.ack = true                                                \
	}

static const struct scenario scenarios[] = {
	{ "a value on a limit is inside",
	  { LATCHING },
	  { { 5, 2, "ok" },
	    { 0.1, 2.001, "warning" },
	    { 5, 4, "warning" },
	    { 0.1, 4.001, "alarm" } } },
	{ "a warning clears after 10 s back inside",
	  { LATCHING },
	  { { 1, 3, "warning" }, { 9.9, 1, "warning" }, { 0.1, 1, "ok" } } },
	{ "a return outside starts the 10 s anew",
	  { LATCHING },
	  { { 1, 3, "warning" },
	    { 9, 1, "warning" },
	    { 0.1, 3, "warning" },
	    { 9.9, 1, "warning" },
	    { 0.1, 1, "ok" } } },
	{ "within 5 % of the limit is not yet back inside",
	  { LATCHING },
	  { { 1, 3, "warning" }, { 60, 1.91, "warning" }, { 10, 1.89, "ok" } } },
	{ "a hysteresis has the limits' unit",
	  { .warning = 2, .alarm = NAN, .hysteresis = 0.5 },
	  { { 1, 3, "warning" },
	    { 5, 1.6, "warning" },
	    { 0.1, 1.4, "ok" },
	    { 5, 1e6, "warning" } } },
	{ "a delay needs an unbroken excess",
	  { LATCHING, .delay_s = 3 },
	  { { 2.9, 5, "ok" }, { 0.1, 1.99, "ok" }, { 2.9, 5, "ok" }, { 0.1, 5, "alarm" } } },
	{ "each limit has its own delay",
	  { LATCHING, .delay_s = 3 },
	  { { 2, 3, "ok" }, { 1, 5, "warning" }, { 1.9, 5, "warning" }, { 0.1, 5, "alarm" } } },
	{ "an alarm latches until it is acknowledged",
	  { LATCHING },
	  { { 0.1, 5, "alarm" }, { 3600, 1, "alarm" }, ACK("ok", ), { 0.1, 5, "alarm" } } },
	{ "an acknowledgement leaves the warning to its own time",
	  { LATCHING },
	  { { 0.1, 5, "alarm" }, { 1, 1, "alarm" }, ACK("warning", ), { 9, 1, "ok" } } },
	{ "an acknowledged alarm stays while its value is beyond",
	  { LATCHING },
	  { { 1, 5, "alarm" }, ACK("alarm", ), { 60, 5, "alarm" }, { 10, 1, "ok" } } },
	{ "without a latch an alarm clears like a warning",
	  { USUAL },
	  { { 1, 5, "alarm" }, { 9.9, 3, "alarm" }, { 0.1, 3, "warning" } } },
	{ "below mirrors above",
	  { ALARM_BELOW, .warning = 0.5, .alarm = 0.2, .hysteresis = NAN },
	  { { 1, 0.5, "ok" },
	    { 1, 0.4, "warning" },
	    { 1, 0.1, "alarm" },
	    { 1, 0.205, "alarm" },
	    { 1, 0.52, "warning" },
	    { 1, 0.53, "ok" } } },
	{ "start-up is no fault, and the same flags later are",
	  { LATCHING },
	  { { 30, NAN, "ok", "starting", VIBMON_SETTLING },
	    { 2, NAN, "ok", "starting", VIBMON_FILLING },
	    { 1, 1, "ok" },
	    { 0.1, NAN, "fault", "no_value", VIBMON_FILLING } } },
	{ "a cut wire is a fault, also at the start and while it settles",
	  { LATCHING },
	  { { 0.1, NAN, "fault", "no_value", VIBMON_BROKEN_WIRE | VIBMON_FILLING },
	    { 30, NAN, "fault", "no_value", VIBMON_SETTLING },
	    { 0.1, 1, "ok" } } },
	{ "a value that is unavailable after start-up is a fault",
	  { LATCHING },
	  { { 0.1, NAN, "fault", "no_value", VIBMON_UNAVAILABLE } } },
	{ "a fault does not hide a latched alarm",
	  { LATCHING },
	  { { 1, 5, "alarm" },
	    { 1, NAN, "alarm", "no_value", VIBMON_NO_DATA },
	    ACK("fault", "no_value", ) } },
	{ "a fault neither clears a warning nor resets a delay",
	  { LATCHING, .delay_s = 1 },
	  { { 0.5, 3, "ok" },
	    { 5, NAN, "fault", "no_value", VIBMON_GAP },
	    { 0.5, 3, "warning" },
	    { 60, NAN, "fault", "no_value", VIBMON_GAP },
	    { 1, 1, "warning" } } },
	{ "a clipped value is judged",
	  { LATCHING },
	  { { 0.1, 5, "alarm", NULL, VIBMON_CLIPPED } } },
	{ "a stopped machine raises nothing, but its cut wire does",
	  { LATCHING },
	  { { 9, 99, "ok", "suspended", 0, GATE_CLOSED },
	    { 9, NAN, "ok", "suspended", VIBMON_UNAVAILABLE, GATE_CLOSED },
	    { 1, NAN, "fault", "no_value", VIBMON_BROKEN_WIRE, GATE_CLOSED } } },
	{ "a starting machine has the arming delay",
	  { LATCHING, .arm_delay_s = 5 },
	  { { 4.9, 99, "ok", "suspended" },
	    { 0.1, 99, "ok", "suspended", 0, GATE_CLOSED },
	    { 4.9, 99, "ok", "suspended" },
	    { 0.1, 99, "alarm" },
	    { 60, 0, "alarm", "suspended", 0, GATE_CLOSED } } },
	{ "a condition that cannot be told is a fault",
	  { LATCHING },
	  { { 1, 1, "ok", "starting", 0, GATE_STARTING },
	    { 1, 1, "fault", "no_condition", 0, GATE_UNKNOWN },
	    { 1, 1, "fault", "no_condition", 0, GATE_STARTING } } },
	{ "limits are multiples of a baseline that one impact does not move",
	  { LATCHING, .limits = LIMITS_BASELINE },
	  { { 1, 0.25, "fault", "no_baseline" },
	    { 4, 0.25, "ok", "learning", .learn_s = 10 },
	    { 1, 500, "ok", "learning" },
	    { 4.9, 0.25, "ok", "learning" },
	    { 0.1, 0.25, "ok" },
	    { 1, 0.5, "ok" },
	    { 1, 0.51, "warning" },
	    { 1, 1.01, "alarm" } } },
	{ "only the valid time of a running machine is learned",
	  { LATCHING, .limits = LIMITS_BASELINE },
	  { { 60, 9, "ok", "suspended", 0, GATE_CLOSED, .learn_s = 2 },
	    { 60, 9, "ok", "learning", VIBMON_CLIPPED },
	    { 60, NAN, "fault", "no_value", VIBMON_GAP },
	    { 2, 1, "ok" },
	    { 1, 2.1, "warning" } } },
	{ "the old baseline holds while a new one is learned",
	  { USUAL, .limits = LIMITS_BASELINE },
	  { { 1, 1, "ok", .learn_s = 1 }, { 5, 3, "warning", .learn_s = 20 }, { 25, 3, "ok" } } },
	{ "silence is no baseline",
	  { LATCHING, .limits = LIMITS_BASELINE },
	  { { 1, 0, "fault", "no_baseline", .learn_s = 1 } } },
};

START_TEST(the_rule_holds)
{
	const struct scenario *scenario = &scenarios[_i];
	struct alarm alarm;

	alarm_init(&alarm, &scenario->settings);
	for (const struct step *step = scenario->steps; step->state; step++) {
		if (step->ack)
			alarm_acknowledge(&alarm);
		if (step->learn_s > 0)
			learning_start(&alarm.learning, step->learn_s);
		for (long frame = 0; frame < lround(step->seconds / FRAME_S); frame++)
			alarm_update(&alarm, reading_make(step->value, step->flags), FRAME_S,
				     step->gate);

		const char *state = alarm_state_name(alarm_state(&alarm));
		const char *reason = alarm_reason_name(alarm.reason);

		ck_assert_msg(strcmp(state, step->state) == 0 &&
				      strcmp(reason, step->reason ? step->reason : "") == 0,
			      "%s: step %td gives %s (%s)", scenario->name,
			      step - scenario->steps + 1, state, reason);
	}
}

START_TEST(an_acknowledgement_after_a_restart_does_not_hide_an_excess_for_the_delay)
{
	struct alarm alarm;

	alarm_init(&alarm, &(struct alarm_settings){ LATCHING, .delay_s = 60 });
	alarm_restore_latch(&alarm);
	alarm_acknowledge(&alarm);
	alarm_update(&alarm, reading_make(5, 0), FRAME_S, GATE_OPEN);
	ck_assert_int_eq(alarm_state(&alarm), VIBMON_ALARM_ALARM);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("alarm");
	TCase *tests = tcase_create("alarm");

	tcase_add_loop_test(tests, the_rule_holds, 0, ARRAY_SIZE(scenarios));
	tcase_add_test(tests,
		       an_acknowledgement_after_a_restart_does_not_hide_an_excess_for_the_delay);
	suite_add_tcase(suite, tests);
	return suite;
}
