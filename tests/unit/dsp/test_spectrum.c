#include <complex.h>

#include "base/random.h"
#include "dsp/moments.h"
#include "dsp/spectrum.h"
#include "unit/suite.h"

#define LENGTH 8192

static float samples[LENGTH];
static const size_t counts[] = { LENGTH, LENGTH - 1, 5003, 4096, 65, 64 };

static double hann_line(size_t line, size_t count)
{
	double complex sum = 0;

	for (size_t i = 0; i < count; i++) {
		double angle = 2 * M_PI * (double)i / (double)count;

		sum += samples[i] * (0.5 - 0.5 * cos(angle)) * cexp(-I * angle * (double)line);
	}
	return 4 * cabs(sum) / (double)count;
}

START_TEST(lines_are_the_fourier_sums_at_any_length)
{
	static float lines[LENGTH / 2];
	struct spectrum_analyser analyser;
	struct random random = { 3 };
	size_t count = counts[_i];

	for (size_t i = 0; i < count; i++)
		samples[i] = (float)random_gaussian(&random);
	ck_assert_int_eq(spectrum_analyser_init(&analyser, LENGTH), 0);
	spectrum_analyse(&analyser, samples, count, lines);
	for (size_t line = 1; line < count / 2; line += 1 + count / 100)
		ck_assert_double_eq_tol(lines[line], hann_line(line, count), 1e-6);
	ck_assert_double_eq_tol(lines[count / 2 - 1], hann_line(count / 2 - 1, count), 1e-6);
	spectrum_analyser_destroy(&analyser);
}

static int compare_floats(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

START_TEST(median_is_the_middle_of_the_sorted_values)
{
	struct random random = { 4 };

	for (size_t count = 1; count < 300; count++) {
		double scale = pow(10, 20 * random_uniform(&random) - 15);

		for (size_t i = 0; i < count; i++)
			samples[i] = (float)(scale * random_below(&random, count % 3 ? 100000 : 3));

		double median = median_of(samples, count);

		qsort(samples, count, sizeof(float), compare_floats);
		ck_assert_double_eq(median,
				    ((double)samples[count / 2] + samples[(count - 1) / 2]) / 2);
	}
}

START_TEST(moments_of_a_pulse_train_ignore_its_offset)
{
	for (size_t i = 0; i < LENGTH; i++)
		samples[i] = i % 4 == 0 ? 113 : 109;

	struct moments moments = moments_of(samples, LENGTH);

	ck_assert_double_eq_tol(moments.mean, 110, 1e-5);
	ck_assert_double_eq_tol(moments.peak, 3, 1e-5);
	ck_assert_double_eq_tol(moments.rms, sqrt((9 + 3) / 4.0), 1e-5);
	ck_assert_double_eq_tol(moments.third, (27 - 3) / 4.0, 1e-5);
	ck_assert_double_eq_tol(moments.fourth, (81 + 3) / 4.0, 1e-5);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("spectrum");
	TCase *tests = tcase_create("spectrum");

	tcase_add_loop_test(tests, lines_are_the_fourier_sums_at_any_length, 0, ARRAY_SIZE(counts));
	tcase_add_test(tests, median_is_the_middle_of_the_sorted_values);
	tcase_add_test(tests, moments_of_a_pulse_train_ignore_its_offset);
	suite_add_tcase(suite, tests);
	return suite;
}
