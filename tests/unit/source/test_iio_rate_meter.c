#include "base/clock.h"
#include "base/random.h"
#include "source/iio/rate_meter.h"
#include "unit/suite.h"

#define RATE_HZ 4000.0
#define BLOCK 64

struct stream {
	struct rate_meter meter;
	struct random random;
	double time_s;
	int changes;
};

static struct stream new_stream(void)
{
	struct stream stream = { .random = { 1 } };

	rate_meter_init(&stream.meter, RATE_HZ, 0);
	return stream;
}

static void run(struct stream *stream, double true_rate_hz, double duration_s)
{
	double end_s = stream->time_s + duration_s;

	while (stream->time_s < end_s) {
		double before_hz = stream->meter.deviant_hz;
		double delay_s = 0.015 * random_uniform(&stream->random);

		stream->time_s += BLOCK / true_rate_hz;
		rate_meter_count(&stream->meter, BLOCK, ns_from_s(stream->time_s + delay_s));
		stream->changes += stream->meter.deviant_hz != before_hz;
	}
}

START_TEST(crystal_error_and_a_single_loss_are_not_remarked_on)
{
	struct stream stream = new_stream();

	for (int i = 0; i < 100; i++) {
		run(&stream, RATE_HZ * 1.0001, 30.07);
		stream.time_s += 0.02 * i;
	}
	ck_assert_int_eq(stream.changes, 0);
}

START_TEST(wrong_rate_is_measured_once_and_cleared_when_it_is_right)
{
	static const double rates_hz[] = { 1000, 3940, 4060, 8000 };
	struct stream stream = new_stream();

	run(&stream, rates_hz[_i], 600);
	ck_assert_double_eq_tol(stream.meter.deviant_hz, rates_hz[_i], 0.005 * RATE_HZ);
	ck_assert_int_le(stream.changes, 2);
	run(&stream, RATE_HZ, 16);
	ck_assert_double_eq(stream.meter.deviant_hz, 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("iio rate meter");
	TCase *tests = tcase_create("rate");

	tcase_add_test(tests, crystal_error_and_a_single_loss_are_not_remarked_on);
	tcase_add_loop_test(tests, wrong_rate_is_measured_once_and_cleared_when_it_is_right, 0, 4);
	suite_add_tcase(suite, tests);
	return suite;
}
