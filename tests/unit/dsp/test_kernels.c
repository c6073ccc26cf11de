/* Each set of kernels that this CPU can run, against the portable set and against plain loops. */
#include <complex.h>
#include <math.h>
#include <string.h>

#include "base/macros.h"
#include "base/random.h"
#include "dsp/kernels.h"
#include "unit/suite.h"

#define SIZE ((size_t)4200)
#define MAX_COUNT ((size_t)150)
#define PAIRS ((size_t)64)
#define UNTOUCHED 77.0F

extern const struct kernels kernels_wide;

static float a[SIZE], b[SIZE], out[SIZE], portable_out[SIZE];

static const struct kernels *kernels_of(int index)
{
	return index == 0 ? &kernels_wide : kernels_at((size_t)index - 1);
}

static void clear_outputs(void)
{
	for (size_t i = 0; i < SIZE; i++)
		out[i] = portable_out[i] = UNTOUCHED;
}

static void setup(void)
{
	struct random random = { 1 };

	for (size_t i = 0; i < SIZE; i++) {
		a[i] = (float)(2 * random_uniform(&random) - 1);
		b[i] = (float)(2 * random_uniform(&random) - 1);
	}
	clear_outputs();
}

static void assert_near(double value, double expected)
{
	if (!(fabs(value - expected) < 2e-5 * fmax(1, fabs(expected))))
		ck_abort_msg("%.9g is not %.9g", value, expected);
}

/* Also finds a write outside the output. */
static void assert_outputs_agree(void)
{
	for (size_t i = 0; i < SIZE; i++)
		assert_near(out[i], portable_out[i]);
}

/* Runs a kernel of both sets, into outputs that are not aligned. */
#define RUN_BOTH(index, kernel, ...)                                                               \
	do {                                                                                       \
		clear_outputs();                                                                   \
		kernels_of(index)->kernel(out + 1, __VA_ARGS__);                                   \
		kernels_portable.kernel(portable_out + 1, __VA_ARGS__);                            \
		assert_outputs_agree();                                                            \
	} while (0)

static double dot(const float *samples, const float *taps, size_t stride, size_t length)
{
	double sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += (double)samples[i] * taps[i * stride];
	return sum;
}

static double complex transform(const float *samples, size_t stride, size_t length, size_t line)
{
	double complex sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += samples[i * stride] *
		       cexp(-2 * M_PI * I * (double)(i * line) / (double)length);
	return sum;
}

START_TEST(interpolation_blends_the_dot_products_of_two_rows)
{
	const struct interpolation job = { a, b, 0x12345678, 0x1abcdef01 };

	for (size_t count = 1; count < MAX_COUNT; count++) {
		RUN_BOTH(_i, interpolate, count, job);
		for (size_t i = 0; i < count; i++) {
			double position = (double)(job.position + i * job.step) * 0x1p-32;
			double row = fmod(position, 1) * INTERPOLATION_PHASES;
			const float *samples = a + (size_t)position;
			const float *taps = b + (size_t)row * INTERPOLATION_TAPS;
			double lower = dot(samples, taps, 1, INTERPOLATION_TAPS);
			double upper =
				dot(samples, taps + INTERPOLATION_TAPS, 1, INTERPOLATION_TAPS);

			assert_near(out[1 + i], lower + fmod(row, 1) * (upper - lower));
		}
		ck_assert_float_eq(out[1 + count], UNTOUCHED);
	}
}

START_TEST(tiles_give_dot_products)
{
	for (size_t row = 0; row < 5; row++) {
		memset(b + row * TILE_WIDTH + TILE_WIDTH / 2, 0, TILE_WIDTH / 2 * sizeof(float));
		memset(b + (36 - row) * TILE_WIDTH, 0, TILE_WIDTH / 2 * sizeof(float));
	}
	for (size_t count = 0; count < 30; count++) {
		struct tile_job job = { out, 19, a, 31, b, 37, 5 };

		clear_outputs();
		kernels_of(_i)->filter_tiles(job, count);
		job.out = portable_out;
		kernels_portable.filter_tiles(job, count);
		assert_outputs_agree();
		for (size_t i = 0; i < 19 * (count + 1); i++) {
			bool written = i / 19 < count && i % 19 < TILE_WIDTH;
			double sum = dot(a + i / 19 * 31, b + i % 19, TILE_WIDTH, 37);

			assert_near(out[i], written ? sum : UNTOUCHED);
		}
	}
}

START_TEST(loops_over_values_do_their_arithmetic)
{
	for (size_t count = 2; count < MAX_COUNT; count++) {
		size_t last = count - 1;

		RUN_BOTH(_i, subtract, a, count, 0.25F);
		assert_near(out[count], a[last] - 0.25);
		RUN_BOTH(_i, scale, a, count, 3);
		assert_near(out[count], 3.0 * a[last]);
		RUN_BOTH(_i, multiply, a, b, count);
		assert_near(out[count], a[last] * b[last]);
		RUN_BOTH(_i, divide_by_index, a, count, 3);
		assert_near(out[count], 3.0 * a[last] / (double)last);
		RUN_BOTH(_i, magnitudes, a, count);
		assert_near(out[count], hypotf(a[2 * last], a[2 * last + 1]));
		clear_outputs();
		kernels_of(_i)->split_analytic(out, out + MAX_COUNT, a, count);
		kernels_portable.split_analytic(portable_out, portable_out + MAX_COUNT, a, count);
		assert_outputs_agree();
		assert_near(out[last], a[2 * last]);
		assert_near(out[MAX_COUNT + last], hypotf(a[2 * last], a[2 * last + 1]));
	}
}

/* Of the samples in `a` taken as pairs, with the first line again at the end. */
static void transform_pairs(float *pairs)
{
	for (size_t line = 0; line <= PAIRS; line++) {
		double complex sum =
			transform(a, 2, PAIRS, line) + I * transform(a + 1, 2, PAIRS, line);

		pairs[2 * line] = (float)creal(sum);
		pairs[2 * line + 1] = (float)cimag(sum);
	}
}

START_TEST(real_magnitudes_are_those_of_the_real_signals_transform)
{
	float pairs[2 * PAIRS + 2];
	float turns[PAIRS];

	for (size_t i = 0; i < PAIRS / 2; i++) {
		turns[i] = (float)cos(M_PI * (double)(i + 1) / PAIRS);
		turns[PAIRS / 2 + i] = (float)sin(M_PI * (double)(i + 1) / PAIRS);
	}
	transform_pairs(pairs);
	RUN_BOTH(_i, real_magnitudes, pairs, turns, PAIRS);
	for (size_t line = 0; line < PAIRS; line++)
		assert_near(out[1 + line], cabs(transform(a, 1, 2 * PAIRS, line)));
	ck_assert_float_eq(out[1 + PAIRS], UNTOUCHED);
}

START_TEST(unfold_gives_the_real_signals_whole_transform)
{
	float pairs[2 * PAIRS + 2];
	float turns[4 * PAIRS];

	for (size_t i = 0; i < PAIRS; i++) {
		turns[2 * i] = turns[2 * i + 1] = (float)-sin(M_PI * (double)i / PAIRS);
		turns[2 * (PAIRS + i)] = (float)cos(M_PI * (double)i / PAIRS);
		turns[2 * (PAIRS + i) + 1] = -turns[2 * (PAIRS + i)];
	}
	transform_pairs(pairs);
	RUN_BOTH(_i, unfold, pairs, turns, b, PAIRS);
	for (size_t line = 0; line < 2 * PAIRS; line++) {
		double complex doubled = 2 * transform(a, 1, 2 * PAIRS, line);

		assert_near(out[1 + 2 * line], b[2 * line] * creal(doubled));
		assert_near(out[2 + 2 * line], b[2 * line + 1] * cimag(doubled));
	}
}

START_TEST(sums_take_every_value_once)
{
	const struct kernels *kernels = kernels_of(_i);
	double powers[5] = { 0 };
	double peak = 0;

	for (size_t count = 1; count < MAX_COUNT; count++) {
		struct power_sums sums = kernels->sum_powers(a, count, 0.25F);

		for (int power = 1; power <= 4; power++)
			powers[power] += pow(a[count - 1] - 0.25, power);
		peak = fmax(peak, fabs(a[count - 1] - 0.25));
		assert_near(kernels->sum_deviations(a, count, 0.25F), powers[1]);
		assert_near(kernels->sum_squares(a, count), dot(a, a, 1, count));
		assert_near(sums.squares, powers[2]);
		assert_near(sums.cubes, powers[3]);
		assert_near(sums.fourths, powers[4]);
		assert_near(sums.peak, peak);
	}
}

START_TEST(limits_and_nan_do_not_lie_between)
{
	const float outside[] = { -2, 2, NAN, INFINITY };

	for (size_t i = 0; i < MAX_COUNT; i++) {
		a[i] = outside[i % ARRAY_SIZE(outside)];
		ck_assert_uint_eq(kernels_of(_i)->count_between(a, MAX_COUNT, -2, 2),
				  MAX_COUNT - 1 - i);
	}
}

START_TEST(neighbours_lie_on_both_sides_of_the_threshold)
{
	for (size_t i = 0; i < 101; i++)
		a[i] = (float)(i * 37 % 101);
	for (int threshold = 1; threshold < 101; threshold++) {
		struct neighbours found = kernels_of(_i)->neighbours(a, 101, (float)threshold);

		ck_assert_float_eq(found.below, threshold - 1);
		ck_assert_float_eq(found.above, threshold);
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("kernels");
	TCase *tests = tcase_create("kernels");
	int sets = 0;

	while (kernels_of(sets))
		sets++;
	tcase_add_checked_fixture(tests, setup, NULL);
	tcase_add_loop_test(tests, interpolation_blends_the_dot_products_of_two_rows, 0, sets);
	tcase_add_loop_test(tests, tiles_give_dot_products, 0, sets);
	tcase_add_loop_test(tests, loops_over_values_do_their_arithmetic, 0, sets);
	tcase_add_loop_test(tests, real_magnitudes_are_those_of_the_real_signals_transform, 0,
			    sets);
	tcase_add_loop_test(tests, unfold_gives_the_real_signals_whole_transform, 0, sets);
	tcase_add_loop_test(tests, sums_take_every_value_once, 0, sets);
	tcase_add_loop_test(tests, limits_and_nan_do_not_lie_between, 0, sets);
	tcase_add_loop_test(tests, neighbours_lie_on_both_sides_of_the_threshold, 0, sets);
	suite_add_tcase(suite, tests);
	return suite;
}
