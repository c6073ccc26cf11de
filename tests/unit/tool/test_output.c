#include <complex.h>
#include <math.h>

#include "lines.h"
#include "output/terminal.h"
#include "top/trend.h"
#include "unit/suite.h"

#define LENGTH 512
#define LINE_COUNT (LENGTH / 2)
#define STEP_HZ 0.5

struct sine {
	double line;
	double amplitude;
};

/* By the definition: a Hann window, a Fourier sum, and for velocity a division by the frequency. */
static struct vibmon_buffer spectrum_of(const struct sine *sines, size_t count, bool is_velocity)
{
	static float values[LINE_COUNT];
	double windowed[LENGTH] = {};

	for (size_t n = 0; n < LENGTH; n++) {
		double angle = 2 * M_PI * (double)n / LENGTH;

		for (size_t i = 0; i < count; i++)
			windowed[n] += sines[i].amplitude * sin(sines[i].line * angle + 1);
		windowed[n] *= 0.5 - 0.5 * cos(angle);
	}
	for (size_t k = 1; k < LINE_COUNT; k++) {
		double complex sum = 0;

		for (size_t n = 0; n < LENGTH; n++)
			sum += windowed[n] * cexp(-2 * M_PI * I * (double)(k * n) / LENGTH);
		values[k] = (float)(4 * cabs(sum) / LENGTH / (is_velocity ? (double)k : 1));
	}
	return (struct vibmon_buffer){ .values = values, .count = LINE_COUNT, .step = STEP_HZ };
}

static const struct series whole = { .count = LINE_COUNT };

START_TEST(a_sine_between_two_lines_reads_its_own_frequency_and_amplitude)
{
	const struct sine sine = { 16 + (_i >> 1) * 0.1, 2 };
	bool is_velocity = _i & 1;
	struct vibmon_buffer spectrum = spectrum_of(&sine, 1, is_velocity);
	struct spectral_line line;

	ck_assert_uint_eq(find_lines(&spectrum, &whole, is_velocity, &line, 1), 1);
	ck_assert_double_eq_tol(line.frequency_hz, sine.line * STEP_HZ, 1e-3 * STEP_HZ);
	ck_assert_double_eq_tol(line.amplitude * (is_velocity ? sine.line : 1), 2, 2e-3);
}

START_TEST(lines_are_ranked_by_the_sine_and_not_by_its_highest_value)
{
	const struct sine sines[] = { { 20, 0.5 }, { 50, 0.95 }, { 80.5, 1 }, { 120, 0.7 } };
	const struct series upper = { .first = 100, .count = 100 };
	struct vibmon_buffer spectrum = spectrum_of(sines, ARRAY_SIZE(sines), false);
	struct spectral_line lines[3];

	ck_assert_uint_eq(find_lines(&spectrum, &whole, false, lines, 3), 3);
	ck_assert_double_eq_tol(lines[0].frequency_hz, 40.25, 1e-3);
	ck_assert_double_eq_tol(lines[1].frequency_hz, 25, 1e-3);
	ck_assert_double_eq_tol(lines[2].frequency_hz, 60, 1e-3);

	ck_assert_uint_eq(find_lines(&spectrum, &upper, false, lines, 1), 1);
	ck_assert_double_eq_tol(lines[0].frequency_hz, 60, 1e-3);
}

START_TEST(the_wide_line_of_a_short_window_is_not_raised)
{
	const float values[] = { 0.5F, 0.9F, 1, 0.9F, 0.5F };
	const struct vibmon_buffer spectrum = { values, 5, 1, .flags = VIBMON_SHORT };
	struct spectral_line line;

	ck_assert_uint_eq(find_lines(&spectrum, &whole, false, &line, 1), 1);
	ck_assert_double_eq(line.amplitude, 1);
	ck_assert_double_eq(line.frequency_hz, 2);
}

START_TEST(silence_has_no_lines)
{
	struct vibmon_buffer spectrum = spectrum_of(NULL, 0, false);
	struct spectral_line line;

	ck_assert_uint_eq(find_lines(&spectrum, &whole, false, &line, 1), 0);
}

START_TEST(a_value_has_four_digits)
{
	ck_assert_str_eq(format_value(0.070711).text, "0.07071");
	ck_assert_str_eq(format_value(-1.5).text, "-1.500");
	ck_assert_str_eq(format_value(999.96).text, "1000");
	ck_assert_str_eq(format_value(3.2e-6).text, "3.2e-06");
	ck_assert_str_eq(format_value(NAN).text, "-");
}

START_TEST(a_duration_carries_into_the_next_unit)
{
	ck_assert_str_eq(format_duration(59.94).text, "59.9 s");
	ck_assert_str_eq(format_duration(59.96).text, "1 min 0 s");
	ck_assert_str_eq(format_duration(3599.6).text, "1 h 0 min");
	ck_assert_str_eq(format_duration(3650 * 86400.0 + 7200).text, "3650 d 2 h");
}

START_TEST(stale_comes_first_and_a_cause_before_filling)
{
	uint32_t flags = VIBMON_FILLING | VIBMON_NO_DATA | VIBMON_SIMULATED | VIBMON_STALE;

	ck_assert_str_eq(format_flags(flags).text, "stale, no_data, filling, simulated");
}

START_TEST(a_trend_shows_a_rise_and_a_hole_but_no_noise)
{
	const float rise[] = { 0, 1, 2, NAN, 4, 5, 6 };
	const float noise[] = { 1, 1.02F, 0.98F, 1.01F };

	terminal_detect();
	terminal.has_unicode = true;
	ck_assert_str_eq(sparkline(rise, 7, 0).text, "▁▂▃ ▅▆▇");
	ck_assert_str_eq(sparkline(noise, 4, 0).text, "▄▄▄▄");
}

START_TEST(a_trend_keeps_the_peak_of_each_second_for_a_minute)
{
	CLEANUP(trends_clear) struct trends trends = { .now_s = 5 };
	const struct vibmon_point *point = NULL;
	float values[TREND_SECONDS];

	trends_add(&trends, point, 1);
	trends_add(&trends, point, 9);
	trends_add(&trends, point, NAN);
	trends.now_s = 7;
	trends_add(&trends, point, 2);

	trends_read(&trends, point, values, 60);
	ck_assert_float_eq(values[57], 9);
	ck_assert_float_nan(values[58]);
	ck_assert_float_eq(values[59], 2);

	trends_read(&trends, point, values, 20);
	ck_assert_float_nan(values[18]);
	ck_assert_float_eq(values[19], 9);

	trends.now_s = 7 + 59;
	trends_read(&trends, point, values, 1);
	ck_assert_float_eq(values[0], 2);
	trends.now_s = 1000;
	trends_read(&trends, point, values, 1);
	ck_assert_float_nan(values[0]);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("vibmonctl");
	TCase *tests = tcase_create("output");

	tcase_add_loop_test(tests, a_sine_between_two_lines_reads_its_own_frequency_and_amplitude,
			    0, 20);
	tcase_add_test(tests, lines_are_ranked_by_the_sine_and_not_by_its_highest_value);
	tcase_add_test(tests, the_wide_line_of_a_short_window_is_not_raised);
	tcase_add_test(tests, silence_has_no_lines);
	tcase_add_test(tests, a_value_has_four_digits);
	tcase_add_test(tests, a_duration_carries_into_the_next_unit);
	tcase_add_test(tests, stale_comes_first_and_a_cause_before_filling);
	tcase_add_test(tests, a_trend_shows_a_rise_and_a_hole_but_no_noise);
	tcase_add_test(tests, a_trend_keeps_the_peak_of_each_second_for_a_minute);
	suite_add_tcase(suite, tests);
	return suite;
}
