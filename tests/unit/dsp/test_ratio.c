#include "base/random.h"
#include "dsp/ratio.h"
#include "unit/suite.h"

START_TEST(rates_give_lowest_terms)
{
	struct ratio ratio = ratio_of(50000, 25781.25);

	ck_assert_uint_eq(ratio.numerator, 64);
	ck_assert_uint_eq(ratio.denominator, 33);
	ck_assert_int_eq(ratio_floor(ratio, 1), 1);
	ck_assert_int_eq(ratio_ceil(ratio, 1), 2);
	ck_assert_int_eq(ratio_ceil(ratio, 33), 64);
	ck_assert_int_eq(ratio_ceil(ratio, -5), 0);
}

/* The identity holds modulo 2^64, and the estimate rules out every other multiple. */
START_TEST(products_beyond_64_bits_are_exact)
{
	struct random random = { 2 };

	for (int i = 0; i < 2000; i++) {
		double rate_hz = 100 * pow(1e4, random_uniform(&random));
		struct ratio ratio = ratio_of(rate_hz, 25781.25);
		int64_t count = (int64_t)(random_next(&random) >> 17);
		struct ratio_product product = ratio_times(ratio, count);

		ck_assert_uint_lt(product.remainder, ratio.denominator);
		ck_assert_uint_eq((uint64_t)product.whole * ratio.denominator + product.remainder,
				  (uint64_t)count * ratio.numerator);
		ck_assert_double_eq_tol(product.whole, (double)count * rate_hz / 25781.25, 3);
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("ratio");
	TCase *tests = tcase_create("ratio");

	tcase_add_test(tests, rates_give_lowest_terms);
	tcase_add_test(tests, products_beyond_64_bits_are_exact);
	suite_add_tcase(suite, tests);
	return suite;
}
