/* One station against sequence bytes and payloads written out from the X20CM4810's data sheet. */
#include <errno.h>
#include <string.h>

#include "fieldbus/flatstream.h"
#include "unit/suite.h"

#define MTU 7
#define TIMEOUT 20
#define REPEAT 5
#define SYNC 0x08

/* The sheet's three messages are "ABCDEFG", "hi" and "123456789" here. */
static const struct example {
	enum flatstream_mode mode;
	unsigned int count;
	uint8_t sequences[5][MTU];
} examples[] = {
	/* Tables 3 and 4. */
	{ FLATSTREAM_STANDARD,
	  5,
	  { { 6, 'A', 'B', 'C', 'D', 'E', 'F' },
	    { 129, 'G' },
	    { 130, 'h', 'i' },
	    { 6, '1', '2', '3', '4', '5', '6' },
	    { 131, '7', '8', '9' } } },
	/* Tables 5 and 6, where the fourth control byte is misprinted as 7. */
	{ FLATSTREAM_MULTI_SEGMENT,
	  4,
	  { { 70, 'A', 'B', 'C', 'D', 'E', 'F' },
	    { 193, 'G', 194, 'h', 'i', 65, '1' },
	    { 70, '2', '3', '4', '5', '6', '7' },
	    { 194, '8', '9' } } },
	/* Table 7. */
	{ FLATSTREAM_LARGE_SEGMENTS,
	  5,
	  { { 135, 'A', 'B', 'C', 'D', 'E', 'F' },
	    { 'G' },
	    { 130, 'h', 'i' },
	    { 137, '1', '2', '3', '4', '5', '6' },
	    { '7', '8', '9' } } },
	/* Table 8, with nextCBPos set as the text above it demands. */
	{ FLATSTREAM_MULTI_AND_LARGE,
	  3,
	  { { 199, 'A', 'B', 'C', 'D', 'E', 'F' },
	    { 'G', 194, 'h', 'i', 201, '1', '2' },
	    { '3', '4', '5', '6', '7', '8', '9' } } },
};

static struct flatstream stream;
static uint8_t tx[MTU];
static char messages[256]; /* each followed by "|", and "!" for a loss */
static char bytes[256];

static void append(char text[256], const void *data, size_t size)
{
	size_t length = strlen(text);

	ck_assert_uint_lt(length + size, 256);
	memcpy(text + length, data, size);
	text[length + size] = '\0';
}

static void on_message(void *userdata, const uint8_t *message, size_t size)
{
	append(userdata, message, size);
	append(userdata, "|", 1);
}

static void on_bytes(void *userdata, const uint8_t *data, size_t size)
{
	(void)userdata;
	append(bytes, data, size);
}

static void on_loss(void *userdata)
{
	append(userdata, "!", 1);
}

static void make_receiver(enum flatstream_mode mode)
{
	static uint8_t buffer[9];
	struct flatstream_receive_settings settings = {
		.mtu = MTU,
		.mode = mode,
		.timeout_cycles = TIMEOUT,
		.userdata = messages,
		.on_bytes = on_bytes,
		.on_message = on_message,
		.on_loss = on_loss,
		.buffer = buffer,
		.buffer_size = sizeof(buffer),
	};

	messages[0] = '\0';
	bytes[0] = '\0';
	ck_assert_int_eq(flatstream_init(&stream, &settings, NULL), 0);
}

/* Shows the receiver a sender's nibble, and returns its answer. */
static int offer(unsigned int nibble, const void *payload)
{
	return flatstream_cycle(&stream, (uint8_t)nibble, payload, NULL) >> 4;
}

static const uint8_t word[MTU] = { 130, 'o', 'k' };

static void synchronise_receiver(void)
{
	ck_assert_int_eq(offer(0, word), 0);
	ck_assert_int_eq(offer(1, word), 1);
	ck_assert(!flatstream_can_receive(&stream));
	ck_assert_int_eq(offer(SYNC | 1, word), SYNC | 1);
	ck_assert(flatstream_can_receive(&stream));
}

static void open_receiver(enum flatstream_mode mode)
{
	make_receiver(mode);
	synchronise_receiver();
}

/* Shows the sender a receiver's nibble, and returns its answer. */
static int acknowledge(unsigned int nibble)
{
	return flatstream_cycle(&stream, (uint8_t)(nibble << 4), NULL, tx) & 0x0f;
}

static int send_text(const char *text)
{
	return flatstream_send(&stream, (const uint8_t *)text, strlen(text));
}

static void open_sender(enum flatstream_mode mode, unsigned int forward)
{
	static uint8_t queue[64];
	struct flatstream_send_settings settings = {
		.mtu = MTU,
		.mode = mode,
		.forward = forward,
		.repeat_cycles = REPEAT,
		.timeout_cycles = TIMEOUT,
		.queue = queue,
		.queue_size = sizeof(queue),
	};

	ck_assert_int_eq(flatstream_init(&stream, NULL, &settings), 0);
	ck_assert_int_eq(acknowledge(SYNC | 5), 0);
	ck_assert_int_eq(acknowledge(0), 1);
	ck_assert_int_eq(acknowledge(0), 1);
	ck_assert_int_eq(acknowledge(1), SYNC | 1);
	ck_assert(!flatstream_can_send(&stream));
	ck_assert_int_eq(acknowledge(SYNC | 1), SYNC | 1);
	ck_assert(flatstream_can_send(&stream));
	ck_assert_int_eq(send_text("ABCDEFG"), 0);
	ck_assert_int_eq(send_text("hi"), 0);
	ck_assert_int_eq(send_text("123456789"), 0);
}

static void offer_example(const struct example *example)
{
	for (unsigned int i = 0; i < example->count; i++)
		ck_assert_int_eq(offer(SYNC | (2 + i), example->sequences[i]), SYNC | (2 + i));
	ck_assert_str_eq(messages, "ABCDEFG|hi|123456789|");
	ck_assert_str_eq(bytes, "ABCDEFGhi123456789");
}

START_TEST(worked_example_is_received)
{
	open_receiver(examples[_i].mode);
	offer_example(&examples[_i]);
}

START_TEST(table_8_as_printed_is_received_by_following_its_bits)
{
	open_receiver(FLATSTREAM_MULTI_AND_LARGE);
	offer_example(&examples[FLATSTREAM_LARGE_SEGMENTS]);
}

START_TEST(worked_example_is_sent)
{
	const struct example *example = &examples[_i];
	const uint8_t standby[MTU] = {};
	unsigned int counter = 1;

	open_sender(example->mode, 1);
	for (size_t i = 0; i < example->count; i++, counter++) {
		for (int wait = 0; wait < 2; wait++) {
			ck_assert_int_eq(acknowledge(SYNC | counter), SYNC | (counter + 1));
			ck_assert_mem_eq(tx, example->sequences[i], MTU);
		}
	}
	ck_assert(flatstream_is_sending(&stream));
	ck_assert_int_eq(acknowledge(SYNC | counter), SYNC | counter);
	ck_assert_mem_eq(tx, standby, MTU);
	ck_assert(!flatstream_is_sending(&stream));
	ck_assert_uint_eq(stream.sender.confirmed, 3);
}

START_TEST(payload_may_come_with_the_sync_bit)
{
	make_receiver(FLATSTREAM_STANDARD);
	offer(0, word);
	offer(1, word);
	ck_assert_int_eq(offer(SYNC | 2, word), SYNC | 2);
	ck_assert_str_eq(messages, "ok|");
}

START_TEST(open_stream_is_never_joined)
{
	bool showed_sync = false;

	make_receiver(FLATSTREAM_STANDARD);
	ck_assert_int_eq(offer(SYNC | 1, word), 0);
	for (unsigned int cycle = 0; cycle < 4 * TIMEOUT; cycle++)
		showed_sync |= offer(SYNC | (cycle & 7), word) == (SYNC | 1);
	ck_assert_msg(showed_sync, "a sender in its last step of synchronisation would hang");
	ck_assert_str_eq(bytes, "");
	synchronise_receiver();
}

START_TEST(receiver_stops_at_a_missed_sequence_until_it_is_repeated)
{
	open_receiver(FLATSTREAM_STANDARD);
	ck_assert_int_eq(offer(SYNC | 3, word), SYNC | 1);
	ck_assert_int_eq(offer(SYNC | 4, word), SYNC | 1);
	offer_example(&examples[0]);
}

START_TEST(sequence_that_is_never_repeated_is_a_loss)
{
	open_receiver(FLATSTREAM_STANDARD);
	for (int cycle = 1; cycle < TIMEOUT; cycle++)
		ck_assert_int_eq(offer(SYNC | 3, word), SYNC | 1);
	ck_assert_int_eq(offer(SYNC | 3, word), 0);
	ck_assert_str_eq(messages, "!");
}

START_TEST(unfinished_message_is_dropped_when_the_sender_starts_over)
{
	open_receiver(FLATSTREAM_LARGE_SEGMENTS);
	offer(SYNC | 2, examples[FLATSTREAM_LARGE_SEGMENTS].sequences[0]);
	synchronise_receiver();
	offer(SYNC | 2, word);
	ck_assert_str_eq(messages, "!ok|");
}

START_TEST(segment_too_large_for_the_mode_closes_the_stream)
{
	open_receiver(FLATSTREAM_STANDARD);
	ck_assert_int_eq(offer(SYNC | 2, examples[FLATSTREAM_LARGE_SEGMENTS].sequences[0]), 0);
	ck_assert_str_eq(messages, "!");
	ck_assert_str_eq(bytes, "");
}

START_TEST(message_too_long_for_the_buffer_is_a_loss)
{
	const uint8_t end[MTU] = { 128 };

	open_receiver(FLATSTREAM_STANDARD);
	offer(SYNC | 2, examples[0].sequences[0]);
	offer(SYNC | 3, examples[0].sequences[0]);
	offer(SYNC | 4, end);
	offer(SYNC | 5, word);
	ck_assert_str_eq(messages, "!ok|");
}

START_TEST(held_receiver_takes_nothing_and_loses_nothing)
{
	open_receiver(FLATSTREAM_STANDARD);
	flatstream_hold(&stream, true);
	for (unsigned int cycle = 0; cycle < 3 * TIMEOUT; cycle++)
		ck_assert_int_eq(offer(SYNC | (2 + cycle % 3), word), SYNC | 1);
	flatstream_hold(&stream, false);
	offer_example(&examples[0]);
}

START_TEST(forward_limits_the_window_and_the_window_is_repeated)
{
	open_sender(FLATSTREAM_STANDARD, 3);
	for (int round = 0; round < 2; round++) {
		for (int i = 0; i < 3; i++) {
			ck_assert_int_eq(acknowledge(SYNC | 1), SYNC | (2 + i));
			ck_assert_mem_eq(tx, examples[0].sequences[i], MTU);
		}
		for (int cycle = 1; cycle < REPEAT; cycle++)
			ck_assert_int_eq(acknowledge(SYNC | 1), SYNC | 4);
	}
}

START_TEST(skipped_acknowledgements_stand_for_all_before)
{
	open_sender(FLATSTREAM_STANDARD, 3);
	for (int i = 0; i < 3; i++)
		acknowledge(SYNC | 1);
	ck_assert_int_eq(acknowledge(SYNC | 4), SYNC | 5);
	ck_assert_mem_eq(tx, examples[0].sequences[3], MTU);
	ck_assert_uint_eq(stream.sender.confirmed, 2);
}

/* Of a sequence not yet sent, of one acknowledged before, and with the sync bit gone. */
static const unsigned int impossible[] = { SYNC | 3, SYNC | 0, 1 };

START_TEST(impossible_acknowledgement_resynchronises_and_the_message_is_sent_again)
{
	open_sender(FLATSTREAM_STANDARD, 1);
	acknowledge(SYNC | 1);
	ck_assert_int_eq(acknowledge(impossible[_i]), 0);
	acknowledge(0);
	acknowledge(1);
	ck_assert_int_eq(acknowledge(SYNC | 1), SYNC | 2);
	ck_assert_mem_eq(tx, examples[0].sequences[0], MTU);
	ck_assert_uint_eq(stream.sender.unconfirmed, 0);
}

START_TEST(timeout_reports_the_messages_that_may_not_have_arrived)
{
	open_sender(FLATSTREAM_STANDARD, 4);
	for (int cycle = 0; cycle < TIMEOUT; cycle++)
		ck_assert(acknowledge(SYNC | 1) & SYNC);
	ck_assert_int_eq(acknowledge(SYNC | 1), 0);
	ck_assert_uint_eq(stream.sender.unconfirmed, 2);
}

START_TEST(what_cannot_be_sent_is_refused)
{
	struct flatstream_send_settings settings = { MTU, FLATSTREAM_STANDARD, 8, 1, 1 };
	const uint8_t message[64] = {};

	open_sender(FLATSTREAM_STANDARD, 1);
	ck_assert_int_eq(flatstream_send(&stream, message, 0), -EMSGSIZE);
	ck_assert_int_eq(flatstream_send(&stream, message, 64), -EMSGSIZE);
	ck_assert_int_eq(flatstream_send(&stream, message, 40), -ENOBUFS);
	make_receiver(FLATSTREAM_STANDARD);
	ck_assert_int_eq(send_text("a"), -ENOTCONN);
	ck_assert_int_eq(flatstream_init(&stream, NULL, &settings), -EINVAL);
}

START_TEST(payload_per_sequence_leaves_out_control_bytes_and_padding)
{
	ck_assert_double_eq(flatstream_payload_per_sequence(25, FLATSTREAM_STANDARD), 24);
	ck_assert_double_eq(flatstream_payload_per_sequence(25, FLATSTREAM_MULTI_SEGMENT), 24);
	ck_assert_double_eq(flatstream_payload_per_sequence(25, FLATSTREAM_LARGE_SEGMENTS), 21);
	ck_assert_double_eq(flatstream_payload_per_sequence(16, FLATSTREAM_MULTI_AND_LARGE), 15.75);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("flatstream");
	TCase *tests = tcase_create("data sheet");

	tcase_add_loop_test(tests, worked_example_is_received, 0, ARRAY_SIZE(examples));
	tcase_add_loop_test(tests, worked_example_is_sent, 0, ARRAY_SIZE(examples));
	tcase_add_test(tests, table_8_as_printed_is_received_by_following_its_bits);
	tcase_add_test(tests, payload_may_come_with_the_sync_bit);
	tcase_add_test(tests, open_stream_is_never_joined);
	tcase_add_test(tests, receiver_stops_at_a_missed_sequence_until_it_is_repeated);
	tcase_add_test(tests, sequence_that_is_never_repeated_is_a_loss);
	tcase_add_test(tests, unfinished_message_is_dropped_when_the_sender_starts_over);
	tcase_add_test(tests, segment_too_large_for_the_mode_closes_the_stream);
	tcase_add_test(tests, message_too_long_for_the_buffer_is_a_loss);
	tcase_add_test(tests, held_receiver_takes_nothing_and_loses_nothing);
	tcase_add_test(tests, forward_limits_the_window_and_the_window_is_repeated);
	tcase_add_test(tests, skipped_acknowledgements_stand_for_all_before);
	tcase_add_loop_test(tests,
			    impossible_acknowledgement_resynchronises_and_the_message_is_sent_again,
			    0, ARRAY_SIZE(impossible));
	tcase_add_test(tests, timeout_reports_the_messages_that_may_not_have_arrived);
	tcase_add_test(tests, what_cannot_be_sent_is_refused);
	tcase_add_test(tests, payload_per_sequence_leaves_out_control_bytes_and_padding);
	suite_add_tcase(suite, tests);
	return suite;
}
