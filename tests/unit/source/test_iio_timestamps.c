#include "base/clock.h"
#include "base/random.h"
#include "source/iio/loss.h"
#include "unit/suite.h"

#define RATE_HZ 4000.0
#define JITTER_S 40e-6

struct sensor {
	struct loss_meter meter;
	struct random random;
	double period_s;
	int64_t epoch_ns;
	int64_t sample;

	uint64_t reports;
	uint64_t missing;
	int64_t resumed_at; /* the sample that the last report puts after the gap */
};

static struct sensor new_sensor(double rate_hz, double clock_error)
{
	struct sensor sensor = { .random = { 1 }, .period_s = 1 / rate_hz / (1 + clock_error) };

	sensor.epoch_ns = 1700000000 * NS_PER_S;
	loss_meter_init_timestamps(&sensor.meter, rate_hz, 0.02);
	return sensor;
}

static void stamp(struct sensor *sensor, double delay_s)
{
	int64_t first_in_doubt = sensor->sample - (int64_t)sensor->meter.doubtful;
	double time_s = (double)sensor->sample++ * sensor->period_s + delay_s;
	enum loss_verdict verdict =
		loss_meter_judge(&sensor->meter, 1, sensor->epoch_ns + ns_from_s(time_s));

	if (verdict > LOSS_BEFORE)
		ck_abort_msg("the gap was not placed");
	if (verdict == LOSS_BEFORE) {
		sensor->reports++;
		sensor->missing += sensor->meter.missing;
		sensor->resumed_at = first_in_doubt;
	}
}

static void run(struct sensor *sensor, int64_t count)
{
	while (count-- > 0)
		stamp(sensor, JITTER_S * random_uniform(&sensor->random));
}

static const double clock_errors[] = { -0.015, 0, 0.015 };

START_TEST(gap_is_counted_and_placed_to_the_sample)
{
	struct sensor sensor = new_sensor(RATE_HZ, clock_errors[_i]);

	for (int lost = 1; lost <= 10; lost++) {
		run(&sensor, 1000);
		sensor.sample += lost;
		sensor.missing = 0;
		run(&sensor, 100);
		ck_assert_uint_eq(sensor.reports, lost);
		ck_assert_uint_eq(sensor.missing, lost);
		ck_assert_int_eq(sensor.resumed_at, sensor.sample - 100);
	}
}

START_TEST(late_interrupt_is_no_loss)
{
	struct sensor sensor = new_sensor(RATE_HZ, clock_errors[_i]);

	for (int i = 0; i < 100; i++) {
		run(&sensor, 1000);
		stamp(&sensor, 0.95 / RATE_HZ);
		stamp(&sensor, 0.6 / RATE_HZ);
	}
	ck_assert_uint_eq(sensor.reports, 0);
}

START_TEST(clock_100_ppm_slow_for_a_month_loses_nothing)
{
	struct sensor sensor = new_sensor(100, -100e-6);

	run(&sensor, INT64_C(100) * 31 * 86400);
	ck_assert_uint_eq(sensor.reports, 0);
	sensor.sample++;
	run(&sensor, 100);
	ck_assert_uint_eq(sensor.missing, 1);
}

START_TEST(step_of_the_clock_costs_one_sample_at_most)
{
	struct sensor sensor = new_sensor(RATE_HZ, 0);

	run(&sensor, 100);
	sensor.epoch_ns = 0;
	run(&sensor, 100);
	ck_assert_uint_eq(sensor.reports, 0);
	sensor.epoch_ns = 1700000000 * NS_PER_S;
	run(&sensor, 100);
	ck_assert_uint_eq(sensor.missing, 1);
}

START_TEST(only_one_timestamp_for_each_sample_is_regular)
{
	const int64_t each[] = { 0, 250000, 520000, 750000, 1250000 };
	const int64_t batches[] = { 0, 0, 500000, 500000, 1000000 };
	const int64_t absent[] = { 0, 0, 0, 0, 0 };
	const int64_t wild[] = { INT64_MIN, INT64_MAX, -1, INT64_MAX, INT64_MIN };

	ck_assert(timestamps_are_regular(each, 5, RATE_HZ));
	ck_assert(!timestamps_are_regular(each, 5, 2 * RATE_HZ));
	ck_assert(!timestamps_are_regular(batches, 5, RATE_HZ));
	ck_assert(!timestamps_are_regular(absent, 5, RATE_HZ));
	ck_assert(!timestamps_are_regular(wild, 5, RATE_HZ));
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("iio timestamps");
	TCase *tests = tcase_create("loss");
	TCase *month = tcase_create("a month");

	tcase_add_loop_test(tests, gap_is_counted_and_placed_to_the_sample, 0, 3);
	tcase_add_loop_test(tests, late_interrupt_is_no_loss, 0, 3);
	tcase_set_tags(month, "slow");
	tcase_add_test(month, clock_100_ppm_slow_for_a_month_loses_nothing);
	tcase_add_test(tests, step_of_the_clock_costs_one_sample_at_most);
	tcase_add_test(tests, only_one_timestamp_for_each_sample_is_regular);
	suite_add_tcase(suite, tests);
	suite_add_tcase(suite, month);
	return suite;
}
