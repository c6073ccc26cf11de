#include "acquisition/tachometer.h"
#include "base/random.h"
#include "unit/suite.h"

#define RATE_HZ 20000.0

static struct speed_config config;
static struct tachometer tachometer;
static double revolutions;

static void start(double pulses_per_revolution)
{
	config = (struct speed_config){
		.pulses_per_revolution = pulses_per_revolution,
		.level = 2500,
		.hysteresis = 1000,
		.min_rpm = 30,
	};
	revolutions = 0;
	tachometer_start(&tachometer, &config, RATE_HZ);
}

/* `signal` gives mV from the shaft's angle, in revolutions from 0 to 1. */
static void turn(double rpm, double seconds, double (*signal)(double angle))
{
	for (long i = 0; i < lround(seconds * RATE_HZ); i++) {
		float sample = (float)signal(fmod(revolutions, 1));

		tachometer_feed(&tachometer, &sample, 1);
		revolutions += rpm / 60 / RATE_HZ;
	}
}

static double square(double angle)
{
	return fmod(angle * config.pulses_per_revolution, 1) < 0.3 ? 5000 : 0;
}

static double two_uneven_marks(double angle)
{
	return angle < 0.1 || (angle > 0.2 && angle < 0.3) ? 5000 : 0;
}

/* Its noise crosses the level many times in each rise, and stays within the hysteresis. */
static double noisy_sine(double angle)
{
	static struct random random = { 1 };

	return 2500 + 2500 * sin(2 * M_PI * angle) + 900 * (random_uniform(&random) - 0.5);
}

START_TEST(any_speed_reads_within_a_thousandth)
{
	struct random random = { (uint64_t)_i };
	double rpm = 100 + 5000 * random_uniform(&random);

	start(1 + random_below(&random, 30));
	turn(rpm, 2, square);
	ck_assert_double_eq_tol(tachometer_rpm(&tachometer), rpm, rpm * 1e-3);
}

START_TEST(uneven_marks_do_no_harm)
{
	start(2);
	turn(300, 2, two_uneven_marks);
	for (int i = 0; i < 40; i++) {
		turn(300, 0.01, two_uneven_marks);
		ck_assert_double_eq_tol(tachometer_rpm(&tachometer), 300, 0.3);
	}
}

START_TEST(noise_within_the_hysteresis_adds_no_pulse)
{
	start(1);
	turn(600, 2, noisy_sine);

	/* The noise moves each edge by up to asin(450 / 2500), which is 2.9 % of a revolution. */
	ck_assert_double_eq_tol(tachometer_rpm(&tachometer), 600, 600 * 0.03);
}

START_TEST(there_is_no_speed_before_a_revolution_is_timed)
{
	start(1);
	turn(600, 0.15, square);
	ck_assert_double_nan(tachometer_rpm(&tachometer));
}

START_TEST(a_shaft_that_stops_has_first_no_speed_and_then_0)
{
	start(1);
	turn(600, 1, square);
	turn(0, 0.5, square);
	ck_assert_double_nan(tachometer_rpm(&tachometer));
	turn(0, 2, square);
	ck_assert_double_eq(tachometer_rpm(&tachometer), 0);
	turn(1200, 1, square);
	ck_assert_double_eq_tol(tachometer_rpm(&tachometer), 1200, 1.2);
}

START_TEST(a_missing_sample_starts_the_timing_anew)
{
	const float missing = NAN;

	start(1);
	turn(600, 1, square);
	tachometer_feed(&tachometer, &missing, 1);
	ck_assert_double_nan(tachometer_rpm(&tachometer));
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("tachometer");
	TCase *tests = tcase_create("tachometer");

	tcase_add_loop_test(tests, any_speed_reads_within_a_thousandth, 0, 30);
	tcase_add_test(tests, uneven_marks_do_no_harm);
	tcase_add_test(tests, noise_within_the_hysteresis_adds_no_pulse);
	tcase_add_test(tests, there_is_no_speed_before_a_revolution_is_timed);
	tcase_add_test(tests, a_shaft_that_stops_has_first_no_speed_and_then_0);
	tcase_add_test(tests, a_missing_sample_starts_the_timing_anew);
	suite_add_tcase(suite, tests);
	return suite;
}
