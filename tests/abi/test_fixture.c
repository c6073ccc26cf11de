/* Today's library reads a segment of format 1, as a 64-bit daemon wrote it. Its daemon is gone. */
#include <errno.h>
#include <stdio.h>

#include "base/macros.h"
#include "records.h"
#include "segment_file.h"
#include "unit/suite.h"

#define FLAGS (VIBMON_SIMULATED | VIBMON_STALE)

/* `reader` is called with the arguments, and then with a structure and its size. */
#define ASSERT_READS(type, record, more_flags, reader, ...)                                        \
	do {                                                                                       \
		struct type expected = record;                                                     \
		struct type read;                                                                  \
                                                                                                   \
		expected.flags |= (more_flags);                                                    \
		ck_assert_int_eq(reader(__VA_ARGS__, &read, sizeof(read)), 0);                     \
		ck_assert_mem_eq(&read, &expected, sizeof(read));                                  \
	} while (0)

static char instance[VIBMON_NAME_SIZE];
static struct vibmon *client;
static struct vibmon_group *pump;
static struct vibmon_point *band;
static struct vibmon_frame *frame;

static void set_up(void)
{
	size_t size;
	CLEANUP(free_pointer) char *bytes = segment_file_load(&size);

	snprintf(instance, sizeof(instance), "test-fixture-%d", getpid());
	segment_file_publish(instance, bytes, size);

	int result = vibmon_open(instance, &client);

	segment_file_remove(instance);
	ck_assert_int_eq(result, 0);
	ck_assert_int_eq(vibmon_group_find(client, "pump", &pump), 0);
	ck_assert_int_eq(vibmon_point_find(client, "pump.twice", &band), 0);
	ck_assert_int_eq(vibmon_frame_new(pump, &frame), 0);
}

static void tear_down(void)
{
	vibmon_frame_free(frame);
	vibmon_close(client);
}

START_TEST(the_directory_is_read)
{
	char folder[VIBMON_TEXT_SIZE];
	struct vibmon_band place;

	ck_assert_uint_eq(vibmon_group_count(client), 2);
	ck_assert_str_eq(vibmon_group_label(pump), "Kühlpumpe");
	ck_assert_str_eq(vibmon_group_kind(pump), "channel");
	ck_assert_str_eq(vibmon_group_source(pump), "rig");
	ck_assert_str_eq(vibmon_point_unit(band), "mm/s");
	ck_assert_str_eq(vibmon_point_name(vibmon_point_at(vibmon_group_at(client, 1), 0)),
			 "trip.energised");

	ck_assert_int_eq(vibmon_band_read(band, &place, sizeof(place)), 0);
	ck_assert_uint_eq(place.spectrum, VIBMON_SPECTRUM_VEL_RAW);
	ck_assert_float_eq(place.order, 2);
	ck_assert_float_eq(place.tolerance_hz, 1.5);
	ck_assert_int_ge(vibmon_capture_folder(client, folder, sizeof(folder)), 0);
	ck_assert_str_eq(folder, FIXTURE_CAPTURE_FOLDER);
}

START_TEST(the_newest_frame_is_read)
{
	ck_assert_uint_eq(vibmon_frame_sequence(frame), FIXTURE_FRAMES);
	ck_assert_int_eq(vibmon_frame_timestamp_ns(frame), FIXTURE_SECOND_NS);
	ck_assert_double_eq(vibmon_frame_time_s(frame), 0.25 * FIXTURE_FRAMES);
	ck_assert_double_eq(vibmon_frame_rpm(frame), 1500);
	for (size_t i = 0; i < vibmon_point_count(pump); i++) {
		const struct vibmon_point *point = vibmon_point_at(pump, i);
		float expected = fixture_value(FIXTURE_FRAMES, i);
		uint32_t flags;

		ck_assert_float_eq(vibmon_frame_value(frame, point, &flags), expected);
		ck_assert_uint_eq(flags, FLAGS);
		ck_assert_float_eq(vibmon_point_read(point, &flags), expected);
		ck_assert_uint_eq(flags, FLAGS);
	}
}

START_TEST(the_buffers_are_read)
{
	struct vibmon_buffer buffer;

	ck_assert_int_eq(vibmon_frame_read_buffers(frame), 0);
	ck_assert_int_eq(vibmon_frame_buffer(frame, _i, &buffer, sizeof(buffer)), 0);
	ck_assert_uint_eq(buffer.count, FIXTURE_BUFFER_LENGTH);
	ck_assert_uint_eq(buffer.flags, FLAGS);
	ck_assert(buffer.step == 1 && buffer.min_hz == 2 && buffer.max_hz == 3);
	for (size_t i = 0; i < buffer.count; i++)
		ck_assert_float_eq(buffer.values[i], fixture_value((uint64_t)_i, i));
}

START_TEST(the_statistics_and_the_diagnosis_are_read)
{
	ASSERT_READS(vibmon_statistics, fixture_statistics, FLAGS, vibmon_statistics_read, band);
	ASSERT_READS(vibmon_diagnosis, fixture_diagnosis, FLAGS, vibmon_diagnosis_read, pump);
}

START_TEST(the_status_is_read)
{
	struct vibmon_warning warning;

	ASSERT_READS(vibmon_daemon_status, fixture_daemon, VIBMON_STALE, vibmon_daemon_read,
		     client);
	ASSERT_READS(vibmon_source_status, fixture_source, FLAGS, vibmon_source_read, client, 0);
	ASSERT_READS(vibmon_speed_status, fixture_speed, VIBMON_STALE, vibmon_speed_read, client,
		     0);
	ck_assert_int_eq(vibmon_warning_read(client, 0, &warning, sizeof(warning)), 0);
	ck_assert_str_eq(warning.message, fixture_warning.message);
	ck_assert_int_eq(vibmon_warning_read(client, 1, &warning, sizeof(warning)), -ENXIO);
}

START_TEST(the_alarms_are_read)
{
	ASSERT_READS(vibmon_alarm, fixture_alarm, VIBMON_STALE, vibmon_alarm_read, client, 0);
	ASSERT_READS(vibmon_alarm_event, fixture_event, 0, vibmon_alarm_event_read, client, 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("segment fixture");
	TCase *tests = tcase_create("version 1");

	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, the_directory_is_read);
	tcase_add_test(tests, the_newest_frame_is_read);
	tcase_add_loop_test(tests, the_buffers_are_read, 0, VIBMON_SPECTRUM_VEL_ENVELOPE + 1);
	tcase_add_test(tests, the_statistics_and_the_diagnosis_are_read);
	tcase_add_test(tests, the_status_is_read);
	tcase_add_test(tests, the_alarms_are_read);
	suite_add_tcase(suite, tests);
	return suite;
}
