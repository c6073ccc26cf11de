/* The simulated modules' Flatstream against chapter 3.6.4 of the X20CM4810's data sheet. */
#include <string.h>

#include "module/stream.h"
#include "unit/suite.h"

#define MTU 7
#define CYCLE_US 1000

/* The data sheet's three messages of 7, 2 and 9 bytes. */
static const uint8_t payload[] = {
	1, 2, 3, 4, 5, 6, 7, 11, 12, 21, 22, 23, 24, 25, 26, 27, 28, 29
};
static const size_t message_sizes[] = { 7, 2, 9 };

static const struct example {
	unsigned mode;
	bool as_table_8;
	unsigned count;
	uint8_t sequences[6][MTU];
} examples[] = {
	{ 0,
	  false,
	  6,
	  { { 6, 1, 2, 3, 4, 5, 6 },
	    { 129, 7 },
	    { 130, 11, 12 },
	    { 6, 21, 22, 23, 24, 25, 26 },
	    { 131, 27, 28, 29 } } },
	{ MODE_MULTI_SEGMENT,
	  false,
	  5,
	  { { 70, 1, 2, 3, 4, 5, 6 },
	    { 193, 7, 194, 11, 12, 65, 21 },
	    { 70, 22, 23, 24, 25, 26, 27 },
	    { 194, 28, 29 } } },
	{ MODE_LARGE_SEGMENTS,
	  false,
	  6,
	  { { 135, 1, 2, 3, 4, 5, 6 },
	    { 7 },
	    { 130, 11, 12 },
	    { 137, 21, 22, 23, 24, 25, 26 },
	    { 27, 28, 29 } } },
	{ MODE_LARGE_SEGMENTS | MODE_MULTI_SEGMENT,
	  false,
	  4,
	  { { 199, 1, 2, 3, 4, 5, 6 },
	    { 7, 194, 11, 12, 201, 21, 22 },
	    { 23, 24, 25, 26, 27, 28, 29 } } },
	{ MODE_LARGE_SEGMENTS | MODE_MULTI_SEGMENT,
	  true,
	  4,
	  { { 135, 1, 2, 3, 4, 5, 6 },
	    { 7, 130, 11, 12, 137, 21, 22 },
	    { 23, 24, 25, 26, 27, 28, 29 } } },
};

static struct stream_quirks quirks;
static struct stream stream;
static uint8_t input[1 + MTU], output[1 + MTU];
static uint8_t delivered[sizeof(payload)];
static size_t delivered_sizes[ARRAY_SIZE(message_sizes)], delivered_count, delivered_bytes;

static void deliver(void *userdata, const uint8_t *message, size_t size)
{
	(void)userdata;
	ck_assert_uint_lt(delivered_count, ARRAY_SIZE(delivered_sizes));
	ck_assert_uint_le(delivered_bytes + size, sizeof(delivered));
	memcpy(delivered + delivered_bytes, message, size);
	delivered_bytes += size;
	delivered_sizes[delivered_count++] = size;
}

static void set_up(void)
{
	quirks = (struct stream_quirks){};
	delivered_count = delivered_bytes = 0;
	stream = (struct stream){ MTU, MTU, &quirks, .deliver = deliver };
	stream_reset(&stream);
	ck_assert_int_eq(stream_write(&stream, STREAM_INPUT_MTU, MTU), 0);
	ck_assert_int_eq(stream_write(&stream, STREAM_OUTPUT_MTU, MTU), 0);
}

static void tear_down(void)
{
	stream_reset(&stream);
}

/* Gives the module's half of InputSequence, after a cycle with this acknowledgement. */
static unsigned answer(unsigned acknowledgement)
{
	output[0] = (uint8_t)(acknowledgement << 4);
	stream_cycle(&stream, input, output, CYCLE_US);
	return input[0] & 0xf;
}

/* The same for the other direction. */
static unsigned request(unsigned counter_and_sync)
{
	output[0] = (uint8_t)counter_and_sync;
	stream_cycle(&stream, input, output, CYCLE_US);
	return input[0] >> 4;
}

static void queue_messages(void)
{
	const uint8_t *next = payload;

	for (size_t i = 0; i < ARRAY_SIZE(message_sizes); i++) {
		memcpy(stream_queue(&stream, message_sizes[i]), next, message_sizes[i]);
		next += message_sizes[i];
	}
}

static void open_input(void)
{
	ck_assert_uint_eq(answer(0), 0);
	ck_assert_uint_eq(answer(0), 1);
	ck_assert_uint_eq(answer(0), 1);
	ck_assert_uint_eq(answer(1), 9);
}

static void open_output(void)
{
	ck_assert_uint_eq(request(0), 0);
	ck_assert_uint_eq(request(1), 1);
	ck_assert_uint_eq(request(9), 9);
}

START_TEST(sends_the_worked_example_and_then_stands_by)
{
	const struct example *example = &examples[_i];
	unsigned shown = 9;

	quirks.next_position_clear = example->as_table_8;
	ck_assert_int_eq(stream_write(&stream, STREAM_MODE, example->mode), 0);
	queue_messages();
	open_input();
	for (size_t i = 0; i < example->count; i++) {
		shown = answer(shown);
		ck_assert_uint_eq(shown, 8 | (2 + i) % 8);
		ck_assert_mem_eq(input + 1, example->sequences[i], MTU);
	}
	ck_assert_uint_eq(answer(shown), shown);
	ck_assert_uint_eq(stream_queued_messages(&stream), 0);
}

START_TEST(receives_the_worked_example)
{
	open_output();
	for (unsigned i = 0; i < examples[_i].count; i++) {
		unsigned counter = 8 | (2 + i) % 8;

		memcpy(output + 1, examples[_i].sequences[i], MTU);
		ck_assert_uint_eq(request(counter), counter);
		ck_assert_uint_eq(request(counter), counter);
	}
	for (size_t i = 0; i < ARRAY_SIZE(message_sizes); i++)
		ck_assert_uint_eq(delivered_sizes[i], message_sizes[i]);
	ck_assert_mem_eq(delivered, payload, sizeof(payload));
}

START_TEST(ignores_a_sequence_after_one_that_was_lost)
{
	open_output();
	memcpy(output + 1, examples[0].sequences[2], MTU);
	ck_assert_uint_eq(request(8 | 3), 9);
	ck_assert_uint_eq(delivered_count, 0);
}

START_TEST(sends_forward_sequences_ahead_and_repeats_those_not_acknowledged)
{
	ck_assert_int_eq(stream_write(&stream, STREAM_FORWARD, 3), 0);
	queue_messages();
	open_input();
	for (unsigned counter = 2; counter <= 4; counter++)
		ck_assert_uint_eq(answer(9), 8 | counter);
	ck_assert_uint_eq(answer(8 | 2), 8 | 5);
	for (int i = 0; i < 10; i++)
		ck_assert_uint_eq(answer(8 | 2), 8 | 5);
	ck_assert_uint_eq(answer(8 | 2), 8 | 3);
	ck_assert_mem_eq(input + 1, examples[0].sequences[1], MTU);
}

START_TEST(forward_delay_spaces_the_sequences)
{
	ck_assert_int_eq(stream_write(&stream, STREAM_FORWARD, 7), 0);
	ck_assert_int_eq(stream_write(&stream, STREAM_FORWARD_DELAY, 3 * CYCLE_US), 0);
	queue_messages();
	open_input();
	for (unsigned cycle = 1; cycle <= 12; cycle++)
		ck_assert_uint_eq(answer(9), 9 + cycle / 3);
}

START_TEST(an_impossible_acknowledgement_starts_the_message_again)
{
	queue_messages();
	open_input();
	ck_assert_uint_eq(answer(9), 8 | 2);
	ck_assert_uint_eq(answer(8 | 2), 8 | 3);
	ck_assert_uint_eq(answer(8 | 5), 0);
	open_input();
	ck_assert_uint_eq(answer(9), 8 | 2);
	ck_assert_mem_eq(input + 1, examples[0].sequences[0], MTU);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("x20sim stream");
	TCase *tests = tcase_create("stream");

	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_set_timeout(tests, 60);
	tcase_add_loop_test(tests, sends_the_worked_example_and_then_stands_by, 0,
			    ARRAY_SIZE(examples));
	/* Table 8 contradicts the meaning of nextCBPos, so a module cannot take it. */
	tcase_add_loop_test(tests, receives_the_worked_example, 0, ARRAY_SIZE(examples) - 1);
	tcase_add_test(tests, ignores_a_sequence_after_one_that_was_lost);
	tcase_add_test(tests, sends_forward_sequences_ahead_and_repeats_those_not_acknowledged);
	tcase_add_test(tests, forward_delay_spaces_the_sequences);
	tcase_add_test(tests, an_impossible_acknowledgement_starts_the_message_again);
	suite_add_tcase(suite, tests);
	return suite;
}
