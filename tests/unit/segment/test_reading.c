/* What a client reads from a sound segment. */
#include <pthread.h>

#include "fixture.h"
#include "segment/freshness.h"

static void write_frames(uint64_t first, uint64_t last)
{
	for (uint64_t sequence = first; sequence <= last; sequence++)
		writer_write(&writer, sequence);
}

static void expect_next(uint64_t sequence, uint64_t missed)
{
	uint32_t flags;

	ck_assert_int_eq(vibmon_frame_next(frame, 0), 0);
	ck_assert_uint_eq(vibmon_frame_sequence(frame), sequence);
	ck_assert_uint_eq(vibmon_frame_missed(frame), missed);
	ck_assert_float_eq(vibmon_frame_value(frame, point, &flags), value_in_frame(sequence, 3));
}

START_TEST(a_point_gives_its_newest_value)
{
	uint32_t flags;

	write_frames(1, 7);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 703);
	ck_assert_uint_eq(flags, 0);
	ck_assert_str_eq(vibmon_point_unit(point), "g");
}

START_TEST(unknown_names_are_refused)
{
	struct vibmon_point *unknown;
	struct vibmon *other;

	ck_assert_int_eq(vibmon_point_find(client, "g.p40", &unknown), -ENXIO);
	ck_assert_int_eq(vibmon_point_find(client, "g", &unknown), -ENXIO);
	ck_assert_int_eq(vibmon_open("test-never-started", &other), -ENOENT);
	ck_assert_int_eq(vibmon_open("../passwd", &other), -EINVAL);
}

START_TEST(a_slow_reader_sees_every_frame_or_is_told_how_many_it_missed)
{
	write_frames(1, 60);
	for (uint64_t sequence = 1; sequence <= 60; sequence++)
		expect_next(sequence, 0);
	ck_assert_int_eq(vibmon_frame_next(frame, 0), -ETIMEDOUT);
	ck_assert_int_eq(vibmon_frame_next(frame, 20), -ETIMEDOUT);

	/* The ring holds 64. */
	write_frames(61, 160);
	expect_next(97, 36);
	expect_next(98, 0);
}

START_TEST(counters_wrap_unnoticed)
{
	const uint64_t edges[] = { UINT64_C(1) << 31, UINT64_C(1) << 32, UINT64_C(3) << 32 };
	uint64_t edge = edges[_i];

	writer_write(&writer, edge - 20);
	ck_assert_int_eq(vibmon_frame_read(frame), 0);
	for (uint64_t sequence = edge - 19; sequence <= edge + 20; sequence++) {
		uint32_t flags;

		writer_write(&writer, sequence);
		ck_assert_float_eq(vibmon_point_read(point, &flags), value_in_frame(sequence, 3));
	}
	for (uint64_t sequence = edge - 19; sequence <= edge + 20; sequence++)
		expect_next(sequence, 0);
}

START_TEST(a_value_past_its_deadline_is_stale_and_without_flags_nan)
{
	uint32_t flags;

	write_frames(1, 1);
	ring_set_fresh_until(&writer.rings.frames, monotonic_ns() - NS_PER_S);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 103);
	ck_assert_uint_eq(flags, VIBMON_STALE);
	ck_assert_float_nan(vibmon_point_read(point, NULL));

	/* As after a boot that began the monotonic clock anew. */
	ring_set_fresh_until(&writer.rings.frames, monotonic_ns() + 3600 * NS_PER_S);
	ck_assert_float_nan(vibmon_point_read(point, NULL));
}

START_TEST(a_name_outlives_a_restart_with_another_layout)
{
	uint32_t flags;

	write_frames(1, 5);
	writer_start(&writer, 2, 10);
	write_frames(1, 2);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 503);
	ck_assert_uint_eq(flags, VIBMON_STALE);

	/* p3 is the second point now. */
	ck_assert_int_eq(vibmon_refresh(client), 1);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 201);
	ck_assert_uint_eq(flags, 0);
	ck_assert_int_eq(vibmon_refresh(client), 0);
}

START_TEST(a_removed_point_is_unavailable_until_it_returns)
{
	uint32_t flags;

	writer_start(&writer, 10, 5);
	ck_assert_int_eq(vibmon_refresh(client), 1);
	ck_assert_float_nan(vibmon_point_read(point, &flags));
	ck_assert_uint_eq(flags, VIBMON_UNAVAILABLE);

	writer_start(&writer, 0, 5);
	ck_assert_int_eq(vibmon_refresh(client), 1);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 3);
}

START_TEST(a_waiting_call_follows_a_restart)
{
	write_frames(1, 9);
	ck_assert_int_eq(vibmon_frame_read(frame), 0);
	writer_start(&writer, 0, WRITER_POINTS);
	write_frames(1, 2);
	ck_assert_int_eq(vibmon_frame_next(frame, 10000), 0);
	ck_assert_uint_eq(vibmon_frame_sequence(frame), 1);
}

static void *write_and_restart(void *done)
{
	for (int start = 0; start < 50; start++) {
		writer_start(&writer, 0, WRITER_POINTS);
		write_frames(1, 20);
		ck_assert_int_ge(vibmon_refresh(client), 0);
	}
	atomic_store((atomic_bool *)done, true);
	return NULL;
}

START_TEST(one_thread_reads_while_another_refreshes)
{
	atomic_bool done = false;
	pthread_t thread;
	size_t wrong = 0;

	ck_assert_int_eq(pthread_create(&thread, NULL, write_and_restart, &done), 0);
	while (!done) {
		uint32_t flags;
		float value = vibmon_point_read(point, &flags);

		wrong += !isnan(value) && fmodf(value, 100) != 3;
	}
	pthread_join(thread, NULL);
	ck_assert_uint_eq(wrong, 0);
}

START_TEST(a_structure_of_an_earlier_or_later_release_is_filled_to_its_size)
{
	struct {
		struct vibmon_statistics known;
		uint64_t later;
	} statistics;

	memset(&statistics, 0xff, sizeof(statistics));
	ck_assert_int_eq(vibmon_statistics_read(point, &statistics.known, 8), 0);
	ck_assert_uint_eq(statistics.known.bin_count, 2);
	ck_assert_int_eq(statistics.known.since_ns, -1);

	ck_assert_int_eq(vibmon_statistics_read(point, &statistics.known, sizeof(statistics)), 0);
	ck_assert_uint_eq(statistics.later, 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("reading");
	TCase *tests = add_case(suite, "reading");

	tcase_add_test(tests, a_point_gives_its_newest_value);
	tcase_add_test(tests, unknown_names_are_refused);
	tcase_add_test(tests, a_slow_reader_sees_every_frame_or_is_told_how_many_it_missed);
	tcase_add_loop_test(tests, counters_wrap_unnoticed, 0, 3);
	tcase_add_test(tests, a_value_past_its_deadline_is_stale_and_without_flags_nan);
	tcase_add_test(tests, a_name_outlives_a_restart_with_another_layout);
	tcase_add_test(tests, a_removed_point_is_unavailable_until_it_returns);
	tcase_add_test(tests, a_waiting_call_follows_a_restart);
	tcase_add_test(tests, one_thread_reads_while_another_refreshes);
	tcase_add_test(tests, a_structure_of_an_earlier_or_later_release_is_filled_to_its_size);
	return suite;
}
