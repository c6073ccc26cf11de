#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <vibmon.h>

#include "base/macros.h"
#include "trends/tiers.h"
#include "unit/suite.h"

#define START_S INT64_C(1799884800) /* a multiple of every tier's step */
#define DAY_S INT64_C(86400)
#define YEAR_S (365 * DAY_S)
#define SMALL_BYTES INT64_C(131072)
#define ANY_BYTES INT64_MAX

static const struct series velocity = { "pump.iso10816", "mm/s" };
static char folder[] = "/tmp/vibmon-trends-XXXXXX";
static char path[PATH_MAX];
static struct database database;
static struct trend trend;

static void set_up(void)
{
	ck_assert_ptr_nonnull(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/test.trends", folder);
	ck_assert_int_eq(database_open(&database, path), 0);
	database_run(&database, "PRAGMA synchronous = OFF");
}

static void tear_down(void)
{
	free(trend.rows);
	database_close(&database);
	unlink(path);
	ck_assert_int_eq(rmdir(folder), 0);
}

static void add(const struct series *series, int64_t time_s, float value)
{
	tiers_add(&database, series, &(struct trend_row){ time_s, value, value, value, 1 });
}

/* Fills `trend`, and gives its rows as one. */
static struct trend_row read_trend(const struct series *series, int64_t from_s, int64_t to_s,
				   int64_t max_rows)
{
	struct trend_row all = { .min = NAN, .max = NAN };

	free(trend.rows);
	tiers_read(&database, &(struct trend_query){ *series, from_s, to_s, max_rows }, &trend);
	ck_assert_int_eq(database_result(&database), 0);
	for (size_t i = 0; i < trend.row_count; i++) {
		all.min = fminf(all.min, trend.rows[i].min);
		all.max = fmaxf(all.max, trend.rows[i].max);
		all.sum += trend.rows[i].sum;
		all.count += trend.rows[i].count;
		all.invalid_count += trend.rows[i].invalid_count;
		all.flags |= trend.rows[i].flags;
	}
	return all;
}

/* A value each 10 s, committed as it goes. */
static void add_run(int64_t from_s, int64_t count, float value)
{
	for (int64_t i = 0; i < count; i++) {
		add(&velocity, from_s + 10 * i, value);
		if (i % 60 == 59 || i == count - 1)
			tiers_commit(&database, SMALL_BYTES, from_s + 10 * i);
	}
}

static int64_t file_bytes(void)
{
	struct stat file;

	database_run(&database, "PRAGMA wal_checkpoint");
	ck_assert_int_eq(stat(path, &file), 0);
	return file.st_size;
}

START_TEST(every_tier_has_the_extremes_and_the_sum_of_1_to_1000)
{
	/* 7919 is prime, so this shuffles the values over time. */
	for (int64_t i = 0; i < 1000; i++)
		add(&velocity, START_S + 250 * i, (float)(i * 7919 % 1000 + 1));
	for (size_t i = 0; i < TIER_COUNT; i++) {
		const int64_t span_s = 3 * DAY_S;
		struct trend_row all =
			read_trend(&velocity, START_S, START_S + span_s, span_s / tier_steps_s[i]);

		ck_assert_int_eq(trend.step_s, tier_steps_s[i]);
		ck_assert(all.min == 1 && all.max == 1000 && all.sum == 500500 &&
			  all.count == 1000);
	}
}

START_TEST(a_range_has_the_rows_that_overlap_it)
{
	add_run(START_S, 10, 1);
	ck_assert_uint_eq(read_trend(&velocity, START_S + 25, START_S + 50, 100).count, 3);
	ck_assert_int_eq(trend.rows[0].time_s, START_S + 20);
}

START_TEST(invalid_values_are_counted_and_change_no_number)
{
	const struct trend_row none = { START_S, NAN, NAN, .invalid_count = 33,
					.flags = VIBMON_BROKEN_WIRE };

	tiers_add(&database, &velocity, &none);
	ck_assert(isnan(read_trend(&velocity, START_S, START_S + 10, 1).min));
	add(&velocity, START_S, 2.5F);
	tiers_add(&database, &velocity, &none);

	struct trend_row all = read_trend(&velocity, START_S, START_S + 10, 1);

	ck_assert(all.min == 2.5 && all.max == 2.5 && all.sum == 2.5 && all.count == 1);
	ck_assert(all.invalid_count == 66 && all.flags == VIBMON_BROKEN_WIRE);
}

START_TEST(another_origin_or_unit_is_another_series)
{
	const struct series simulated = { velocity.point, "mm/s", true };
	const struct series in_g = { velocity.point, "g" };

	add(&velocity, START_S, 1);
	add(&simulated, START_S, 20);
	add(&in_g, START_S, 300);
	ck_assert(read_trend(&velocity, START_S, START_S + YEAR_S, 1).sum == 1);
	ck_assert(read_trend(&simulated, START_S, START_S + YEAR_S, 1).sum == 20);
	ck_assert(read_trend(&in_g, START_S, START_S + YEAR_S, 1).sum == 300);
	ck_assert_str_eq(trend.unit, "g");
}

START_TEST(thinning_keeps_the_bound_and_a_single_old_peak)
{
	add(&velocity, START_S, 99);
	add(&velocity, START_S + 10, -7);
	add_run(START_S + 20, 8638, 1);
	ck_assert_int_le(file_bytes(), SMALL_BYTES);
	ck_assert_int_ge(file_bytes(), SMALL_BYTES * 3 / 4);

	struct trend_row all = read_trend(&velocity, START_S, START_S + DAY_S, 20000);

	ck_assert_int_gt(trend.step_s, FINEST_STEP_S);
	ck_assert(all.min == -7 && all.max == 99 && all.count == 8640);
	ck_assert_uint_eq(read_trend(&velocity, START_S + DAY_S - 600, START_S + DAY_S, 60).count,
			  60);
	ck_assert_int_eq(trend.step_s, FINEST_STEP_S);
}

START_TEST(a_lowered_bound_shrinks_the_file)
{
	for (int64_t i = 0; i < 4000; i++)
		add(&velocity, START_S + 10 * i, 1);
	tiers_commit(&database, ANY_BYTES, START_S + 40000);
	ck_assert_int_gt(file_bytes(), SMALL_BYTES);
	add_run(START_S + 40000, 1, 1);
	ck_assert_int_le(file_bytes(), SMALL_BYTES);
}

static const int64_t wrong_times_s[] = { 100, START_S + 80 * YEAR_S };

START_TEST(a_wrong_date_costs_no_history_and_does_not_stay_in_the_way)
{
	add_run(START_S, 500, 1);
	add_run(wrong_times_s[_i], 2000, 5);
	add_run(START_S + 30000, 2500, 1);

	struct trend_row all = read_trend(&velocity, START_S, START_S + DAY_S, 20000);

	ck_assert(all.count == 3000 && all.max == 1);
	ck_assert_uint_eq(read_trend(&velocity, START_S + 54000, START_S + 55000, 100).count, 100);
	ck_assert_int_eq(trend.step_s, FINEST_STEP_S);
}

START_TEST(a_time_that_comes_twice_keeps_both_values)
{
	add_run(START_S, 10, 4);
	add_run(START_S, 10, 2);

	struct trend_row all = read_trend(&velocity, START_S, START_S + 100, 10);

	ck_assert(all.min == 2 && all.max == 4 && all.sum == 60 && trend.row_count == 10);
}

/* Writes without a pause, and reports each commit of 50 values. */
_Noreturn static void write_for_ever(int report_fd, int64_t from_s)
{
	database_open(&database, path);
	for (int64_t time_s = from_s;; time_s += 10) {
		for (int i = 0; i < 50; i++)
			add(&velocity, time_s, 1);
		tiers_commit(&database, ANY_BYTES, time_s);
		if (database_result(&database) < 0 || write(report_fd, "", 1) != 1)
			_exit(1);
	}
}

static uint64_t commits_until_killed(int64_t from_s, unsigned delay_us)
{
	uint64_t commits = 1;
	int ends[2];
	int status;
	char byte;

	ck_assert_int_eq(pipe(ends), 0);

	pid_t writer = fork();

	ck_assert_int_ge(writer, 0);
	if (writer == 0)
		write_for_ever(ends[1], from_s);
	close(ends[1]);
	ck_assert_int_eq(read(ends[0], &byte, 1), 1);
	usleep(delay_us);
	kill(writer, SIGKILL);
	ck_assert(waitpid(writer, &status, 0) == writer && WIFSIGNALED(status));
	while (read(ends[0], &byte, 1) == 1)
		commits++;
	close(ends[0]);
	return commits;
}

START_TEST(a_kill_while_writing_loses_no_commit_and_leaves_no_half_of_one)
{
	for (unsigned round = 0; round < 20; round++) {
		const int64_t from_s = START_S + 3 * DAY_S * round;

		database_close(&database);

		uint64_t commits = commits_until_killed(from_s, 370 * round);

		ck_assert_int_eq(database_open(&database, path), 0);

		uint64_t count = read_trend(&velocity, from_s, from_s + 3 * DAY_S, 30000).count;

		ck_assert(count == 50 * commits || count == 50 * (commits + 1));
		ck_assert_uint_eq(read_trend(&velocity, from_s, from_s + 3 * DAY_S, 1).count,
				  count);
	}
}

START_TEST(a_file_of_version_1_is_read_and_added_to)
{
	const char *fixture = getenv("TRENDS_FIXTURE");
	static char bytes[65536];

	ck_assert_ptr_nonnull(fixture);
	database_close(&database);

	FILE *from = fopen(fixture, "re");
	FILE *to = fopen(path, "we");

	ck_assert(from && to && fwrite(bytes, fread(bytes, 1, sizeof(bytes), from), 1, to) == 1);
	ck_assert(fclose(from) == 0 && fclose(to) == 0);
	ck_assert_int_eq(database_open(&database, path), 0);

	/* It has 1.5 and 2.5, then 3 values missing, and a simulated 9. */
	add(&velocity, START_S + 30, 4);

	struct trend_row all = read_trend(&velocity, START_S, START_S + 40, 4);

	ck_assert(all.min == 1.5 && all.max == 4 && all.sum == 8 && all.count == 3);
	ck_assert(all.invalid_count == 3 && all.flags == VIBMON_GAP && trend.row_count == 4);
	all = read_trend(&(struct series){ velocity.point, "", true }, START_S, START_S + 40, 1);
	ck_assert(all.max == 9 && all.count == 1);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("trends");
	TCase *tests = tcase_create("trends");

	tcase_set_timeout(tests, 300);
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, every_tier_has_the_extremes_and_the_sum_of_1_to_1000);
	tcase_add_test(tests, a_range_has_the_rows_that_overlap_it);
	tcase_add_test(tests, invalid_values_are_counted_and_change_no_number);
	tcase_add_test(tests, another_origin_or_unit_is_another_series);
	tcase_add_test(tests, thinning_keeps_the_bound_and_a_single_old_peak);
	tcase_add_test(tests, a_lowered_bound_shrinks_the_file);
	tcase_add_loop_test(tests, a_wrong_date_costs_no_history_and_does_not_stay_in_the_way, 0,
			    ARRAY_SIZE(wrong_times_s));
	tcase_add_test(tests, a_time_that_comes_twice_keeps_both_values);
	tcase_add_test(tests, a_kill_while_writing_loses_no_commit_and_leaves_no_half_of_one);
	tcase_add_test(tests, a_file_of_version_1_is_read_and_added_to);
	suite_add_tcase(suite, tests);
	return suite;
}
