/* What comes back from a state, and under which key. */
#include <stdio.h>

#include "base/random.h"
#include "samples.h"

#define POINT "pump.rms_raw"

static void put(struct state *state, const struct statistics *statistics)
{
	ck_assert_int_eq(state_put_statistics(state, POINT, "g", statistics), 0);
}

static struct statistics restored(const struct state *state, double edge)
{
	struct statistics statistics = fresh_statistics(edge, false, 999);

	state_restore_statistics(state, POINT, "g", &statistics);
	return statistics;
}

/* The value 1.5 for 10 s, under edges at 1 and 2. */
static struct state *state_with_point(void)
{
	struct state *state = empty_state();
	struct statistics statistics = fresh_statistics(1, false, 1);

	statistics_add(&statistics, reading_make(1.5, 0), 10, 2);
	put(state, &statistics);
	return through_bytes(state);
}

static struct statistics with_all_bins(int64_t now_ns)
{
	struct statistics statistics;

	statistics_init(&statistics, &(struct point_description){ "x", "g", "" }, NULL, 0, 3, false,
			now_ns);
	ck_assert_uint_eq(statistics.shown.bin_count, VIBMON_MAX_BINS);
	return statistics;
}

static struct statistics random_statistics(uint64_t seed)
{
	struct random random = { seed };
	struct statistics statistics = with_all_bins(1);

	for (uint32_t left = random_below(&random, 400); left > 0; left--) {
		double value = pow(10, 8 * random_uniform(&random) - 5);
		uint32_t flags = random_below(&random, 9) == 0 ? VIBMON_GAP : 0;

		statistics_add(&statistics, reading_make(value, flags), 5 * random_uniform(&random),
			       (int64_t)random_next(&random));
		if (random_below(&random, 50) == 0)
			statistics_latch(&statistics, (int64_t)random_next(&random));
	}
	return statistics;
}

START_TEST(statistics_come_back_bit_for_bit_in_any_order)
{
	struct state *state = empty_state();
	const int count = 300;
	char name[32];

	for (int i = 0; i < count; i++) {
		struct statistics statistics = random_statistics((uint64_t)i);

		snprintf(name, sizeof(name), "pump.%d", i);
		ck_assert_int_eq(state_put_statistics(state, name, "g", &statistics), 0);
	}
	state = through_bytes(state);
	for (int i = count - 1; i >= 0; i--) {
		struct statistics expected = random_statistics((uint64_t)i);
		struct statistics statistics = with_all_bins(999);

		snprintf(name, sizeof(name), "pump.%d", i);
		state_restore_statistics(state, name, "g", &statistics);
		/* A stay does not run on through a restart. */
		expected.current_bin = -1;
		expected.current_s = 0;
		ck_assert_mem_eq(&statistics, &expected, sizeof(expected));
	}
	state_free(state);
}

START_TEST(a_restart_counts_no_second_entry)
{
	struct state *state = state_with_point();
	struct statistics statistics = restored(state, 1);

	statistics_add(&statistics, reading_make(1.5, 0), 10, 3);
	ck_assert_double_eq(statistics.shown.seconds[1], 20);
	ck_assert_uint_eq(statistics.shown.entries[1], 1);
	state_free(state);
}

START_TEST(a_histogram_with_other_edges_is_set_aside_and_returns)
{
	struct state *state = state_with_point();
	struct statistics changed = restored(state, 5);

	ck_assert_float_eq(changed.shown.max, 1.5F);
	ck_assert_double_eq(changed.shown.seconds[0] + changed.shown.seconds[1], 0);
	statistics_add(&changed, reading_make(7, 0), 4, 3);
	put(state, &changed);
	state = through_bytes(state);

	ck_assert_double_eq(restored(state, 1).shown.seconds[1], 10);
	ck_assert_float_eq(restored(state, 1).shown.max, 7);
	ck_assert_double_eq(restored(state, 5).shown.seconds[1], 4);
	state_free(state);
}

START_TEST(a_reset_also_ends_the_histograms_that_were_set_aside)
{
	struct state *state = state_with_point();
	struct statistics changed = restored(state, 5);

	statistics_reset(&changed, 50);
	put(state, &changed);
	ck_assert_int_eq(restored(state, 1).shown.since_ns, 50);
	ck_assert_double_eq(restored(state, 1).shown.seconds[1], 0);
	state_free(state);
}

static const struct {
	const char *point;
	const char *unit;
	bool simulated;
} strangers[] = {
	{ POINT, "g", true },
	{ POINT, "mm/s", false },
	{ POINT "2", "g", false },
	{ "pump.rms", "g", false },
};

START_TEST(another_name_or_unit_or_a_simulation_neither_gets_nor_harms_the_data)
{
	struct state *state = state_with_point();
	struct statistics other = fresh_statistics(1, strangers[_i].simulated, 999);

	state_restore_statistics(state, strangers[_i].point, strangers[_i].unit, &other);
	ck_assert_float_nan(other.shown.max);
	ck_assert_double_eq(other.shown.seconds[1], 0);

	ck_assert_int_eq(
		state_put_statistics(state, strangers[_i].point, strangers[_i].unit, &other), 0);
	state = through_bytes(state);
	ck_assert_double_eq(restored(state, 1).shown.seconds[1], 10);
	state_free(state);
}

START_TEST(putting_a_point_again_takes_no_more_room)
{
	struct state *state = state_with_point();
	struct statistics statistics = restored(state, 1);
	size_t size = state->records.encoded_size;

	put(state, &statistics);
	ck_assert_uint_eq(state->records.encoded_size, size);
	state_free(state);
}

START_TEST(references_are_kept_by_channel_and_apart_from_simulated_ones)
{
	const struct stored_references learned = { { 0.1, 0.4, 0.2, 0.9 }, { 1, 2, NAN, NAN } };
	struct stored_references found = {};
	struct state *state = empty_state();

	ck_assert_int_eq(state_put_references(state, "pump", false, &learned), 0);
	state = through_bytes(state);
	ck_assert(!state_get_references(state, "pump", true, &found));
	ck_assert(!state_get_references(state, "fan", false, &found));
	ck_assert(state_get_references(state, "pump", false, &found));
	ck_assert(found.values.rms_raw_g == 0.1 && found.values.peak_raw_g == 0.4);
	ck_assert(found.values.rms_high_frequency_g == 0.2);
	ck_assert(found.values.peak_high_frequency_g == 0.9);
	ck_assert(found.configured.rms_raw_g == 1 && isnan(found.configured.rms_high_frequency_g));
	state_free(state);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("state records");
	TCase *tests = tcase_create("records");

	tcase_add_test(tests, statistics_come_back_bit_for_bit_in_any_order);
	tcase_add_test(tests, a_restart_counts_no_second_entry);
	tcase_add_test(tests, a_histogram_with_other_edges_is_set_aside_and_returns);
	tcase_add_test(tests, a_reset_also_ends_the_histograms_that_were_set_aside);
	tcase_add_loop_test(tests,
			    another_name_or_unit_or_a_simulation_neither_gets_nor_harms_the_data, 0,
			    ARRAY_SIZE(strangers));
	tcase_add_test(tests, putting_a_point_again_takes_no_more_room);
	tcase_add_test(tests, references_are_kept_by_channel_and_apart_from_simulated_ones);
	suite_add_tcase(suite, tests);
	return suite;
}
