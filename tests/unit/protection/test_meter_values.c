/* What each signal and measure reads, by mathematics. */
#include "bench.h"
#include "unit/suite.h"

#define RAW(max_hz) .signal = METER_RAW, .max_frequency_hz = (max_hz)
#define BAND(from, to) .signal = METER_BANDPASS, .from_hz = (from), .to_hz = (to)
#define RMS .measure = MEASURE_RMS

static const struct row {
	const char *name;
	struct meter_settings settings;
	double rate_hz;
	size_t axes;
	double seconds;
	struct wave wave;
	double expected;
	uint32_t flags;
} rows[] = {
	{ "instant keeps sign and offset", {}, 50000, 1, 0.3, { -1.5 }, -1.5 },
	{ "mean is the offset", { .measure = MEASURE_MEAN }, 50000, 1, 0.3, { 9, 1, 100 }, 9 },
	{ "wideband peak has the offset",
	  { .measure = MEASURE_PEAK },
	  64000,
	  1,
	  0.3,
	  { -1, 2, 100 },
	  3 },
	{ "wideband RMS has the offset", { RMS }, 256000, 1, 0.3, { 3, 4 * M_SQRT2, 100 }, 5 },
	{ "crest of a sine", { .measure = MEASURE_CREST }, 50000, 1, 0.3, { 0, 1, 100 }, M_SQRT2 },
	{ "crest of silence", { .measure = MEASURE_CREST }, 50000, 1, 0.3, { 5e-4 }, 0.5 },
	{ "raw has no offset", { RAW(2000), RMS }, 50000, 1, 2, { 40, 1, 500 }, M_SQRT1_2 },
	{ "raw at 10 kHz", { RAW(10000), RMS }, 50000, 1, 0.6, { 40, 1, 9000 }, M_SQRT1_2 },
	{ "raw at 200 Hz",
	  { RAW(200), RMS, .length_s = 1 },
	  1000,
	  1,
	  19,
	  { 1, 1, 150 },
	  M_SQRT1_2 },
	{ "a length in samples",
	  { RMS, .length_samples = 4125 },
	  50000,
	  1,
	  0.5,
	  { 0, 1, 100 },
	  M_SQRT1_2 },
	{ "a sliding RMS",
	  { RMS, .sliding = true, .length_s = 2 },
	  50000,
	  1,
	  2.5,
	  { 0, 1, 100 },
	  M_SQRT1_2 },
	{ "a slow source",
	  { RMS, .length_s = 1 },
	  100,
	  1,
	  4,
	  { 0, 1, 10 },
	  M_SQRT1_2,
	  VIBMON_BAND_LIMITED },
	{ "the fastest source", { RMS }, 1e6, 1, 0.25, { 0, 1, 1000 }, M_SQRT1_2 },
	{ "two axes in quadrature make a circle", {}, 50000, 2, 0.3, { 0, 2, 10 }, 2 },
	{ "three axes", { .measure = MEASURE_MEAN }, 50000, 3, 0.3, { 2 }, 3.4641016 },
	{ "a tower's sway under gravity",
	  { BAND(0.05, 5), RMS, .length_s = 20 },
	  240,
	  1,
	  80,
	  { 1, 0.01, 0.5 },
	  0.01 * M_SQRT1_2 },
	{ "0.05 Hz from a fast source is 3 dB down",
	  { BAND(0.05, 100), .poles = 2, RMS, .length_s = 20 },
	  50000,
	  1,
	  62,
	  { 40, 1, 0.05 },
	  0.5 },
	{ "the upper corner is 3 dB down",
	  { BAND(10, 1000), RMS },
	  50000,
	  1,
	  0.6,
	  { 0, 1, 1000 },
	  0.5 },
	/* 1 / sqrt(1 + 2^(2 n)), of a sine's RMS */
	{ "4 poles, an octave out",
	  { BAND(100, 5000), RMS },
	  50000,
	  1,
	  0.4,
	  { 0, 1, 50 },
	  0.0441081 },
	{ "8 poles, an octave out",
	  { BAND(100, 5000), .poles = 8, RMS },
	  50000,
	  1,
	  0.4,
	  { 0, 1, 50 },
	  0.00276211 },
	{ "a band beyond the source is cut",
	  { BAND(1, 900), RMS, .length_s = 1 },
	  1000,
	  1,
	  5,
	  { 0, 1, 100 },
	  M_SQRT1_2,
	  VIBMON_BAND_LIMITED },
	{ "a band above the source",
	  { BAND(600, 900), RMS },
	  1000,
	  1,
	  1,
	  { 0, 1, 100 },
	  NAN,
	  VIBMON_UNAVAILABLE },
};

START_TEST(a_meter_reads_within_two_thousandths)
{
	const struct row *row = &rows[_i];
	BENCH bench = bench_new(row->settings, row->rate_hz, row->axes, 0);

	bench_play(bench, row->seconds, row->wave);

	struct reading last = bench_last(bench);
	bool is_right = isnan(row->expected) ? isnan(last.value)
					     : fabs(last.value / row->expected - 1) < 0.002;

	ck_assert_msg(is_right && last.flags == row->flags, "%s: %g with flags %x", row->name,
		      last.value, last.flags);
}

START_TEST(raw_leaves_out_what_is_above_its_maximum)
{
	BENCH bench = bench_new((struct meter_settings){ RAW(2000), RMS }, 50000, 1, 0);

	bench_play(bench, 2, (struct wave){ 0, 1, 2600 });
	ck_assert_float_lt(bench_last(bench).value, M_SQRT1_2 * pow(10, -90.0 / 20));
}

START_TEST(instant_is_the_mean_of_the_last_eight_samples)
{
	const double hz = 1234.5;
	const double step = M_PI * hz / BASE_RATE_HZ;
	BENCH bench = bench_new((struct meter_settings){ .interval_s = 0.01 }, 50000, 1, 0);

	bench_play(bench, 0.5, (struct wave){ 0, 1, hz });
	ck_assert_uint_eq(bench_valid_frames(bench, 0), 50);
	for (size_t i = 1; i < bench->frame_count; i++) {
		double middle_s = bench->frames[i].time_s - 3.5 / BASE_RATE_HZ;
		double expected = sin(2 * M_PI * hz * middle_s) * sin(8 * step) / (8 * sin(step));

		ck_assert_double_eq_tol(bench->frames[i].reading.value, expected, 0.002);
	}
}

START_TEST(a_sliding_rms_follows_its_window)
{
	const struct meter_settings settings = { RMS, .sliding = true, .length_s = 20 };
	BENCH bench = bench_new(settings, 25600, 1, 0);

	bench_play(bench, 19.9, (struct wave){ 1 });
	ck_assert_uint_eq(bench_last(bench).flags, VIBMON_FILLING);
	bench_play(bench, 5.1, (struct wave){ 1 });
	bench_play(bench, 21, (struct wave){ 3 });
	for (size_t i = 0; i < bench->frame_count; i++) {
		double share = fmin(fmax((bench->frames[i].time_s - 25) / 20, 0), 1);

		if (bench->frames[i].time_s > 20.1)
			ck_assert_double_eq_tol(bench->frames[i].reading.value, sqrt(1 + 8 * share),
						0.002);
	}
	ck_assert_uint_ge(bench_valid_frames(bench, 0), 208);
}

START_TEST(the_size_of_the_blocks_changes_no_value)
{
	const struct meter_settings settings = {
		.signal = _i, .max_frequency_hz = 5000, .from_hz = 10, .to_hz = 1000, RMS
	};
	BENCH first = bench_new(settings, 48000, 2, 0);
	BENCH second = bench_new(settings, 48000, 2, 0);

	second->block_sizes.state = 99;
	bench_play(first, 2, (struct wave){ 1, 1, 33.3 });
	bench_play(second, 2, (struct wave){ 1, 1, 33.3 });

	size_t count = bench_valid_frames(first, 0);

	ck_assert_uint_gt(count, 10);
	ck_assert_uint_eq(bench_valid_frames(second, 0), count);
	for (size_t back = 1; back <= count; back++) {
		const struct meter_frame *a = &first->frames[first->frame_count - back];
		const struct meter_frame *b = &second->frames[second->frame_count - back];

		ck_assert_double_eq(a->time_s, b->time_s);
		ck_assert_float_eq_tol(a->reading.value, b->reading.value, 1e-6);
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("meter values");
	TCase *tests = tcase_create("meter values");

	tcase_add_loop_test(tests, a_meter_reads_within_two_thousandths, 0, ARRAY_SIZE(rows));
	tcase_add_test(tests, raw_leaves_out_what_is_above_its_maximum);
	tcase_add_test(tests, instant_is_the_mean_of_the_last_eight_samples);
	tcase_add_test(tests, a_sliding_rms_follows_its_window);
	tcase_add_loop_test(tests, the_size_of_the_blocks_changes_no_value, 0, 3);
	suite_add_tcase(suite, tests);
	return suite;
}
