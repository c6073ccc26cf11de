/* When frames come, and that nothing but the samples decides what is in them. */
#include "base/random.h"
#include "probe.h"

#define PICK(random, array) ((array)[random_below(random, ARRAY_SIZE(array))])

static double noise(double time_s)
{
	struct random random = { (uint64_t)(time_s * 1e7) };

	return random_uniform(&random) - 0.5;
}

static void choose_settings(struct probe *probe, struct random *random)
{
	static const double rates_hz[] = { 100, 777.7, 12000, 25781.25, 48828, 50000, 64000 };
	static const double maxima_hz[] = { 10000, 5000, 2000, 1000, 500, 200 };
	static const double envelope_maxima_hz[] = { 2000, 1000, 500, 200 };
	static const double highpasses_hz[] = { 500, 1000, 2000 };
	static const double cycles_s[] = { 0.3, 0.3, 0.1234567, 0.06 };

	probe->input = (struct channel_input){ PICK(random, rates_hz), 0.1, -10, 10 };
	probe->settings.max_frequency_hz = PICK(random, maxima_hz);
	probe->settings.envelope_max_frequency_hz = PICK(random, envelope_maxima_hz);
	probe->settings.highpass_hz = PICK(random, highpasses_hz);
	probe->settings.cycle_s = PICK(random, cycles_s);
	probe->settings.waveform_length =
		random_below(random, 3) ? WINDOW_LENGTH : LONG_WAVEFORM_LENGTH;
	probe_add_band(probe, (struct band){ .order = 1.5, .tolerance_hz = 2, .harmonics = true });
}

static void cause_trouble(struct probe *probe, struct random *random)
{
	switch (random_below(random, 8)) {
	case 0:
		probe_skip(probe, random_below(random, 3) ? 1 : random_below(random, 9999));
		break;
	case 1:
		probe_feed_one(probe, random_below(random, 2) ? NAN : 10);
		break;
	case 2:
		channel_finish(probe_channel(probe));
		break;
	case 3:
		probe->source_flags = VIBMON_BROKEN_WIRE;
		probe_feed_one(probe, 200);
		probe->source_flags = 0;
		break;
	default:
		channel_set_speed(probe_channel(probe), 20 + random_uniform(random));
	}
}

static double now_s(const struct probe *probe)
{
	return (double)probe->position / probe->input.rate_hz;
}

/* Seed 0 for the blocks feeds each stretch in the largest ones. */
static uint64_t digest_of_story(uint64_t story_seed, uint64_t block_seed)
{
	struct random story = { story_seed };
	struct random blocks = { block_seed };
	PROBE(probe, 0);

	choose_settings(probe, &story);
	probe->block_length = 65536;
	for (int event = 0; event < 12; event++) {
		double stretch_s = (event == 11 ? 4 : 0) + pow(random_uniform(&story), 3);
		int64_t end = probe->position + (int64_t)(stretch_s * probe->input.rate_hz);

		cause_trouble(probe, &story);
		while (probe->position < end) {
			double count = block_seed ? pow(20000, random_uniform(&blocks)) : 1e9;
			double until = fmin((double)probe->position + count, (double)end);

			probe_feed_until(probe, noise, until / probe->input.rate_hz);
		}
	}
	channel_finish(probe->channel);
	ck_assert(!isnan(probe_last(probe)->readings[ISO10816].value));
	return probe->digest;
}

START_TEST(block_sizes_change_no_bit_of_any_frame)
{
	ck_assert_uint_eq(digest_of_story(_i, 0), digest_of_story(_i, 1 + _i));
}

START_TEST(cycles_end_on_multiples_and_come_within_15_ms)
{
	PROBE(probe, 50000);

	probe->settings.cycle_s = _i ? 0.02 : 0.3;
	probe->block_length = 1;
	probe_feed_until(probe, noise, 3.015);
	ck_assert_uint_eq(probe->frame_count, _i ? 150 : 10);
	for (size_t i = 0; i < probe->frame_count; i++) {
		const struct kept_frame *frame = &probe->frames[i];

		assert_within(frame->time_s, (double)(i + 1) * probe->settings.cycle_s, 1e-12);
		ck_assert_double_lt(frame->arrival_s - frame->time_s, 0.015);
	}
}

static double silence(double time_s)
{
	return 0 * time_s;
}

START_TEST(impact_shows_in_the_first_cycle_that_ends_after_it)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, silence, _i ? 2.1 + 0.008 : 2.1 - 0.0001);
	probe_feed_one(probe, 10);
	probe_feed_until(probe, silence, 2.5);
	ck_assert_double_eq_tol(probe_readings_at(probe, 2.1)[PEAK_HIGH_FREQUENCY].value,
				_i ? 0 : 4, _i ? 1e-4 : 1);
	ck_assert_double_eq_tol(probe_readings_at(probe, 2.4)[PEAK_HIGH_FREQUENCY].value, 4, 1);
}

/* The counts of the input, of the base rate and of raw pass 2^31 and 2^32, and a century ends. */
START_TEST(sample_counts_pass_32_bits)
{
	static const double counted_rates_hz[] = { 0, BASE_RATE_HZ, BASE_RATE_HZ / 5 };
	double rate_hz = _i / 7 ? 51234.567 : 50000;
	double counted_hz = counted_rates_hz[_i % 7 % 3] ?: rate_hz;
	double crossing_s = _i % 7 == 6 ? 3.2e9 : (_i % 7 < 3 ? 0x1p31 : 0x1p32) / counted_hz;
	double start_s = floor(crossing_s) - 2;
	PROBE(probe, rate_hz);

	probe_feed_until(probe, check_signal, 0.1);
	probe_skip(probe, llround(start_s * rate_hz) - probe->position);
	probe_feed_until(probe, check_signal, start_s + 5);
	ck_assert_uint_ge(probe->frame_count, 16);
	for (size_t i = 6; i < probe->frame_count; i++) {
		const struct kept_frame *frame = &probe->frames[i];

		ck_assert_double_eq_tol(frame->time_s - frame[-1].time_s, 0.3, 1e-5);
		ck_assert_double_eq_tol(remainder(frame->time_s, 0.3), 0, 1e-5);
		ck_assert_double_eq_tol(frame->arrival_s - frame->time_s, 0.02, 0.02);
		assert_flags(frame->readings[RMS_RAW], 0);
		assert_within(frame->readings[ISO10816].value, 11.037, 0.002);
		assert_within(frame->readings[RMS_ACC_ENVELOPE].value, 0.3536, 0.002);
	}
}

START_TEST(absurd_loss_is_a_gap_and_time_goes_forward)
{
	PROBE(probe, 1e6);

	probe_feed_until(probe, silence, 0.1);
	channel_skip(probe->channel, UINT64_MAX);
	channel_skip(probe->channel, UINT64_MAX);
	probe_feed_until(probe, silence, 2.2);
	assert_flags(probe->frames[0].readings[RMS_RAW], VIBMON_GAP);
	assert_flags(probe_last(probe)->readings[RMS_RAW], 0);
	ck_assert_double_gt(probe_last(probe)->time_s, 1e9);
}

START_TEST(recording_gives_every_cycle_that_ends_in_it)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, check_signal, 2.4);
	channel_finish(probe->channel);
	ck_assert_uint_eq(probe->frame_count, 8 + 1);
	assert_flags(probe_readings_at(probe, 2.4)[PEAK_RAW], 0);
	assert_within(probe_readings_at(probe, 2.4)[PEAK_RAW].value, 1, 0.002);
	ck_assert(probe_last(probe)->final);
	ck_assert_double_eq(probe_last(probe)->time_s, now_s(probe));
	assert_flags(probe_last(probe)->readings[PEAK_RAW], 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("cycles");
	TCase *tests = tcase_create("cycles");

	tcase_add_loop_test(tests, block_sizes_change_no_bit_of_any_frame, 0, 40);
	tcase_add_loop_test(tests, cycles_end_on_multiples_and_come_within_15_ms, 0, 2);
	tcase_add_loop_test(tests, impact_shows_in_the_first_cycle_that_ends_after_it, 0, 2);
	tcase_add_loop_test(tests, sample_counts_pass_32_bits, 0, 14);
	tcase_add_test(tests, absurd_loss_is_a_gap_and_time_goes_forward);
	tcase_add_test(tests, recording_gives_every_cycle_that_ends_in_it);
	suite_add_tcase(suite, tests);
	return suite;
}
