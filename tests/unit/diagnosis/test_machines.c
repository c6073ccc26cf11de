/* Verdicts on simulated machines. */
#include <stdio.h>

#include "rig.h"
#include "unit/suite.h"

#define MACHINES 40
#define TURNS 100

static bool is_near_multiple(double value, double base)
{
	return fabs(remainder(value, base)) < 0.003 * value;
}

/* A fault that strikes in step with the shaft or the mains cannot be told from vanes or hum. */
static bool is_hidden(const struct rig *rig, enum vibmon_fault fault)
{
	double order = bearing_fault_order(&rig->machine.bearing, fault) * (1 + rig->slip);

	return is_near_multiple(order, 1) || is_near_multiple(order * rig->shaft_hz, 50) ||
	       is_near_multiple(order * rig->shaft_hz, 60);
}

START_TEST(each_fault_is_named_and_none_wrongly)
{
	int named = 0;

	for (int i = 0; i < MACHINES; i++) {
		struct rig rig = rig_random(1000 * (uint64_t)_i + (uint64_t)i);

		rig.fault_g[_i] = 1;
		rig.nuisances = i % 2 ? TONES : 0;

		struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

		if (verdict.bearing == (uint32_t)_i) {
			named++;
			continue;
		}
		ck_assert_msg(verdict.bearing == VIBMON_FAULT_NONE, "machine %d is misjudged", i);
		ck_assert_msg(verdict.reason == VIBMON_REASON_INCONCLUSIVE, "%d looks healthy", i);
		ck_assert_msg(is_hidden(&rig, _i), "machine %d is missed without cause", i);
	}
	printf("fault %d: %d of %d named\n", _i, named, MACHINES);
	fflush(stdout);
	ck_assert_int_ge(named, MACHINES * 85 / 100);
}

static const unsigned nuisances[] = {
	0, TONES, TONES | KNOCKING, TONES | BUZZING, TONES | MESHING, NEIGHBOUR,
};

START_TEST(healthy_machine_gets_no_call)
{
	for (int i = 0; i < MACHINES; i++) {
		struct rig rig = rig_random(9000 + 100 * (uint64_t)_i + (uint64_t)i);

		rig.nuisances = nuisances[_i];

		struct vibmon_diagnosis verdict = rig_verdict(&rig, i % 2 ? TURNS : 30);

		ck_assert_msg(verdict.bearing == VIBMON_FAULT_NONE, "machine %d is accused", i);
		if (i % 2 && nuisances[_i] <= TONES)
			ck_assert_uint_eq(verdict.reason, VIBMON_REASON_NO_EVIDENCE);
	}
}

START_TEST(orders_of_a_6205_are_those_its_maker_lists)
{
	struct bearing bearing = bearing_from_geometry(9, 0.3126, 1.537, 0);

	ck_assert_double_eq_tol(bearing.outer_order, 3.5848, 1e-4);
	ck_assert_double_eq_tol(bearing.inner_order, 5.4152, 1e-4);
	ck_assert_double_eq_tol(bearing.ball_spin_order, 2.3567, 1e-4);
	ck_assert_double_eq_tol(bearing.cage_order, 0.3983, 1e-4);
	/* A thrust bearing's cage turns at half the shaft's speed. */
	ck_assert_double_eq_tol(bearing_from_geometry(9, 5, 40, 90).cage_order, 0.5, 1e-9);
}

START_TEST(evidence_gives_the_true_lines_although_the_stated_speed_is_off)
{
	struct rig rig = rig_plain();
	int sidebands = 0;

	rig.fault_g[VIBMON_FAULT_INNER] = 1;
	rig.stated_share = 1.025;
	rig.slip = -0.01;

	struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_INNER);
	ck_assert_double_eq_tol(verdict.rpm, 1800, 2);
	ck_assert_double_eq_tol(verdict.expected_hz[VIBMON_FAULT_INNER], 5.4152 * 30, 0.2);
	ck_assert(verdict.band_min_hz < rig.ringing_hz && rig.ringing_hz < verdict.band_max_hz);
	ck_assert_uint_eq(verdict.line_count, VIBMON_MAX_FAULT_LINES);
	for (size_t i = 0; i < verdict.line_count; i++) {
		const struct vibmon_fault_line *line = &verdict.lines[i];
		double order = line->harmonic * 5.4152 * 0.99 + line->sideband;

		ck_assert_double_eq_tol(line->order, order, 0.002 * order);
		ck_assert_double_eq_tol(line->frequency_hz, 30 * order, 0.06 * order);
		ck_assert_double_gt(line->height_db, 10);
		sidebands += line->sideband != 0;
	}
	ck_assert_int_eq(sidebands, 8);
}

/*
 * The fault's line lies 0.4 % beside the seventh harmonic, and the shaft's own is weak. That one
 * scatters to both sides; a speed taken from the fault would be too high each time.
 */
START_TEST(fault_beside_a_shaft_harmonic_does_not_pull_the_speed)
{
	double mean_rpm = 0;

	for (int i = 0; i < MACHINES; i++) {
		struct rig rig = rig_plain();

		rig.random = (struct random){ (uint64_t)i };
		rig.machine.bearing = (struct bearing){ 7.028, 8.972, 4.05, 0.439 };
		rig.fault_g[VIBMON_FAULT_OUTER] = 0.3;
		rig.imbalance_g = 0.006;
		mean_rpm += rig_verdict(&rig, 33).rpm / MACHINES;
	}
	ck_assert_double_eq_tol(mean_rpm, 1800, 1800 * 0.004 / 4);
}

START_TEST(vanes_are_no_fault_although_a_wrong_speed_puts_them_on_one)
{
	struct rig rig = rig_plain();

	rig.machine.bearing = (struct bearing){ 7.09, 8.91, 4.2, 0.443 };
	rig.stated_share = 7 / 7.09;
	rig.teeth = 7;
	rig.nuisances = MESHING;
	ck_assert_uint_eq(rig_verdict(&rig, _i ? TURNS : 33).bearing, VIBMON_FAULT_NONE);
}

START_TEST(damaged_bearing_does_not_look_healthy_under_a_wrong_speed)
{
	struct rig rig = rig_plain();

	rig.fault_g[_i % 2 ? VIBMON_FAULT_INNER : VIBMON_FAULT_OUTER] = 1;
	rig.stated_share = _i / 2 ? 1.07 : 0.93;

	struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_NONE);
	ck_assert_uint_eq(verdict.reason, VIBMON_REASON_INCONCLUSIVE);
}

START_TEST(two_equal_faults_are_inconclusive)
{
	struct rig rig = rig_plain();

	rig.fault_g[VIBMON_FAULT_OUTER] = 0.55; /* the mean of the other, which the load varies */
	rig.fault_g[VIBMON_FAULT_INNER] = 0.85;

	struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_NONE);
	ck_assert_uint_eq(verdict.reason, VIBMON_REASON_INCONCLUSIVE);
	ck_assert_double_gt(verdict.score_db[VIBMON_FAULT_OUTER], 15);
	ck_assert_double_gt(verdict.score_db[VIBMON_FAULT_INNER], 15);
}

START_TEST(sidebands_tell_faults_that_strike_at_one_rate)
{
	struct rig rig = rig_plain();

	rig.machine.bearing.ball_spin_order = rig.machine.bearing.inner_order / 2;
	rig.fault_g[_i] = 1;
	ck_assert_uint_eq(rig_verdict(&rig, TURNS).bearing, _i);
}

START_TEST(hum_at_a_fault_frequency_is_not_that_fault)
{
	struct rig rig = rig_plain();

	rig.mains_hz = _i ? 60 : 50;
	rig.shaft_hz = 2 * rig.mains_hz / 3.5848;
	rig.nuisances = BUZZING;

	struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_NONE);
	ck_assert_uint_eq(verdict.reason, VIBMON_REASON_INCONCLUSIVE);
}

START_TEST(fault_is_named_at_60_rpm_and_at_9000)
{
	struct rig rig = rig_plain();

	rig.shaft_hz = _i ? 150 : 1;
	rig.fault_g[VIBMON_FAULT_OUTER] = 1;
	ck_assert_uint_eq(rig_verdict(&rig, 70).bearing, VIBMON_FAULT_OUTER);
}

START_TEST(fault_is_named_during_a_run_up)
{
	struct rig rig = rig_plain();

	rig.sweep_per_s = 0.1;
	rig.fault_g[VIBMON_FAULT_OUTER] = 1;

	struct vibmon_diagnosis verdict = rig_verdict(&rig, TURNS);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_OUTER);
	ck_assert_uint_eq(verdict.flags, VIBMON_SPEED_CHANGING);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("diagnosis of machines");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, each_fault_is_named_and_none_wrongly, VIBMON_FAULT_OUTER,
			    FAULT_COUNT);
	tcase_add_loop_test(tests, healthy_machine_gets_no_call, 0, ARRAY_SIZE(nuisances));
	tcase_add_test(tests, orders_of_a_6205_are_those_its_maker_lists);
	tcase_add_test(tests, evidence_gives_the_true_lines_although_the_stated_speed_is_off);
	tcase_add_test(tests, fault_beside_a_shaft_harmonic_does_not_pull_the_speed);
	tcase_add_loop_test(tests, vanes_are_no_fault_although_a_wrong_speed_puts_them_on_one, 0,
			    2);
	tcase_add_loop_test(tests, damaged_bearing_does_not_look_healthy_under_a_wrong_speed, 0, 4);
	tcase_add_test(tests, two_equal_faults_are_inconclusive);
	tcase_add_loop_test(tests, sidebands_tell_faults_that_strike_at_one_rate,
			    VIBMON_FAULT_INNER, VIBMON_FAULT_CAGE);
	tcase_add_loop_test(tests, hum_at_a_fault_frequency_is_not_that_fault, 0, 2);
	tcase_add_loop_test(tests, fault_is_named_at_60_rpm_and_at_9000, 0, 2);
	tcase_add_test(tests, fault_is_named_during_a_run_up);
	suite_add_tcase(suite, tests);
	return suite;
}
