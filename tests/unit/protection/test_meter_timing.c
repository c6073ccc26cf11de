/* When a meter measures, what it holds, when it has no value, and when it trips an alarm. */
#include "bench.h"
#include "unit/suite.h"

#define RATE_HZ 50000

static const struct wave still = {};

static struct wave tone(double amplitude_g)
{
	return (struct wave){ 0, amplitude_g, 100 };
}

static void expect(const struct bench *bench, double value, uint32_t flags)
{
	ck_assert_uint_eq(bench_last(bench).flags, flags);
	if (isnan(value))
		ck_assert_float_nan(bench_last(bench).value);
	else
		ck_assert_double_eq_tol(bench_last(bench).value, value, 0.002 * value + 1e-4);
}

static const struct shock {
	double rate_hz;
	double level_g;
	double seconds;
	bool trips;
} shocks[] = {
	{ 50000, 2.5, 0.0275, false }, { 50000, 2.5, 0.0325, true }, { 50000, -2.5, 0.0325, true },
	{ 50000, 40, 0.0275, false },  { 50000, 1.9, 1, false },     { 50000, 2.05, 0.0325, true },
	{ 4000, 2.5, 0.0275, false },  { 4000, 2.5, 0.0325, true },  { 400, 3, 0.0275, false },
	{ 400, 3, 0.0325, true },
};

START_TEST(over_2_g_for_30_ms_trips_and_less_does_not)
{
	const struct shock *shock = &shocks[_i];
	BENCH bench = bench_new((struct meter_settings){}, shock->rate_hz, 1, 0);

	alarm_init(&bench->alarm,
		   &(struct alarm_settings){
			   .warning = NAN, .alarm = 2, .delay_s = 0.03, .latch = true });
	bench_play(bench, 0.51, still);
	bench_play(bench, shock->seconds, (struct wave){ shock->level_g });
	bench_play(bench, 0.5, still);
	ck_assert_int_eq(bench->alarm.is_latched, shock->trips);
	if (!shock->trips)
		return;

	/* The trip has a frame of its own, with the value that caused it. */
	size_t place = 0;

	ck_assert_double_eq_tol(bench->tripped_s, 0.54, 0.0025);
	while (bench->frames[place].time_s < bench->tripped_s)
		place++;
	ck_assert_double_eq(bench->frames[place].time_s, bench->tripped_s);
	ck_assert_float_gt(fabsf(bench->frames[place].reading.value), 2);
}

START_TEST(a_peak_trips_before_its_measurement_ends)
{
	BENCH bench = bench_new((struct meter_settings){ .measure = MEASURE_PEAK, .length_s = 1 },
				RATE_HZ, 1, 0);

	alarm_init(&bench->alarm,
		   &(struct alarm_settings){ .warning = NAN, .alarm = 2, .latch = true });
	bench_play(bench, 1.2, still);
	bench_play(bench, 0.005, tone(3));
	ck_assert_double_eq_tol(bench->tripped_s, 1.2 + asin(2.0 / 3) / (2 * M_PI * 100), 1e-4);
}

START_TEST(measurements_follow_each_other_without_a_gap)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK, .length_samples = 8 };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);
	size_t seen = 0;

	/* They are far shorter than a frame, and no impact may be lost among them. */
	for (int impact = 0; impact < 20; impact++) {
		bench_play(bench, 0.05, still);
		bench_play(bench, 0.0001 * (3 + impact % 3), (struct wave){ 5 });
	}
	bench_play(bench, 0.05, still);
	for (size_t i = 2; i < bench->frame_count; i++) {
		seen += bench->frames[i].reading.value > 4 &&
			bench->frames[i - 1].reading.value <= 4;
		ck_assert_double_eq_tol(bench->frames[i].duration_s, 264 / BASE_RATE_HZ, 1e-9);
	}
	ck_assert_uint_eq(seen, 20);
}

START_TEST(a_trigger_measures_once_and_one_during_a_measurement_is_ignored)
{
	const struct meter_settings settings = { .measure = MEASURE_RMS,
						 .mode = METER_TRIGGER,
						 .length_s = 1 };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 2, tone(9));
	expect(bench, NAN, VIBMON_UNAVAILABLE);
	bench_play(bench, 0.1, tone(1));
	meter_trigger(bench->meter);
	bench_play(bench, 0.5, tone(1));
	expect(bench, NAN, VIBMON_FILLING);
	meter_trigger(bench->meter);
	bench_play(bench, 0.6, tone(1));
	bench_play(bench, 5, tone(2));
	expect(bench, M_SQRT1_2, 0);
	ck_assert_uint_eq(bench_valid_frames(bench, 0), 1);

	meter_trigger(bench->meter);
	bench_play(bench, 5, tone(2));
	expect(bench, M_SQRT2, 0);
	ck_assert_uint_eq(bench_valid_frames(bench, 0), 2);
	ck_assert_double_eq_tol(bench->frames[bench->frame_count - 1].duration_s, 1, 1e-4);
}

START_TEST(what_happens_while_it_is_disabled_is_not_measured)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK, .hold = true };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.5, tone(1));
	meter_enable(bench->meter, false);
	bench_play(bench, 0.5, tone(9));
	bench_play(bench, 0.1, tone(1));
	expect(bench, NAN, VIBMON_UNAVAILABLE);
	meter_enable(bench->meter, true);
	bench_play(bench, 0.2, tone(1));
	expect(bench, 1, 0);
}

START_TEST(a_held_peak_stays_through_a_gap_until_it_is_reset)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK, .hold = true };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.5, tone(3));
	meter_skip(bench->meter, 1000);
	bench_play(bench, 20, tone(1));
	expect(bench, 3, 0);
	meter_drop_held_peak(bench->meter);
	bench_play(bench, 0.2, tone(1));
	expect(bench, 1, 0);
}

START_TEST(a_held_peak_decays_to_the_largest_since)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK,
						 .hold = true,
						 .decay_after_s = 5 };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.05, tone(3));
	bench_play(bench, 1, tone(1));
	bench_play(bench, 0.05, tone(2));
	bench_play(bench, 3.9, tone(1));
	expect(bench, 3, 0);

	/* It changes at the end of a measurement, and each takes 0.1 s. */
	bench_play(bench, 0.25, tone(1));
	expect(bench, 2, 0);
	bench_play(bench, 5.1, tone(1));
	expect(bench, 1, 0);
}

START_TEST(a_cut_wire_is_named_and_has_to_settle)
{
	BENCH bench = bench_new((struct meter_settings){ .measure = MEASURE_RMS }, RATE_HZ, 1, 2);

	bench_play(bench, 2, tone(1));
	expect(bench, NAN, VIBMON_SETTLING);
	bench_play(bench, 0.2, tone(1));
	expect(bench, M_SQRT1_2, 0);
	bench_play(bench, 0.001, (struct wave){ .flags = VIBMON_BROKEN_WIRE });
	expect(bench, NAN, VIBMON_BROKEN_WIRE);
	bench_play(bench, 2, tone(1));
	expect(bench, NAN, VIBMON_SETTLING);
	bench_play(bench, 0.2, tone(1));
	expect(bench, M_SQRT1_2, 0);
}

START_TEST(missing_samples_are_a_gap_and_poison_nothing)
{
	const double bad[] = { NAN, INFINITY, 1e38 };
	const struct meter_settings settings = { .signal = _i,
						 .max_frequency_hz = 10000,
						 .from_hz = 10,
						 .to_hz = 9000,
						 .measure = MEASURE_RMS };
	const struct wave wave = { 0, 1, 1000 };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	for (size_t i = 0; i <= ARRAY_SIZE(bad); i++) {
		bench_play(bench, 0.7, wave);
		expect(bench, M_SQRT1_2, 0);
		if (i < ARRAY_SIZE(bad))
			bench_play(bench, 1.0 / RATE_HZ, (struct wave){ bad[i] });
		else
			meter_skip(bench->meter, UINT64_C(1) << 33);
		bench_play(bench, 0.09, wave);
		expect(bench, NAN, VIBMON_GAP);
	}
	bench_play(bench, 0.7, wave);
	expect(bench, M_SQRT1_2, 0);
}

START_TEST(a_value_is_flagged_while_it_comes_from_a_clipped_sample)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK,
						 .hold = true,
						 .decay_after_s = 2 };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.25, still);
	bench_play(bench, 0.001, (struct wave){ 50 });
	bench_play(bench, 1.5, still);
	ck_assert_uint_eq(bench_last(bench).flags, VIBMON_CLIPPED);
	bench_play(bench, 1, still);
	expect(bench, 0, 0);
}

START_TEST(a_held_peak_that_a_gap_follows_at_once_is_kept)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK,
						 .length_s = 1,
						 .hold = true };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 1.2, tone(1));
	bench_play(bench, 0.1, tone(3));
	meter_skip(bench->meter, 1000);
	bench_play(bench, 1.2, tone(1));
	expect(bench, 3, 0);
}

START_TEST(a_held_peak_stays_clipped_through_a_gap_and_a_new_run)
{
	const struct meter_settings settings = { .measure = MEASURE_PEAK, .hold = true };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);
	BENCH next = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.25, tone(60));
	bench_play(bench, 0.25, tone(1));
	meter_skip(bench->meter, RATE_HZ);
	bench_play(bench, 0.5, tone(1));
	ck_assert_uint_eq(bench_last(bench).flags, VIBMON_CLIPPED);

	meter_succeed(next->meter, bench->meter);
	bench_play(next, 0.5, tone(1));
	expect(next, bench_last(bench).value, VIBMON_CLIPPED);
	meter_drop_held_peak(next->meter);
	bench_play(next, 0.2, tone(1));
	expect(next, 1, 0);
}

START_TEST(a_trigger_does_not_wait_for_a_cut_wire_to_be_mended)
{
	const struct meter_settings settings = { .measure = MEASURE_RMS, .mode = METER_TRIGGER };
	const struct wave cut = { .flags = VIBMON_BROKEN_WIRE };
	BENCH bench = bench_new(settings, RATE_HZ, 1, 0);

	bench_play(bench, 0.1, cut);
	meter_trigger(bench->meter);
	bench_play(bench, 0.1, cut);
	bench_play(bench, 0.5, tone(1));
	expect(bench, NAN, VIBMON_UNAVAILABLE);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("meter timing");
	TCase *tests = tcase_create("meter timing");

	tcase_add_loop_test(tests, over_2_g_for_30_ms_trips_and_less_does_not, 0,
			    ARRAY_SIZE(shocks));
	tcase_add_test(tests, a_peak_trips_before_its_measurement_ends);
	tcase_add_test(tests, measurements_follow_each_other_without_a_gap);
	tcase_add_test(tests, a_trigger_measures_once_and_one_during_a_measurement_is_ignored);
	tcase_add_test(tests, what_happens_while_it_is_disabled_is_not_measured);
	tcase_add_test(tests, a_held_peak_stays_through_a_gap_until_it_is_reset);
	tcase_add_test(tests, a_held_peak_decays_to_the_largest_since);
	tcase_add_test(tests, a_cut_wire_is_named_and_has_to_settle);
	tcase_add_loop_test(tests, missing_samples_are_a_gap_and_poison_nothing, 0, 3);
	tcase_add_test(tests, a_value_is_flagged_while_it_comes_from_a_clipped_sample);
	tcase_add_test(tests, a_held_peak_that_a_gap_follows_at_once_is_kept);
	tcase_add_test(tests, a_held_peak_stays_clipped_through_a_gap_and_a_new_run);
	tcase_add_test(tests, a_trigger_does_not_wait_for_a_cut_wire_to_be_mended);
	suite_add_tcase(suite, tests);
	return suite;
}
