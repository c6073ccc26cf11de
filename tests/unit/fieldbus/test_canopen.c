/* Frames are as CiA 301 lays them out. */
#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "base/macros.h"
#include "base/random.h"
#include "fieldbus/canopen.h"
#include "unit/suite.h"

#define NAME CANOPEN_OBJECT(0x1008, 0)
#define VENDOR CANOPEN_OBJECT(0x1018, 1)

#define BYTES(...) ((const uint8_t[8]){ __VA_ARGS__ })

static struct canopen_node node;

static void set_up(void)
{
	node = canopen_node(5, NS_PER_S);
}

static void hear(uint16_t id, uint8_t length, const uint8_t *data)
{
	struct canopen_frame frame = { id, length };

	memcpy(frame.data, data, 8);
	canopen_receive(&node, &frame, 0);
}

static void expect_request(const uint8_t *data)
{
	struct canopen_frame frame;

	ck_assert(canopen_take_frame(&node, &frame));
	ck_assert_int_eq(frame.id, 0x605);
	ck_assert_int_eq(frame.length, 8);
	ck_assert_mem_eq(frame.data, data, 8);
	ck_assert(!canopen_take_frame(&node, &frame));
}

static void ask_for_vendor(void)
{
	canopen_upload(&node, VENDOR, 0);
	expect_request(BYTES(0x40, 0x18, 0x10, 1));
}

static void begin_segments(uint8_t first, uint8_t size)
{
	canopen_upload(&node, NAME, 0);
	expect_request(BYTES(0x40, 0x08, 0x10, 0));
	hear(0x585, 8, BYTES(first, 0x08, 0x10, 0, size));
	expect_request(BYTES(0x60));
}

static const struct {
	uint8_t first;
	size_t size;
	int result;
	uint32_t number;
} numbers[] = {
	{ 0x43, 4, 0, 0x0400010d }, { 0x4b, 2, 0, 0x010d }, { 0x4f, 1, 0, 0x0d },
	{ 0x42, 2, 0, 0x010d },     { 0x47, 2, 0, 0x010d }, { 0x43, 2, -EBADMSG },
	{ 0x4f, 2, -EBADMSG },
};

START_TEST(a_number_is_never_cut_short_or_padded_with_undefined_bytes)
{
	uint32_t number = 0;

	ask_for_vendor();
	hear(0x585, 8, BYTES(numbers[_i].first, 0x18, 0x10, 1, 0x0d, 0x01, 0x00, 0x04));
	ck_assert_int_eq(canopen_uploaded_number(&node, numbers[_i].size, &number),
			 numbers[_i].result);
	ck_assert(numbers[_i].result < 0 || number == numbers[_i].number);
}

START_TEST(a_download_states_its_size)
{
	const uint8_t firsts[] = { 0, 0x2f, 0x2b, 0x27, 0x23 };

	canopen_download(&node, CANOPEN_OBJECT(0x2001, 0), 3, (size_t)_i, 0);
	expect_request(BYTES(firsts[_i], 0x01, 0x20, 0, 3));
	hear(0x585, 8, BYTES(0x60, 0x01, 0x20, 0));
	ck_assert_int_eq(node.transfer.result, 0);
}

START_TEST(replies_to_other_questions_are_passed_over)
{
	ask_for_vendor();
	hear(0x586, 8, BYTES(0x43, 0x18, 0x10, 1));
	hear(0x585, 7, BYTES(0x43, 0x18, 0x10, 1));
	hear(0x585, 8, BYTES(0x43, 0x18, 0x10, 2));
	hear(0x585, 8, BYTES(0x60, 0x18, 0x10, 1));
	hear(0x585, 8, BYTES(0x80, 0x19, 0x10, 1));
	ck_assert_int_eq(node.transfer.result, -EINPROGRESS);
	hear(0x585, 8, BYTES(0x80, 0x18, 0x10, 1, 0x00, 0x00, 0x02, 0x06));
	ck_assert_int_eq(node.transfer.result, -EREMOTEIO);
	ck_assert_str_eq(canopen_abort_text(node.transfer.abort_code), "there is no such object");
}

START_TEST(silence_ends_in_an_abort_and_a_late_reply_changes_nothing)
{
	ask_for_vendor();
	canopen_tick(&node, NS_PER_S - 1);
	ck_assert_int_eq(node.transfer.result, -EINPROGRESS);
	canopen_tick(&node, NS_PER_S);
	expect_request(BYTES(0x80, 0x18, 0x10, 1, 0x00, 0x00, 0x04, 0x05));
	hear(0x585, 8, BYTES(0x43, 0x18, 0x10, 1));
	ck_assert_int_eq(node.transfer.result, -ETIMEDOUT);
	ck_assert_uint_eq(node.surplus_replies, 0);
}

START_TEST(text_of_any_length_arrives_whole)
{
	struct random random = { 1 };

	for (size_t size = 0; size <= CANOPEN_MAX_UPLOAD; size++) {
		uint8_t text[CANOPEN_MAX_UPLOAD + 8] = {};

		for (size_t i = 0; i < size; i++)
			text[i] = (uint8_t)random_next(&random);
		begin_segments(size % 2 ? 0x41 : 0x40, size % 2 ? (uint8_t)size : 0);
		for (size_t at = 0; at == 0 || at < size; at += 7) {
			uint8_t toggle = at / 7 % 2 ? 0x10 : 0;
			uint8_t end = at + 7 < size ? 0 : (uint8_t)(1 + 2 * (at + 7 - size));
			uint8_t segment[8] = { toggle | end };

			if (at > 0)
				expect_request(BYTES(0x60 | toggle));
			memcpy(segment + 1, text + at, 7);
			hear(0x585, 8, segment);
		}
		ck_assert_int_eq(node.transfer.result, 0);
		ck_assert_uint_eq(node.transfer.size, size);
		ck_assert_mem_eq(node.transfer.data, text, size + 1);
	}
}

static const struct {
	uint8_t segment;
	uint8_t abort[8];
} bad_segments[] = {
	{ 0x10, { 0x80, 0x08, 0x10, 0, 0x00, 0x00, 0x03, 0x05 } }, /* out of turn */
	{ 0x01, { 0x80, 0x08, 0x10, 0, 0x10, 0x00, 0x07, 0x06 } }, /* ends early */
	{ 0x0e, { 0x80, 0x08, 0x10, 0, 0x10, 0x00, 0x07, 0x06 } }, /* empty */
};

START_TEST(a_bad_segment_is_aborted)
{
	begin_segments(0x41, 16);
	hear(0x585, 8, BYTES(bad_segments[_i].segment));
	expect_request(bad_segments[_i].abort);
	ck_assert_int_eq(node.transfer.result, -EPROTO);
}

START_TEST(an_upload_without_end_is_aborted)
{
	struct canopen_frame request = { .data = { 0x60 } };

	begin_segments(0x40, 0);
	for (int i = 0; i <= CANOPEN_MAX_UPLOAD / 7; i++) {
		hear(0x585, 8, BYTES(request.data[0] & 0x10));
		ck_assert(canopen_take_frame(&node, &request));
	}
	ck_assert_int_eq(request.data[0], 0x80);
	ck_assert_int_eq(node.transfer.result, -EMSGSIZE);
}

START_TEST(a_boot_up_voids_the_transfer_and_the_pdo)
{
	node.pdo_id = 0x285;
	hear(0x285, 8, BYTES(1));
	ask_for_vendor();
	hear(0x705, 1, BYTES(0));
	ck_assert_uint_eq(node.events, CANOPEN_BOOTED);
	ck_assert_int_eq(node.transfer.result, -ECONNRESET);
	ck_assert(!node.has_pdo);
}

START_TEST(only_a_whole_pdo_after_the_sync_counts)
{
	node.pdo_id = 0x285;
	hear(0x285, 8, BYTES(1));

	struct canopen_frame sync = canopen_sync(&node, 0x80);

	ck_assert(sync.id == 0x80 && sync.length == 0);
	hear(0x285, 6, BYTES(2));
	hear(0x286, 8, BYTES(3));
	ck_assert(!node.has_pdo);
	hear(0x285, 8, BYTES(4));
	ck_assert(node.has_pdo && node.pdo.data[0] == 4);
}

START_TEST(a_command_names_its_node)
{
	struct canopen_frame frame = canopen_command(&node, CANOPEN_START);

	ck_assert(frame.id == 0 && frame.length == 2);
	ck_assert_mem_eq(frame.data, BYTES(0x01, 5), 2);
}

START_TEST(three_missed_heartbeats_and_the_timeout_are_a_loss)
{
	ck_assert(!canopen_heartbeat_is_lost(&node, 1000 * NS_PER_S));
	canopen_watch_heartbeat(&node, 500, 0);
	canopen_receive(&node, &(struct canopen_frame){ 0x705, 1, { 5 } }, NS_PER_S);
	ck_assert(!canopen_heartbeat_is_lost(&node, 3500 * NS_PER_MS));
	ck_assert(canopen_heartbeat_is_lost(&node, 3501 * NS_PER_MS));
}

START_TEST(another_master_is_told_from_another_node)
{
	hear(0x605, 8, BYTES(0x40, 0x00, 0x60, 0));
	hear(0x585, 8, BYTES(0x4b, 0x00, 0x60, 0));
	ck_assert(node.events == 0 && node.surplus_replies == 0);
	hear(0x585, 8, BYTES(0x4b, 0x00, 0x60, 0));
	ck_assert_uint_eq(node.surplus_replies, 1);
	hear(0x605, 8, BYTES(0x2b, 0x00, 0x60, 0));
	ck_assert_uint_eq(node.events, CANOPEN_FOREIGN_WRITE);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("canopen");
	TCase *tests = tcase_create("master");

	tcase_set_timeout(tests, 120);
	tcase_add_checked_fixture(tests, set_up, NULL);
	tcase_add_loop_test(tests, a_number_is_never_cut_short_or_padded_with_undefined_bytes, 0,
			    ARRAY_SIZE(numbers));
	tcase_add_loop_test(tests, a_download_states_its_size, 1, 5);
	tcase_add_test(tests, replies_to_other_questions_are_passed_over);
	tcase_add_test(tests, silence_ends_in_an_abort_and_a_late_reply_changes_nothing);
	tcase_add_test(tests, text_of_any_length_arrives_whole);
	tcase_add_loop_test(tests, a_bad_segment_is_aborted, 0, ARRAY_SIZE(bad_segments));
	tcase_add_test(tests, an_upload_without_end_is_aborted);
	tcase_add_test(tests, a_boot_up_voids_the_transfer_and_the_pdo);
	tcase_add_test(tests, only_a_whole_pdo_after_the_sync_counts);
	tcase_add_test(tests, a_command_names_its_node);
	tcase_add_test(tests, three_missed_heartbeats_and_the_timeout_are_a_loss);
	tcase_add_test(tests, another_master_is_told_from_another_node);
	suite_add_tcase(suite, tests);
	return suite;
}
