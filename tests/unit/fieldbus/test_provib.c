/* The PRO-VIB's commands and replies. The bytes are those of its data sheet's examples. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "fieldbus/provib.h"
#include "unit/suite.h"

#define BYTES(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })

static uint8_t packet[PROVIB_MAX_PACKET];
static uint8_t data[PROVIB_MAX_DATA];
static struct provib_alarms alarms;

static void forget(void)
{
	alarms = (struct provib_alarms){};
}

static void expect_packet(size_t size, const uint8_t *expected, size_t expected_size)
{
	ck_assert_uint_eq(size, expected_size);
	ck_assert_mem_eq(packet, expected, size);
}

static int parse(uint8_t command, const uint8_t *bytes, size_t size)
{
	return provib_parse_reply(command, PROVIB_REPLY_PLAIN, bytes, size, data, &alarms);
}

START_TEST(sheet_checksum_is_the_low_byte_of_the_sum)
{
	expect_packet(provib_extended_packet(packet, 0, 0x50, 1),
		      BYTES(0x25, 0x76, 0x80, 0x50, 0x00, 0x01, 0x6c, 0x65));
}

START_TEST(sheet_echo)
{
	expect_packet(provib_packet(packet, 0, PROVIB_ECHO, 0),
		      BYTES(0x25, 0x76, 0x00, 0x28, 0x65));
	ck_assert_int_eq(parse(PROVIB_ECHO, BYTES(0x40, 0x28)), 0);
}

START_TEST(sheet_set_node)
{
	expect_packet(provib_packet(packet, 0, PROVIB_SET_NODE, 1),
		      BYTES(0x25, 0x76, 0x80, 0x70, 0x00, 0x01, 0x8c, 0x65));
	ck_assert_int_eq(parse(PROVIB_SET_NODE, BYTES(0x40, 0x70)), 0);
}

START_TEST(sheet_set_full_scale_of_2g)
{
	uint16_t code = (uint16_t)provib_full_scale_code(2);

	expect_packet(provib_packet(packet, 0, PROVIB_SET_FULL_SCALE, code),
		      BYTES(0x25, 0x76, 0x80, 0x38, 0x00, 0x00, 0x53, 0x65));
	ck_assert_int_eq(parse(PROVIB_SET_FULL_SCALE, BYTES(0x40, 0x38)), 0);
}

START_TEST(sheet_get_threshold)
{
	ck_assert_int_eq(parse(PROVIB_GET_THRESHOLD, BYTES(0x40, 0x23)), 0);
	ck_assert_int_eq(data[0], 35);
}

START_TEST(sheet_get_positive_peak)
{
	ck_assert_int_eq(parse(PROVIB_GET_POSITIVE_PEAKS, BYTES(0x40, 0, 1, 0, 2, 0, 3)), 0);
	ck_assert_int_eq(provib_counts(data), 1);
	ck_assert_int_eq(provib_counts(data + 2), 2);
	ck_assert_int_eq(provib_counts(data + 4), 3);
}

START_TEST(sheet_get_x)
{
	ck_assert_int_eq(parse(PROVIB_GET_X, BYTES(0x40, 0x00, 0x01)), 0);
	ck_assert_int_eq(provib_counts(data), 1);
}

START_TEST(sheet_get_temperature)
{
	ck_assert_int_eq(parse(PROVIB_GET_TEMPERATURE, BYTES(0x40, 0x0a)), 0);
	ck_assert_double_eq(provib_celsius(data[0]), 35);
	ck_assert_double_eq(provib_celsius(0), 25);
	ck_assert_double_eq(provib_celsius(60), 85);
	ck_assert_double_eq(provib_celsius(256 - 65), -40);
	ck_assert_double_nan(provib_celsius(61));
	ck_assert_double_nan(provib_celsius(256 - 66));
}

START_TEST(sheet_alarm_packet)
{
	ck_assert_uint_eq(provib_parse_unasked(BYTES(0x40, 0x00, 0x3c), &alarms), 0);
	ck_assert_uint_eq(alarms.count[0], 1);
	ck_assert_uint_eq(alarms.doubts, 0);
}

START_TEST(sheet_threshold_and_duration)
{
	const double steps_g[] = { 0.015625, 0.03125, 0.0625, 0.125 };

	for (unsigned int code = 0; code < 4; code++)
		ck_assert_double_eq(provib_threshold_g(1, provib_full_scale_g(code)),
				    steps_g[code]);
	ck_assert_uint_eq(provib_threshold_level(2, 4), 64);
	ck_assert_double_eq(provib_threshold_g(20, 4), 0.625);
	ck_assert_uint_eq(provib_duration_level(0.030), 12);
	ck_assert_uint_eq(provib_duration_level(0.0025), 1);
}

START_TEST(sheet_codes_of_the_parameters)
{
	const struct provib_access expected[PROVIB_PARAMETER_COUNT] = {
		[PROVIB_FULL_SCALE] = { 0x33, 3, 0x38 },
		[PROVIB_THRESHOLD] = { 0x31, 127, 0x36 },
		[PROVIB_DURATION] = { 0x32, 127, 0x37 },
		[PROVIB_INTERRUPT] = { 0x30, 3, 0, { 0x35, 0x34, 0x45, 0x44 } },
		[PROVIB_OUTPUT] = { 0x4b, 5, 0, { 0x83, 0x81, 0x80, 0x82, 0x84, 0x85 } },
		[PROVIB_OUTPUT_AXIS] = { 0x4a, 2, 0, { 0x90, 0x91, 0x92 } },
		[PROVIB_BEHAVIOUR] = { 0x4c, 2, 0, { 0x46, 0x47, 0x48 } },
	};

	ck_assert_mem_eq(provib_parameters, expected, sizeof(expected));
}

START_TEST(an_alarm_is_taken_out_wherever_it_falls)
{
	const uint8_t reply[] = { 0x40, 0x80, 0x00, 0xff, 0xff, 0x7f, 0xff };

	for (unsigned int node = 0; node <= PROVIB_MAX_NODE; node++) {
		uint8_t bytes[sizeof(reply) + PROVIB_ALARM_BYTES];
		size_t at = (size_t)_i;

		if (node == 0x3c && at == 1)
			continue; /* That is also node 64's alarm, and so has two readings. */
		memcpy(bytes, reply, at);
		memcpy(bytes + at, BYTES(0x40, (uint8_t)node, 0x3c));
		memcpy(bytes + at + PROVIB_ALARM_BYTES, reply + at, sizeof(reply) - at);
		ck_assert_int_eq(parse(PROVIB_GET_VALUES, bytes, sizeof(bytes)), 0);
		ck_assert_int_eq(provib_counts(data), -32768);
		ck_assert_int_eq(provib_counts(data + 2), -1);
		ck_assert_int_eq(provib_counts(data + 4), 32767);
		ck_assert_uint_eq(alarms.count[node], 1);
	}
}

START_TEST(data_that_looks_like_an_alarm_is_data)
{
	ck_assert_int_eq(parse(PROVIB_GET_VALUES, BYTES(0x40, 0, 0x3c, 0, 2, 0, 3)), 0);
	ck_assert_int_eq(provib_counts(data), 60);
	ck_assert_uint_eq(alarms.count[0], 0);
}

START_TEST(a_reply_with_two_readings_is_refused)
{
	ck_assert_int_lt(parse(PROVIB_GET_VALUES, BYTES(0x40, 1, 0x3c, 0x40, 0, 0x3c, 0, 2, 0, 3)),
			 0);
	ck_assert_int_lt(parse(PROVIB_GET_TEMPERATURE, BYTES(0x40, 0x40, 0x40, 0x3c, 0x3c)), 0);
	ck_assert_uint_eq(alarms.doubts, 2);
}

START_TEST(an_alarm_alone_is_no_reply)
{
	ck_assert_int_eq(parse(PROVIB_GET_TEMPERATURE, BYTES(0x40, 0x05, 0x3c)), -EAGAIN);
	ck_assert_uint_eq(alarms.count[5], 1);
}

START_TEST(a_byte_too_few_or_too_many_is_refused)
{
	ck_assert_int_eq(parse(PROVIB_GET_VALUES, BYTES(0x40, 0, 1, 0, 2, 0)), -EAGAIN);
	ck_assert_int_eq(parse(PROVIB_GET_VALUES, BYTES(0x40, 9, 0, 1, 0, 2, 0, 3)), -EBADMSG);
	ck_assert_int_eq(parse(PROVIB_GET_TEMPERATURE, BYTES(0x41, 0x0a)), -EBADMSG);
	ck_assert_int_eq(parse(PROVIB_SAVE, BYTES(0x40, 0x28)), -EBADMSG);
}

START_TEST(a_reply_may_repeat_its_command)
{
	ck_assert_int_eq(provib_parse_reply(PROVIB_GET_THRESHOLD, PROVIB_REPLY_COMMAND,
					    BYTES(0x40, 0x31, 0x23), data, NULL),
			 0);
	ck_assert_int_eq(data[0], 35);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("provib");
	TCase *tests = tcase_create("packets");

	tcase_add_checked_fixture(tests, forget, NULL);
	tcase_add_test(tests, sheet_checksum_is_the_low_byte_of_the_sum);
	tcase_add_test(tests, sheet_echo);
	tcase_add_test(tests, sheet_set_node);
	tcase_add_test(tests, sheet_set_full_scale_of_2g);
	tcase_add_test(tests, sheet_get_threshold);
	tcase_add_test(tests, sheet_get_positive_peak);
	tcase_add_test(tests, sheet_get_x);
	tcase_add_test(tests, sheet_get_temperature);
	tcase_add_test(tests, sheet_alarm_packet);
	tcase_add_test(tests, sheet_threshold_and_duration);
	tcase_add_test(tests, sheet_codes_of_the_parameters);
	tcase_add_loop_test(tests, an_alarm_is_taken_out_wherever_it_falls, 0, 8);
	tcase_add_test(tests, data_that_looks_like_an_alarm_is_data);
	tcase_add_test(tests, a_reply_with_two_readings_is_refused);
	tcase_add_test(tests, an_alarm_alone_is_no_reply);
	tcase_add_test(tests, a_byte_too_few_or_too_many_is_refused);
	tcase_add_test(tests, a_reply_may_repeat_its_command);
	suite_add_tcase(suite, tests);
	return suite;
}
