#include "analysis/band.h"
#include "base/random.h"
#include "probe.h"

#define LINES 400

static struct band fixed(int signal, double from_hz, double to_hz)
{
	return (struct band){ .signal = signal, .from_hz = from_hz, .to_hz = to_hz, .order = NAN };
}

/* The definition, with no thought for speed: each line at its largest weight in any window. */
static double plain_rms(const struct spectrum *spectrum, const struct band *band)
{
	double centre_hz = (band->from_hz + band->to_hz) / 2;
	int windows = band->harmonics ? (int)fmax(spectrum->max_hz / centre_hz, 1) : 1;
	double weights[LINES] = { 0 };
	double power = NAN;

	for (int window = 0; window < windows; window++) {
		double from_hz = fmax(band->from_hz + window * centre_hz, spectrum->min_hz);
		double to_hz = fmin(band->to_hz + window * centre_hz, spectrum->max_hz);

		for (int line = 0; line < LINES && from_hz <= to_hz; line++) {
			double distance = fmax(from_hz / spectrum->step_hz - line,
					       line - to_hz / spectrum->step_hz);

			weights[line] = fmax(weights[line], fmin(1 - distance, 1));
			power = 0;
		}
	}
	for (int line = 0; line < LINES; line++)
		power += weights[line] * spectrum->lines[line] * spectrum->lines[line];
	return sqrt(power / 3);
}

START_TEST(random_bands_equal_their_definition)
{
	struct random random = { 5 };
	float lines[LINES];

	for (int line = 0; line < LINES; line++)
		lines[line] = (float)random_uniform(&random);
	for (int i = 0; i < 5000; i++) {
		double min_hz = 2 + 60 * pow(random_uniform(&random), 3);
		struct spectrum spectrum = { lines, LINES, 0.63, min_hz, 200, INFINITY };
		double centre_hz = 0.3 * pow(1000, random_uniform(&random));
		double reach_hz = centre_hz * pow(random_uniform(&random), 4);
		struct band band = fixed(BAND_ACC_RAW, centre_hz - reach_hz, centre_hz + reach_hz);

		band.harmonics = i % 3 != 0;

		struct reading reading = band_reading(&band, &spectrum, (struct speed_range){ 0 });
		double expected = plain_rms(&spectrum, &band);

		assert_flags(reading, isnan(expected) ? VIBMON_UNAVAILABLE : 0);
		if (!isnan(expected))
			assert_within(reading.value, expected, 1e-5);
	}
}

START_TEST(noise_is_the_median_of_its_quarter)
{
	static const double medians[] = { (10 + 75) / 2.0, 112.5, 187.5, 262.5 };
	float lines[LINES];
	struct spectrum spectrum = { lines, LINES, 1, 10, 300, INFINITY };
	struct band band = { .noise_quadrant = _i + 1 };

	for (int line = 0; line < LINES; line++)
		lines[line] = (float)line;
	lines[75 * _i + 74] = 1e6F;
	ck_assert_double_eq(band_reading(&band, &spectrum, (struct speed_range){ 0 }).value,
			    medians[_i]);
	spectrum.min_hz = 301;
	assert_flags(band_reading(&band, &spectrum, (struct speed_range){ 0 }), VIBMON_UNAVAILABLE);
}

START_TEST(band_reads_the_signal_that_it_names)
{
	PROBE(probe, 50000);
	static const double expected[] = { 0.7071, 11.037, 0.3536, 6.3427 };
	size_t point = probe_add_band(probe, fixed(_i, 80, 110));
	size_t beside = probe_add_band(probe, fixed(_i, 130, 1000));

	probe_feed_until(probe, check_signal, 2);
	assert_within(probe_last(probe)->readings[point].value, expected[_i], 0.002);
	ck_assert_double_lt(probe_last(probe)->readings[beside].value, 1e-3);
}

START_TEST(band_beyond_the_source_is_limited_or_unavailable)
{
	PROBE(probe, 1000);
	size_t inside = probe_add_band(probe, fixed(BAND_ACC_RAW, 10, 450));
	size_t across = probe_add_band(probe, fixed(BAND_ACC_RAW, 400, 500));
	size_t above = probe_add_band(probe, fixed(BAND_ACC_RAW, 460, 500));

	probe_feed_until(probe, check_signal, 2);
	assert_flags(probe_last(probe)->readings[inside], 0);
	assert_flags(probe_last(probe)->readings[across], VIBMON_BAND_LIMITED);
	assert_flags(probe_last(probe)->readings[above], VIBMON_UNAVAILABLE);
}

static struct reading reading_at_speed(struct probe *probe, double shaft_hz, double duration_s)
{
	channel_set_speed(probe_channel(probe), shaft_hz);
	probe_feed_until(probe, check_signal,
			 (double)probe->position / probe->input.rate_hz + duration_s);
	return probe_last(probe)->readings[CHARACTERISTIC_COUNT];
}

START_TEST(band_follows_the_speed)
{
	PROBE(probe, 12000);

	probe_add_band(probe, (struct band){ .order = 4, .tolerance_hz = 3 });
	assert_flags(reading_at_speed(probe, NAN, 2), VIBMON_UNAVAILABLE);
	assert_flags(reading_at_speed(probe, 25, 1), VIBMON_UNAVAILABLE);
	assert_within(reading_at_speed(probe, 25, 1).value, 0.7071, 0.002);
	assert_flags(reading_at_speed(probe, 25.7, 1), 0);
	assert_flags(reading_at_speed(probe, 30, 1), VIBMON_SPEED_CHANGING);
	ck_assert_double_lt(reading_at_speed(probe, 30, 1).value, 1e-3);
	assert_flags(reading_at_speed(probe, 0, 2), VIBMON_UNAVAILABLE);
	assert_within(reading_at_speed(probe, -25, 2).value, 0.7071, 0.002);
}

START_TEST(harmonics_take_any_speed)
{
	static const double speeds_hz[] = { 1e-15, 1e-9, 0.01, 20, 50 };
	PROBE(probe, 12000);

	probe_add_band(probe, (struct band){ .order = 1, .tolerance_hz = 3, .harmonics = true });
	for (size_t i = 0; i < ARRAY_SIZE(speeds_hz); i++)
		assert_within(reading_at_speed(probe, speeds_hz[i], 2).value, 0.7071, 0.002);
	ck_assert_double_lt(reading_at_speed(probe, 30, 2).value, 1e-3);
	assert_flags(reading_at_speed(probe, 1e-300, 2), VIBMON_UNAVAILABLE);
	assert_flags(reading_at_speed(probe, 1e300, 2), VIBMON_UNAVAILABLE);
}

/* The mean of a ramp is its value in the window's middle. */
START_TEST(speed_is_the_mean_over_the_window_however_often_it_is_set)
{
	PROBE(probe, 12000);
	int interval = _i ? 120 : 1;

	for (int sample = 0; sample < 48000; sample += interval) {
		channel_set_speed(probe_channel(probe), 10 + (sample + interval / 2.0) / 12000);
		probe_feed_until(probe, check_signal, (sample + interval) / 12000.0);
	}
	ck_assert_double_eq_tol(probe_last(probe)->shaft_hz, 10 + 3.9 - WINDOW_LENGTH / 5156.25 / 2,
				1e-3);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("bands");
	TCase *tests = tcase_create("bands");

	tcase_add_test(tests, random_bands_equal_their_definition);
	tcase_add_loop_test(tests, noise_is_the_median_of_its_quarter, 0, 4);
	tcase_add_loop_test(tests, band_reads_the_signal_that_it_names, 0, 4);
	tcase_add_test(tests, band_beyond_the_source_is_limited_or_unavailable);
	tcase_add_test(tests, band_follows_the_speed);
	tcase_add_test(tests, harmonics_take_any_speed);
	tcase_add_loop_test(tests, speed_is_the_mean_over_the_window_however_often_it_is_set, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
