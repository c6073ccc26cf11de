/* What a client makes of a writer that died, and of a segment that is damaged or not ours. */
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "base/clock.h"
#include "base/random.h"
#include "fixture.h"

static struct segment_header *header(void)
{
	return (struct segment_header *)writer.segment->mapping;
}

static int try_open(void)
{
	struct vibmon *other = NULL;
	int result = vibmon_open(writer.instance, &other);

	vibmon_close(other);
	return result;
}

static void kill_a_writer_after(int64_t delay_ns, uint64_t first_sequence)
{
	const struct timespec delay = timespec_from_ns(delay_ns);
	pid_t child = fork();

	if (child == 0) {
		for (uint64_t sequence = first_sequence;; sequence++)
			writer_write(&writer, sequence);
	}
	ck_assert_int_gt(child, 0);
	while (ring_newest(&writer.rings.frames) < first_sequence)
		nanosleep(&delay, NULL);
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

static bool is_half_written(const struct ring *ring)
{
	return ring_slot(ring, ring_newest(ring) + 1)->lock % 2 == 1;
}

static void expect_whole_records(void)
{
	struct vibmon_statistics statistics;
	uint32_t flags;

	ck_assert_int_eq(vibmon_frame_read(frame), 0);
	ck_assert_float_eq(vibmon_point_read(point, &flags),
			   value_in_frame(vibmon_frame_sequence(frame), 3));
	ck_assert_int_eq(vibmon_frame_next(frame, 1), -ETIMEDOUT);
	ck_assert_int_eq(vibmon_statistics_read(point, &statistics, sizeof(statistics)), 0);
	ck_assert_uint_eq(statistics.interval_cycles, statistics.entries[VIBMON_MAX_BINS - 1]);
	ck_assert_int_eq(vibmon_frame_read_buffers(frame), 0);
}

START_TEST(a_writer_killed_at_any_moment_leaves_whole_records)
{
	struct random random = { 1 };

	for (int caught_writing = 0; caught_writing < 10;) {
		kill_a_writer_after(random_below(&random, 200000),
				    ring_newest(&writer.rings.frames) + 1);
		caught_writing += is_half_written(&writer.rings.frames) ||
				  is_half_written(&writer.rings.statistics) ||
				  is_half_written(&writer.rings.buffers);
		expect_whole_records();
	}
}

START_TEST(a_writer_killed_in_the_middle_of_a_frame_leaves_the_one_before)
{
	const float half[8] = {};

	writer_write(&writer, 1);

	pid_t child = fork();

	if (child == 0) {
		slot_write(ring_write_begin(&writer.rings.frames, 2), 0, half, sizeof(half));
		raise(SIGKILL);
	}
	ck_assert_int_eq(waitpid(child, NULL, 0), child);
	ck_assert(is_half_written(&writer.rings.frames));
	ck_assert_int_eq(vibmon_frame_read(frame), 0);
	ck_assert_uint_eq(vibmon_frame_sequence(frame), 1);
	expect_whole_records();
}

START_TEST(a_slot_that_never_becomes_whole_is_an_error_and_no_hang)
{
	uint32_t flags;

	ring_write_begin(&writer.rings.frames, 0);
	ck_assert_float_nan(vibmon_point_read(point, &flags));
	ck_assert_uint_ne(flags & VIBMON_INVALID, 0);
	ck_assert_int_eq(vibmon_frame_read(frame), -EAGAIN);
	ck_assert_float_nan(vibmon_frame_value(frame, point, &flags));
}

START_TEST(each_fault_of_the_header_has_its_error)
{
	header()->version++;
	ck_assert_int_eq(try_open(), -EPROTONOSUPPORT);
	header()->version--;

	header()->size++;
	ck_assert_int_eq(try_open(), -EBADMSG);
	header()->size--;

	ck_assert_int_eq(try_open(), 0);
	header()->magic[0] = 'x';
	ck_assert_int_eq(try_open(), -EBADMSG);
}

START_TEST(a_segment_that_others_can_write_is_refused)
{
	ck_assert_int_eq(fchmod(writer.segment->fd, 0664), 0);
	ck_assert_int_eq(try_open(), -EPERM);
	ck_assert_int_eq(fchmod(writer.segment->fd, 0646), 0);
	ck_assert_int_eq(try_open(), -EPERM);
}

START_TEST(an_open_client_does_not_look_at_the_header_again)
{
	uint32_t flags;

	writer_write(&writer, 1);
	memset(header(), 0xff, SEGMENT_RETIRED_OFFSET);
	ck_assert_float_eq(vibmon_point_read(point, &flags), 103);
}

static void read_group(struct vibmon_group *group)
{
	struct vibmon_statistics statistics;
	struct vibmon_frame *copy;
	uint32_t flags;

	ck_assert_int_eq(vibmon_frame_new(group, &copy), 0);
	vibmon_frame_next(copy, 0);
	vibmon_frame_read_buffers(copy);
	for (size_t i = 0; i < vibmon_point_count(group); i++) {
		const struct vibmon_point *each = vibmon_point_at(group, i);
		bool is_nan = isnan(vibmon_point_read(each, &flags));

		if (is_nan != ((flags & VIBMON_INVALID) != 0))
			ck_abort_msg("a value is NaN exactly if a flag says why");
		if (vibmon_statistics_read(each, &statistics, sizeof(statistics)) == 0 &&
		    statistics.bin_count > VIBMON_MAX_BINS)
			ck_abort_msg("more bins than there is room for");
	}
	vibmon_frame_free(copy);
}

/* False if the segment is refused. */
static bool read_everything(void)
{
	struct vibmon_daemon_status daemon;
	struct vibmon_warning warning;
	struct vibmon *other;

	if (vibmon_open(writer.instance, &other) < 0)
		return false;
	vibmon_daemon_read(other, &daemon, sizeof(daemon));
	vibmon_warning_read(other, 0, &warning, sizeof(warning));
	for (size_t i = 0; i < vibmon_group_count(other); i++)
		read_group(vibmon_group_at(other, i));
	vibmon_close(other);
	return true;
}

START_TEST(no_damaged_byte_of_the_directory_crashes_a_client)
{
	const unsigned char changes[] = { 0x01, 0x40, 0xff };
	unsigned char *bytes = (unsigned char *)writer.segment->mapping;
	size_t size = header()->directory_size;
	size_t refused = 0;

	for (size_t i = 0; i < size; i++) {
		bytes[i] ^= changes[_i];
		refused += !read_everything();
		bytes[i] ^= changes[_i];
	}
	ck_assert_uint_gt(refused, sizeof(struct segment_header) / 2);
	ck_assert(read_everything());
}

START_TEST(no_damaged_record_crashes_a_client)
{
	const struct ring *rings[] = { &writer.rings.frames, &writer.rings.statistics,
				       &writer.rings.buffers };
	struct random random = { 2 };

	for (uint64_t round = 1; round < 600; round++) {
		const struct ring *ring = rings[round % ARRAY_SIZE(rings)];
		size_t described = ring_item_offset(ring, ring->block.item_count);

		writer_write(&writer, round);
		for (int i = 0; i < 20; i++) {
			size_t word =
				random_below(&random, (uint32_t)(described / sizeof(uint32_t)));

			ring_slot(ring, ring_newest(ring))->record[word] =
				(uint32_t)random_next(&random) >> random_below(&random, 32);
		}
		ck_assert(read_everything());
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("damage");
	TCase *tests = add_case(suite, "damage");

	tcase_add_test(tests, a_writer_killed_at_any_moment_leaves_whole_records);
	tcase_add_test(tests, a_writer_killed_in_the_middle_of_a_frame_leaves_the_one_before);
	tcase_add_test(tests, a_slot_that_never_becomes_whole_is_an_error_and_no_hang);
	tcase_add_test(tests, each_fault_of_the_header_has_its_error);
	tcase_add_test(tests, a_segment_that_others_can_write_is_refused);
	tcase_add_test(tests, an_open_client_does_not_look_at_the_header_again);
	tcase_add_loop_test(tests, no_damaged_byte_of_the_directory_crashes_a_client, 0, 3);
	tcase_add_test(tests, no_damaged_record_crashes_a_client);
	return suite;
}
