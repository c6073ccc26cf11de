#include <complex.h>
#include <stdbool.h>
#include <string.h>

#include "source/motor.h"
#include "unit/suite.h"

#define RATE_HZ 25600
#define LENGTH (4 * (size_t)RATE_HZ)
#define SHAFT_HZ 29.95

/* The 6205's, as the Case Western Reserve University Bearing Data Center lists them. */
#define OUTER_HZ (3.5848 * SHAFT_HZ)
#define INNER_HZ (5.4152 * SHAFT_HZ)
#define BALL_HZ (4.7135 * SHAFT_HZ)
#define CAGE_HZ (0.39828 * SHAFT_HZ)

static const struct motor_settings plain = {
	RATE_HZ, 1797, 1, MOTOR_FAULT_OUTER, .severity_g = 3, .imbalance_g = 0.03, .noise_g = 0.02
};

static float signal_g[LENGTH];
static float pulses_mv[LENGTH];

static void run_from(struct motor_settings settings, double age_s)
{
	struct motor motor;

	motor_init(&motor, &settings);
	motor.sample = (uint64_t)(age_s * settings.rate_hz);
	motor_run(&motor, signal_g, pulses_mv, LENGTH);
}

/* The peak amplitude at a frequency, of the signal or of its magnitude. */
static double line(double frequency_hz, bool rectified)
{
	double complex turn = cexp(2 * M_PI * I * frequency_hz / RATE_HZ);
	double complex phasor = 1;
	double complex sum = 0;

	for (size_t i = 0; i < LENGTH; i++) {
		double taper = 1 - fabs(2.0 * (double)i / LENGTH - 1);

		sum += taper * phasor * (rectified ? fabsf(signal_g[i]) : signal_g[i]);
		phasor *= turn;
	}
	return 4 * cabs(sum) / LENGTH;
}

START_TEST(fault_shows_at_its_order_with_its_sidebands)
{
	static const struct {
		double line_hz;
		double sideband_hz;
		double absent_hz;
	} faults[] = {
		[MOTOR_FAULT_OUTER] = { OUTER_HZ, 0, OUTER_HZ + SHAFT_HZ },
		[MOTOR_FAULT_INNER] = { INNER_HZ, SHAFT_HZ, INNER_HZ + CAGE_HZ },
		[MOTOR_FAULT_BALL] = { BALL_HZ, CAGE_HZ, BALL_HZ + SHAFT_HZ },
		[MOTOR_FAULT_CAGE] = { CAGE_HZ, 0, 1.5 * CAGE_HZ },
	};
	struct motor_settings settings = plain;
	double strength;

	settings.fault = _i;
	run_from(settings, 0);
	strength = line(faults[_i].line_hz, true);
	ck_assert_double_lt(line(faults[_i].absent_hz, true), strength / 10);
	/* Modulation by 80 % gives sidebands of 40 %. */
	if (faults[_i].sideband_hz > 0)
		ck_assert_double_eq_tol(line(faults[_i].line_hz + faults[_i].sideband_hz, true) /
						strength,
					0.4, 0.08);

	settings.fault = MOTOR_FAULT_NONE;
	run_from(settings, 0);
	ck_assert_double_lt(line(faults[_i].line_hz, true), strength / 10);
}

START_TEST(fault_grows_evenly_and_then_stays)
{
	struct motor_settings settings = plain;
	double grown;

	settings.noise_g = settings.imbalance_g = 0;
	run_from(settings, 0);
	grown = line(OUTER_HZ, true);
	settings.growth_s = 300;
	run_from(settings, 148);
	ck_assert_double_eq_tol(line(OUTER_HZ, true) / grown, 0.51, 0.01);
	run_from(settings, 1e8);
	ck_assert_double_eq_tol(line(OUTER_HZ, true) / grown, 1, 1e-6);
}

START_TEST(imbalance_grows_with_the_square_of_the_speed)
{
	struct motor_settings settings = plain;

	settings.fault = MOTOR_FAULT_NONE;
	run_from(settings, 0);
	ck_assert_double_eq_tol(line(SHAFT_HZ, false), 0.03, 0.0005);
	settings.rpm *= 2;
	run_from(settings, 0);
	ck_assert_double_eq_tol(line(2 * SHAFT_HZ, false), 0.12, 0.0005);
}

/* The shaft makes 599 whole turns in 20 s, and so in any multiple of that. */
START_TEST(shaft_is_still_in_step_after_30_years)
{
	static float first_g[LENGTH];
	struct motor_settings settings = plain;
	double worst_g = 0;

	settings.fault = MOTOR_FAULT_NONE;
	run_from(settings, 0);
	memcpy(first_g, signal_g, sizeof(first_g));
	run_from(settings, 30 * 365 * 86400.0);
	for (size_t i = 0; i < LENGTH; i++)
		worst_g = fmax(worst_g, fabsf(signal_g[i] - first_g[i]));
	ck_assert_double_lt(worst_g, 1e-4 * settings.imbalance_g);
}

START_TEST(tachometer_pulses_once_a_turn_to_a_fraction_of_a_sample)
{
	double level_mv = MOTOR_TACHOMETER_MV / 2;
	int turns = 0;

	run_from(plain, 0);
	for (size_t i = 1; i < LENGTH; i++) {
		double rise_mv = pulses_mv[i] - pulses_mv[i - 1];

		if (pulses_mv[i - 1] < level_mv && pulses_mv[i] >= level_mv)
			ck_assert_double_eq_tol((double)i - (pulses_mv[i] - level_mv) / rise_mv,
						(turns++ + 0.45) * RATE_HZ / SHAFT_HZ, 0.001);
	}
	ck_assert_int_eq(turns, 120);
}

START_TEST(seed_decides_the_samples_and_block_size_does_not)
{
	static float pieces_g[LENGTH];
	struct motor_settings settings = plain;
	struct random random = { 5 };
	struct motor motor;

	motor_init(&motor, &settings);
	for (size_t done = 0, count; done < LENGTH; done += count) {
		count = 1 + random_below(&random, (uint32_t)fmin(500, (double)(LENGTH - done)));
		motor_run(&motor, pieces_g + done, pulses_mv, count);
	}
	run_from(settings, 0);
	ck_assert_mem_eq(pieces_g, signal_g, sizeof(signal_g));
	settings.seed++;
	run_from(settings, 0);
	ck_assert_mem_ne(pieces_g, signal_g, sizeof(signal_g));
}

START_TEST(every_rate_and_speed_gives_finite_samples)
{
	struct motor_settings settings = plain;

	settings.rate_hz = (const double[]){ 100, 7600, 1e6 }[_i % 3];
	settings.rpm = (const double[]){ 0, 1e-9, 6000, 30000 }[_i / 3];
	settings.fault = MOTOR_FAULT_INNER;
	run_from(settings, 0);
	for (size_t i = 0; i < LENGTH; i++)
		if (!isfinite(signal_g[i] + pulses_mv[i]))
			ck_abort_msg("sample %zu is not finite", i);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("motor");
	TCase *tests = tcase_create("motor");

	tcase_add_loop_test(tests, fault_shows_at_its_order_with_its_sidebands, MOTOR_FAULT_OUTER,
			    MOTOR_FAULT_CAGE + 1);
	tcase_add_test(tests, fault_grows_evenly_and_then_stays);
	tcase_add_test(tests, imbalance_grows_with_the_square_of_the_speed);
	tcase_add_test(tests, shaft_is_still_in_step_after_30_years);
	tcase_add_test(tests, tachometer_pulses_once_a_turn_to_a_fraction_of_a_sample);
	tcase_add_test(tests, seed_decides_the_samples_and_block_size_does_not);
	tcase_add_loop_test(tests, every_rate_and_speed_gives_finite_samples, 0, 12);
	suite_add_tcase(suite, tests);
	return suite;
}
