#include <math.h>

#include "source/iio/wire.h"
#include "unit/suite.h"

#define RATE_HZ 1000.0
#define BLOCK 10

static const struct wire_settings stuck_only = { .stuck_time_s = 0.25 };
static const struct wire_settings iepe = { 0.25, true, 8, 14, 11 };

/* A sine of 10 Hz, the slowest that a channel evaluates by default. */
static enum wire_state feed(struct wire *wire, int blocks, double mean_mv, double peak_mv)
{
	static int sample;
	enum wire_state state = WIRE_SOUND;
	float samples[BLOCK];

	for (int block = 0; block < blocks; block++) {
		for (int i = 0; i < BLOCK; i++)
			samples[i] = (float)(mean_mv + peak_mv * sin(0.02 * M_PI * sample++));
		state = wire_judge(wire, samples, BLOCK);
	}
	return state;
}

START_TEST(one_code_for_the_stuck_time_is_stuck_until_it_moves)
{
	struct wire wire;

	wire_init(&wire, &stuck_only, RATE_HZ, false);
	ck_assert_int_eq(feed(&wire, 24, 5, 0), WIRE_SOUND);
	ck_assert_int_eq(feed(&wire, 24, 6, 0), WIRE_SOUND);
	ck_assert_int_eq(feed(&wire, 1, 6, 0), WIRE_STUCK);
	ck_assert_int_eq(feed(&wire, 1000, 6, 0), WIRE_STUCK);
	ck_assert_int_eq(feed(&wire, 1, 6, 0.001), WIRE_SOUND);
}

START_TEST(stuck_time_of_0_turns_the_check_off)
{
	struct wire_settings off = {};
	struct wire wire;

	wire_init(&wire, &off, RATE_HZ, true);
	ck_assert_int_eq(feed(&wire, 1000, 0, 0), WIRE_SOUND);
}

START_TEST(bias_is_sound_from_8_to_14_v)
{
	struct wire wire;

	wire_init(&wire, &iepe, RATE_HZ, true);
	ck_assert_int_eq(feed(&wire, 25, -2900, 1), WIRE_SOUND);
	ck_assert_int_eq(feed(&wire, 25, -3100, 1), WIRE_BIAS_LOW);
	ck_assert_int_eq(feed(&wire, 25, 3100, 1), WIRE_BIAS_HIGH);
	ck_assert_int_eq(feed(&wire, 25, 5120, 0), WIRE_BIAS_HIGH);
	ck_assert_int_eq(feed(&wire, 25, 2900, 1), WIRE_SOUND);
}

START_TEST(vibration_at_full_scale_is_no_bias)
{
	struct wire wire;

	wire_init(&wire, &iepe, RATE_HZ, true);
	for (int blocks = 1; blocks < 100; blocks++)
		ck_assert_int_eq(feed(&wire, blocks, 0, 5000), WIRE_SOUND);
}

START_TEST(bias_is_judged_only_of_a_voltage_and_when_asked)
{
	struct wire wire;

	wire_init(&wire, &iepe, RATE_HZ, false);
	ck_assert_int_eq(feed(&wire, 100, 9000, 1), WIRE_SOUND);
	wire_init(&wire, &stuck_only, RATE_HZ, true);
	ck_assert_int_eq(feed(&wire, 100, 9000, 1), WIRE_SOUND);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("iio wire");
	TCase *tests = tcase_create("wire");

	tcase_add_test(tests, one_code_for_the_stuck_time_is_stuck_until_it_moves);
	tcase_add_test(tests, stuck_time_of_0_turns_the_check_off);
	tcase_add_test(tests, bias_is_sound_from_8_to_14_v);
	tcase_add_test(tests, vibration_at_full_scale_is_no_bias);
	tcase_add_test(tests, bias_is_judged_only_of_a_voltage_and_when_asked);
	suite_add_tcase(suite, tests);
	return suite;
}
