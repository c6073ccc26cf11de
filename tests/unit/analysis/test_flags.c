/* At default settings raw and envelope span 1.589 s, and high frequency 0.318 s. */
#include "base/random.h"
#include "probe.h"

/* In the cycles from `from_s` to `to_s`. */
static void assert_flagged(const struct probe *probe, size_t point, double from_s, double to_s,
			   uint32_t flags)
{
	for (long cycle = lround(from_s / 0.3); cycle <= lround(to_s / 0.3); cycle++)
		assert_flags(probe_readings_at(probe, 0.3 * (double)cycle)[point], flags);
}

/* Of a fault from 2.0 s to before 2.1 s, in a run of 4.3 s. */
static void assert_windows_flagged(const struct probe *probe, uint32_t flags)
{
	static const size_t slow_points[] = { RMS_RAW, KURTOSIS_RAW, ISO10816, RMS_ACC_ENVELOPE };

	for (size_t i = 0; i < ARRAY_SIZE(slow_points); i++) {
		assert_flagged(probe, slow_points[i], 1.8, 1.8, 0);
		assert_flagged(probe, slow_points[i], 2.1, 3.3, flags);
		assert_flagged(probe, slow_points[i], 3.9, 4.2, 0);
	}
	assert_flagged(probe, PEAK_HIGH_FREQUENCY, 2.1, 2.1, flags);
	assert_flagged(probe, PEAK_HIGH_FREQUENCY, 2.4, 4.2, 0);
	assert_within(probe_readings_at(probe, 2.4)[PEAK_HIGH_FREQUENCY].value, 1.5, 0.002);
	assert_within(probe_readings_at(probe, 3.9)[ISO10816].value, 11.037, 0.002);
	assert_within(probe_readings_at(probe, 3.9)[RMS_ACC_ENVELOPE].value, 0.3536, 0.002);
}

START_TEST(each_signal_is_filling_until_its_window_is_full)
{
	PROBE(probe, 50000);

	probe->settings.max_frequency_hz = 1000;
	probe_feed_until(probe, check_signal, 1.6);
	ck_assert_uint_eq(probe->buffers[VIBMON_WAVEFORM_RAW].flags, VIBMON_FILLING);
	ck_assert_uint_eq(probe->buffers[VIBMON_SPECTRUM_ACC_RAW].count, 0);
	probe_feed_until(probe, check_signal, 3.4);
	assert_flagged(probe, RMS_HIGH_FREQUENCY, 0.3, 0.3, VIBMON_FILLING);
	assert_flagged(probe, RMS_HIGH_FREQUENCY, 0.6, 3.3, 0);
	assert_flagged(probe, ISO10816, 0.3, 1.5, VIBMON_FILLING);
	assert_flagged(probe, ISO10816, 1.8, 3.3, 0);
	assert_flagged(probe, RMS_RAW, 0.3, 3.0, VIBMON_FILLING);
	assert_flagged(probe, RMS_RAW, 3.3, 3.3, 0);
}

START_TEST(sensor_settles_after_the_start_and_after_a_mended_wire)
{
	PROBE(probe, 50000);

	probe->input.settle_s = 2.5;
	probe_feed_until(probe, check_signal, 3.1);
	probe->source_flags = VIBMON_BROKEN_WIRE;
	probe_feed_until(probe, check_signal, 4);
	probe->source_flags = 0;
	probe_feed_until(probe, check_signal, 7);
	assert_flagged(probe, RMS_RAW, 1.8, 2.4, VIBMON_SETTLING);
	assert_flagged(probe, RMS_RAW, 2.7, 3.0, 0);
	assert_flagged(probe, RMS_RAW, 3.3, 3.9, VIBMON_BROKEN_WIRE);
	assert_flagged(probe, RMS_RAW, 4.2, 5.4, VIBMON_BROKEN_WIRE | VIBMON_SETTLING);
	assert_flagged(probe, RMS_RAW, 5.7, 6.3, VIBMON_SETTLING);
	assert_flagged(probe, RMS_RAW, 6.6, 6.9, 0);
}

START_TEST(sample_that_is_no_number_is_a_gap_and_poisons_nothing)
{
	static const float samples[] = { NAN, INFINITY, -INFINITY, 3e38F };
	PROBE(probe, 50000);

	probe->offset_g = 110;
	probe_feed_until(probe, check_signal, 2);
	probe_feed_one(probe, samples[_i]);
	probe_feed_until(probe, check_signal, 4.3);
	assert_windows_flagged(probe, VIBMON_GAP);
}

START_TEST(first_sample_may_be_nan)
{
	PROBE(probe, 50000);

	probe_feed_one(probe, NAN);
	probe_feed_until(probe, check_signal, 2);
	assert_within(probe_readings_at(probe, 1.8)[ISO10816].value, 11.037, 0.002);
}

START_TEST(lost_samples_are_a_gap_whatever_the_offset_after_it)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, check_signal, 2);
	probe_skip(probe, _i ? 2000 : 1);
	probe->offset_g = 110;
	probe_feed_until(probe, check_signal, 4.3);
	assert_windows_flagged(probe, VIBMON_GAP);
}

START_TEST(time_jumps_over_lost_samples)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, check_signal, 2.101);
	probe_skip(probe, 500000);
	probe_feed_until(probe, check_signal, 12.4);
	ck_assert_uint_eq(probe->frame_count, 7 + 1);
	assert_flagged(probe, RMS_RAW, 2.1, 2.1, VIBMON_GAP);
	assert_flagged(probe, RMS_RAW, 12.3, 12.3, VIBMON_GAP);
}

/* However near to a window's edges faults fall, a value is flagged or is as without them. */
START_TEST(value_without_a_flag_is_untouched_by_gaps)
{
	static const size_t points[] = { PEAK_RAW, PEAK_HIGH_FREQUENCY, RMS_ACC_ENVELOPE };
	struct random random = { _i };
	PROBE(whole, 12000);
	PROBE(torn, 12000);
	size_t compared = 0;

	whole->settings.cycle_s = torn->settings.cycle_s = 0.02;
	whole->offset_g = torn->offset_g = 50;
	probe_feed_until(whole, check_signal, 6);
	for (int fault = 0; fault < 5; fault++) {
		probe_feed_until(torn, check_signal, 1.7 + 0.4 * (fault + random_uniform(&random)));
		if (random_below(&random, 2))
			probe_skip(torn, 1 + random_below(&random, 100));
		else
			probe_feed_one(torn, NAN);
	}
	probe_feed_until(torn, check_signal, 6);
	for (size_t i = 0; i < torn->frame_count; i++) {
		const struct reading *expected = probe_readings_at(whole, torn->frames[i].time_s);

		for (const size_t *point = points; point < points + ARRAY_SIZE(points); point++) {
			if (torn->frames[i].readings[*point].flags & VIBMON_INVALID)
				continue;
			assert_within(torn->frames[i].readings[*point].value,
				      expected[*point].value, 1e-5);
			compared++;
		}
	}
	ck_assert_uint_gt(compared, 200);
}

START_TEST(clipping_keeps_the_values)
{
	static const float samples[] = { 3, -3, 0 };
	PROBE(probe, 50000);

	probe->input.clip_low_g = -3;
	probe->input.clip_high_g = 3;
	probe_feed_until(probe, check_signal, 2);
	probe->source_flags = samples[_i] == 0 ? VIBMON_CLIPPED : 0;
	probe_feed_one(probe, samples[_i]);
	probe->source_flags = 0;
	probe_feed_until(probe, check_signal, 4.3);
	assert_windows_flagged(probe, VIBMON_CLIPPED);
}

START_TEST(source_bandwidth_limits_or_removes_values)
{
	static const struct {
		double rate_hz;
		uint32_t raw, iso, high_frequency;
	} cases[] = {
		{ 1600, VIBMON_BAND_LIMITED, VIBMON_BAND_LIMITED, VIBMON_UNAVAILABLE },
		{ 4000, VIBMON_BAND_LIMITED, 0, VIBMON_BAND_LIMITED },
		{ 12000, 0, 0, VIBMON_BAND_LIMITED },
		{ 24000, 0, 0, 0 },
	};
	PROBE(probe, cases[_i].rate_hz);

	probe_feed_until(probe, check_signal, 2);

	const struct reading *readings = probe_last(probe)->readings;

	assert_flags(readings[RMS_RAW], cases[_i].raw);
	assert_flags(readings[RMS_VEL_RAW], cases[_i].raw);
	assert_flags(readings[ISO10816], cases[_i].iso);
	assert_flags(readings[RMS_HIGH_FREQUENCY], cases[_i].high_frequency);
	ck_assert_uint_eq(readings[RMS_ACC_ENVELOPE].flags & cases[_i].high_frequency,
			  cases[_i].high_frequency);
}

START_TEST(each_short_burst_gives_its_values_once_at_its_end)
{
	PROBE(probe, 20480);

	for (int burst = 0; burst < 3; burst++) {
		probe->offset_g = 50 * burst;
		probe_feed_until(probe, check_signal, (double)probe->position / 20480 + 1);
		assert_flags(probe_last(probe)->readings[RMS_RAW], VIBMON_FILLING);
		channel_finish(probe->channel);

		const struct reading *readings = probe_last(probe)->readings;

		assert_flags(readings[ISO10816], VIBMON_SHORT);
		assert_within(readings[ISO10816].value, 11.037, 0.002);
		assert_within(readings[RMS_RAW].value, 0.7071, 0.002);
		assert_within(readings[RMS_ACC_ENVELOPE].value, 0.3536, 0.002);
		assert_flags(readings[RMS_HIGH_FREQUENCY], VIBMON_BAND_LIMITED);
		probe_skip(probe, (int64_t)12345 * burst);
	}
}

START_TEST(recording_of_any_length_gives_64_samples_or_nothing)
{
	PROBE(keeps_the_tables, 50000);
	size_t shortest = SIZE_MAX;

	probe_channel(keeps_the_tables);
	for (int count = 0; count < 1400; count += 7) {
		PROBE(probe, 50000);

		probe_feed_until(probe, check_signal, count / 50000.0);
		channel_finish(probe_channel(probe));

		size_t length = probe->buffers[VIBMON_WAVEFORM_RAW].count;

		assert_flags(probe_last(probe)->readings[RMS_RAW],
			     length ? VIBMON_SHORT : VIBMON_FILLING);
		shortest = length && length < shortest ? length : shortest;
	}
	ck_assert_uint_eq(shortest, 64);
}

START_TEST(short_recording_with_a_gap_has_no_value)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, check_signal, 0.5);
	if (_i)
		probe_skip(probe, 1);
	else
		probe_feed_one(probe, NAN);
	probe_feed_until(probe, check_signal, 1);
	channel_finish(probe->channel);
	ck_assert(probe_last(probe)->readings[RMS_RAW].flags & VIBMON_GAP);
	ck_assert_float_nan(probe_last(probe)->readings[RMS_RAW].value);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("flags");
	TCase *tests = tcase_create("flags");

	tcase_add_test(tests, each_signal_is_filling_until_its_window_is_full);
	tcase_add_test(tests, sensor_settles_after_the_start_and_after_a_mended_wire);
	tcase_add_loop_test(tests, sample_that_is_no_number_is_a_gap_and_poisons_nothing, 0, 4);
	tcase_add_test(tests, first_sample_may_be_nan);
	tcase_add_loop_test(tests, lost_samples_are_a_gap_whatever_the_offset_after_it, 0, 2);
	tcase_add_test(tests, time_jumps_over_lost_samples);
	tcase_add_loop_test(tests, value_without_a_flag_is_untouched_by_gaps, 0, 8);
	tcase_add_loop_test(tests, clipping_keeps_the_values, 0, 3);
	tcase_add_loop_test(tests, source_bandwidth_limits_or_removes_values, 0, 4);
	tcase_add_test(tests, each_short_burst_gives_its_values_once_at_its_end);
	tcase_add_test(tests, recording_of_any_length_gives_64_samples_or_nothing);
	tcase_add_loop_test(tests, short_recording_with_a_gap_has_no_value, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
