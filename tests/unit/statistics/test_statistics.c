#include "analysis/settings.h"
#include "base/macros.h"
#include "statistics/statistics.h"
#include "unit/suite.h"

static const struct point_description velocity = { "iso10816", "mm/s", "" };

static struct statistics with_delay(double delay_s)
{
	struct statistics statistics;

	statistics_init(&statistics, &velocity, (double[]){ 1.4, 2.8 }, 2, delay_s, false, 1);
	return statistics;
}

static void hold(struct statistics *statistics, double value, int cycles)
{
	for (int i = 0; i < cycles; i++)
		statistics_add(statistics, reading_make(value, 0), 0.3, 2);
}

/* The bin that a value falls into under a point's default edges. */
static uint32_t default_bin(struct point_description point, double value)
{
	struct statistics statistics;
	uint32_t bin = 0;

	statistics_init(&statistics, &point, NULL, 0, 0, false, 1);
	hold(&statistics, value, 1);
	while (statistics.shown.entries[bin] == 0)
		bin++;
	return bin;
}

START_TEST(extremes_are_nan_until_a_value_counts)
{
	struct statistics statistics = with_delay(3);

	hold(&statistics, NAN, 1);
	statistics_add(&statistics, reading_make(9, VIBMON_CLIPPED), 0.3, 2);
	statistics_latch(&statistics, 3);

	ck_assert_float_nan(statistics.shown.min);
	ck_assert_float_nan(statistics.shown.max);
	ck_assert_float_nan(statistics.shown.interval_max);
	ck_assert_int_eq(statistics.shown.max_timestamp_ns, 0);
	ck_assert_uint_eq(statistics.shown.interval_cycles, 2);
	ck_assert_uint_eq(statistics.shown.interval_valid_cycles, 0);
}

START_TEST(a_value_on_an_edge_is_in_the_upper_bin)
{
	struct statistics statistics = with_delay(0);

	hold(&statistics, 2.8, 1);
	ck_assert_uint_eq(statistics.shown.entries[2], 1);
	hold(&statistics, nextafterf(2.8F, 0), 1);
	ck_assert_uint_eq(statistics.shown.entries[1], 1);
}

/* Neither the cycle nor these delays are exact in binary. */
static const int cycles_of_delay[] = { 1, 3, 10, 11, 200, 288000 };

START_TEST(an_entry_counts_in_the_very_cycle_that_completes_the_delay)
{
	struct statistics statistics = with_delay(cycles_of_delay[_i] * 0.3);

	hold(&statistics, 2, cycles_of_delay[_i] - 1);
	ck_assert_uint_eq(statistics.shown.entries[1], 0);
	hold(&statistics, 2, 1);
	ck_assert_uint_eq(statistics.shown.entries[1], 1);
}

START_TEST(a_short_excursion_adds_seconds_and_no_entry)
{
	struct statistics statistics = with_delay(3);

	hold(&statistics, 2, 20);
	hold(&statistics, 3, 9);
	hold(&statistics, 2, 20);

	ck_assert_uint_eq(statistics.shown.entries[1], 1);
	ck_assert_uint_eq(statistics.shown.entries[2], 0);
	ck_assert_double_eq_tol(statistics.shown.seconds[1], 12, 1e-9);
	ck_assert_double_eq_tol(statistics.shown.seconds[2], 2.7, 1e-9);
}

START_TEST(a_cycle_still_counts_after_thirty_years)
{
	struct statistics statistics = with_delay(3);

	statistics_add(&statistics, reading_make(2, 0), 1e9, 2);
	hold(&statistics, 2, 1000);
	ck_assert_double_eq_tol(statistics.shown.seconds[1] - 1e9, 300, 1e-3);
}

static void assert_usable_edges(struct point_description point)
{
	struct statistics statistics;

	statistics_init(&statistics, &point, NULL, 0, 3, false, 1);
	ck_assert_uint_ge(statistics.shown.bin_count, 10);
	for (uint32_t i = 2; i < statistics.shown.bin_count; i++)
		ck_assert_float_gt(statistics.shown.edges[i - 1], statistics.shown.edges[i - 2]);
}

START_TEST(every_point_has_rising_default_edges)
{
	static const char *const units[] = { "%", "°C", "°/s", "rpm", "" };

	for (size_t i = 0; i < CHARACTERISTIC_COUNT; i++)
		assert_usable_edges(channel_point(&channel_defaults, i));
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		assert_usable_edges((struct point_description){ "other", units[i], "" });
}

static const struct {
	enum characteristic point;
	double healthy;
	double worn;
} machines[] = {
	{ RMS_RAW, 0.07, 0.14 },        { PEAK_HIGH_FREQUENCY, 3, 6 },
	{ CREST_FACTOR_RAW, 3.7, 5.5 }, { CREST_FACTOR_HIGH_FREQUENCY, 4.2, 4.9 },
	{ KURTOSIS_RAW, -0.1, 0.4 },    { SKEWNESS_RAW, 0, 0.3 },
	{ VDI3832_KT_RAW, 0.51, 0.49 }, { RMS_VEL_ENVELOPE, 0.003, 0.008 },
};

START_TEST(default_edges_tell_a_healthy_machine_from_a_worn_one)
{
	struct point_description point = channel_point(&channel_defaults, machines[_i].point);

	ck_assert_uint_ne(default_bin(point, machines[_i].healthy),
			  default_bin(point, machines[_i].worn));
}

START_TEST(every_iso_zone_limit_is_a_default_edge)
{
	static const float limits[] = { 0.71F, 1.4F, 1.8F, 2.3F, 2.8F, 3.5F, 4.5F, 7.1F, 11 };

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
		ck_assert_uint_eq(default_bin(velocity, nextafterf(limits[i], 0)) + 1,
				  default_bin(velocity, limits[i]));
}

START_TEST(a_signed_axis_has_bins_below_zero)
{
	const struct point_description axis = { "acceleration_3", "g", "" };

	assert_usable_edges(axis);
	ck_assert_uint_lt(default_bin(axis, -5), default_bin(axis, -1));
	ck_assert_uint_lt(default_bin(axis, -1), default_bin(axis, -0.1));
	ck_assert_uint_eq(default_bin(axis, -1.05), default_bin(axis, -0.95));
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("statistics");
	TCase *tests = tcase_create("statistics");

	tcase_add_test(tests, extremes_are_nan_until_a_value_counts);
	tcase_add_test(tests, a_value_on_an_edge_is_in_the_upper_bin);
	tcase_add_loop_test(tests, an_entry_counts_in_the_very_cycle_that_completes_the_delay, 0,
			    ARRAY_SIZE(cycles_of_delay));
	tcase_add_test(tests, a_short_excursion_adds_seconds_and_no_entry);
	tcase_add_test(tests, a_cycle_still_counts_after_thirty_years);
	tcase_add_test(tests, every_point_has_rising_default_edges);
	tcase_add_loop_test(tests, default_edges_tell_a_healthy_machine_from_a_worn_one, 0,
			    ARRAY_SIZE(machines));
	tcase_add_test(tests, every_iso_zone_limit_is_a_default_edge);
	tcase_add_test(tests, a_signed_axis_has_bins_below_zero);
	suite_add_tcase(suite, tests);
	return suite;
}
