/* Streams through simulated adapters, in simulated time. Y counts the frames, so none can hide. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/random.h"
#include "fieldbus/provib_stream.h"
#include "unit/suite.h"

#define RATE_HZ 400
#define BYTE_S (10.0 / 57600)
#define FRAMES 24000 /* a minute */
#define ONE_G 8192
#define COUNTER 2048
#define BURST 1000

struct line {
	double latency_s; /* the adapter hands over what it has this often; 0: after each frame */
	bool has_marks;
	bool shreds; /* it cuts at random instead */
	bool knows_gravity;
};

static const struct line lines[] = {
	{ 0 },
	{ 0.00101 },
	{ 0.01613 },
	{ 0.01613, .knows_gravity = true },
	{ 0.01613, .has_marks = true },
	{ 0.01, .shreds = true, .has_marks = true },
	{ 0.01, .shreds = true, .knows_gravity = true },
};

static struct rig {
	struct line line;
	struct provib_stream stream;
	struct random random;
	int16_t truth[FRAMES][PROVIB_AXES];
	uint8_t waiting[PROVIB_MAX_FEED];
	size_t waiting_size;
	double handover_s;
	size_t sent;
	size_t next;
	size_t given;
	size_t gaps;
} rig;

static void set_up(const struct line *line, uint64_t seed)
{
	memset(&rig, 0, sizeof(rig));
	rig.line = *line;
	rig.random.state = seed;
	rig.stream.rate_hz = RATE_HZ;
	rig.stream.least_gravity = ONE_G / 8.0;
	rig.stream.follows_gravity = true;
	rig.stream.gravity[2] = line->knows_gravity ? ONE_G : 0;
	for (size_t i = 0; i < FRAMES; i++) {
		double wave = sin(2 * M_PI * 51 * (double)i / RATE_HZ);

		rig.truth[i][0] = (int16_t)(ONE_G * wave + 100 * random_gaussian(&rig.random));
		rig.truth[i][1] = (int16_t)(i % COUNTER - COUNTER / 2);
		rig.truth[i][2] = (int16_t)(ONE_G + 300 * random_gaussian(&rig.random));
	}
}

static void check_block(const struct provib_block *block)
{
	size_t counter = (size_t)(provib_sample(&block->frames, 0, 1) + COUNTER / 2) % COUNTER;
	size_t first = rig.sent - (rig.sent - counter) % COUNTER;
	size_t wrong = 0;

	ck_assert_uint_le(first + block->frames.count, FRAMES);
	for (size_t i = 0; i < block->frames.count; i++)
		for (size_t axis = 0; axis < PROVIB_AXES; axis++)
			wrong += provib_sample(&block->frames, i, axis) !=
				 rig.truth[first + i][axis];
	ck_assert_uint_eq(wrong, 0);
	if (rig.given > 0) {
		ck_assert_int_eq(block->lost_before > 0, first != rig.next);
		ck_assert_double_eq_tol((double)block->lost_before, (double)(first - rig.next), 16);
	}
	rig.gaps += block->lost_before > 0;
	rig.given += block->frames.count;
	rig.next = first + block->frames.count;
}

static void hand_over(double now_s)
{
	size_t kept = rig.line.shreds ? random_below(&rig.random, 6) : 0;
	size_t size = rig.waiting_size - kept;
	struct provib_block block;

	if (rig.waiting_size <= kept)
		return;
	if (provib_stream_feed(&rig.stream, rig.waiting, size, ns_from_s(now_s), true, &block))
		check_block(&block);
	memmove(rig.waiting, rig.waiting + size, kept);
	rig.waiting_size = kept;
}

static size_t encode(size_t index, uint8_t *bytes)
{
	size_t size = 0;

	if (rig.line.has_marks)
		bytes[size++] = 0x40;
	for (size_t axis = 0; axis < PROVIB_AXES; axis++) {
		bytes[size++] = (uint8_t)((uint16_t)rig.truth[index][axis] >> 8);
		bytes[size++] = (uint8_t)rig.truth[index][axis];
	}
	return size;
}

/* The next frame, with bytes added to its middle, or with bytes lost from its end. */
static void send_frame(int slip)
{
	uint8_t bytes[16];
	size_t size = encode(rig.sent, bytes);
	double now_s = (double)rig.sent++ / RATE_HZ;

	for (; slip > 0; slip--) {
		memmove(bytes + 4, bytes + 3, size++ - 3);
		bytes[3] = (uint8_t)random_next(&rig.random);
	}
	size -= (size_t)-slip;
	for (size_t i = 0; i < size; i++) {
		now_s += BYTE_S;
		while (rig.line.latency_s > 0 && rig.handover_s < now_s) {
			hand_over(rig.handover_s);
			rig.handover_s += rig.line.latency_s;
		}
		rig.waiting[rig.waiting_size++] = bytes[i];
	}
	if (rig.line.latency_s == 0)
		hand_over(now_s);
}

static void send_frames(size_t count)
{
	for (; count > 0 && rig.sent < FRAMES; count--)
		send_frame(0);
}

START_TEST(a_sound_stream_is_given_out_whole_from_any_first_byte)
{
	for (int missed = 0; missed < 6; missed++) {
		set_up(&lines[_i], (uint64_t)missed);
		send_frame(-missed);
		send_frames(FRAMES);
		ck_assert_uint_eq(rig.gaps, 0);
		ck_assert_uint_gt(rig.given, FRAMES - 3 * RATE_HZ);
		ck_assert_double_eq_tol(rig.stream.measured_rate_hz, RATE_HZ, 2);
	}
}

START_TEST(lost_and_stray_bytes_give_gaps_and_never_a_wrong_sample)
{
	for (uint64_t seed = 0; seed < 4; seed++) {
		set_up(&lines[_i], seed);
		while (rig.sent < FRAMES - 5 * RATE_HZ) {
			int slip = 1 + (int)random_below(&rig.random, 5);

			send_frames(2 * RATE_HZ + random_below(&rig.random, 2 * RATE_HZ));
			send_frame(random_below(&rig.random, 2) ? slip : -slip);
		}
		ck_assert_uint_ge(rig.gaps, 12);
		ck_assert_uint_gt(rig.given, FRAMES / 3);
	}
}

START_TEST(two_slips_that_cancel_give_a_gap)
{
	for (int slip = 1; slip < 6; slip++) {
		set_up(&lines[_i], (uint64_t)slip);
		send_frames(3 * (size_t)RATE_HZ + 7 * (size_t)slip);
		send_frame(-slip);
		send_frames(10);
		send_frame(slip);
		send_frames(4 * (size_t)RATE_HZ);
		ck_assert_uint_eq(rig.gaps, 1);
	}
}

START_TEST(a_line_that_keeps_dropping_bytes_gives_no_wrong_sample)
{
	for (uint32_t spacing = 4; spacing < 1000; spacing *= 2) {
		set_up(&lines[_i], spacing);
		send_frames(3 * (size_t)RATE_HZ);
		while (rig.sent < FRAMES)
			send_frame(random_below(&rig.random, spacing) == 0 ? -1 : 0);
		ck_assert_uint_gt(rig.given, 0);
	}
}

START_TEST(whole_frames_lost_for_a_fifth_of_a_second_give_a_gap)
{
	set_up(&lines[_i], 1);
	send_frames(3 * (size_t)RATE_HZ);
	rig.sent += RATE_HZ / 5;
	send_frames(4 * (size_t)RATE_HZ);
	ck_assert_uint_eq(rig.gaps, 1);
}

START_TEST(a_shock_is_no_slip)
{
	set_up(&lines[_i], 1);
	for (size_t i = 0; i < 40; i++) {
		double ringing = 20000 * exp(-(double)i / 8) * cos(2.1 * (double)i);

		rig.truth[1500 + i][0] = (int16_t)ringing;
		rig.truth[1500 + i][2] = (int16_t)(ONE_G - ringing);
	}
	send_frames(8 * (size_t)RATE_HZ);
	ck_assert_uint_eq(rig.gaps, 0);
	ck_assert_uint_gt(rig.next, 1540);
}

START_TEST(strong_vibration_is_no_slip)
{
	set_up(&lines[0], 1);
	for (size_t i = 0; i < FRAMES; i++) {
		double loudness = i / RATE_HZ % 2 == 0 ? 20 : 9000;

		rig.truth[i][0] = (int16_t)(2.5 * loudness * sin(0.07 * (double)(i * (size_t)_i)));
		rig.truth[i][2] =
			(int16_t)(ONE_G + fmin(loudness * random_gaussian(&rig.random), 2e4));
	}
	send_frames(FRAMES);
	ck_assert_uint_eq(rig.gaps, 0);
	ck_assert_uint_gt(rig.given, FRAMES - RATE_HZ);
}

START_TEST(without_marks_pauses_or_gravity_nothing_is_given_out)
{
	for (uint64_t seed = 0; seed < 5; seed++) {
		set_up(&(struct line){ 0.01, .shreds = true }, seed);
		send_frames(FRAMES);
		ck_assert_uint_eq(rig.given, 0);
		ck_assert_int_eq(rig.stream.trouble, PROVIB_NO_BOUNDARY);
	}
}

START_TEST(gravity_on_the_wrong_axis_does_not_overrule_the_pauses)
{
	set_up(&(struct line){ 0.01613 }, 1);
	rig.stream.gravity[0] = ONE_G;
	send_frames(FRAMES);
	ck_assert_uint_eq(rig.given, 0);
}

START_TEST(a_burst_needs_its_exact_length_and_no_slip_inside)
{
	static uint8_t bytes[2 + BURST * PROVIB_MARKED_STRIDE] = { 0x40 };
	struct provib_frames frames;

	set_up(&(struct line){ .has_marks = _i == 1 }, 1);

	size_t size = rig.line.has_marks ? 0 : 1;

	for (size_t i = 0; i < BURST; i++)
		size += encode(i, bytes + size);

#define PARSE(length)                                                                              \
	provib_parse_burst(bytes, length, PROVIB_REPLY_PLAIN, PROVIB_FRAMING_UNKNOWN, BURST,       \
			   &frames)

	ck_assert_int_eq(PARSE(size), 0);
	ck_assert_uint_eq(frames.count, BURST);
	ck_assert_int_eq(provib_sample(&frames, BURST - 1, 2), rig.truth[BURST - 1][2]);
	ck_assert_int_eq(PARSE(size - 1), -EMSGSIZE);
	ck_assert_int_lt(PARSE(size + 1), 0);
	memmove(bytes + 1000, bytes + 1002, 600);
	ck_assert_int_eq(PARSE(size), -EBADMSG);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("provib_stream");
	TCase *tests = tcase_create("streams");
	const int count = ARRAY_SIZE(lines);

	tcase_set_timeout(tests, 120);
	tcase_add_loop_test(tests, a_sound_stream_is_given_out_whole_from_any_first_byte, 0, count);
	tcase_add_loop_test(tests, lost_and_stray_bytes_give_gaps_and_never_a_wrong_sample, 0,
			    count);
	tcase_add_loop_test(tests, two_slips_that_cancel_give_a_gap, 0, count);
	tcase_add_loop_test(tests, a_line_that_keeps_dropping_bytes_gives_no_wrong_sample, 0,
			    count);
	tcase_add_loop_test(tests, whole_frames_lost_for_a_fifth_of_a_second_give_a_gap, 0, count);
	tcase_add_loop_test(tests, a_shock_is_no_slip, 0, count);
	tcase_add_loop_test(tests, strong_vibration_is_no_slip, 1, 12);
	tcase_add_test(tests, without_marks_pauses_or_gravity_nothing_is_given_out);
	tcase_add_test(tests, gravity_on_the_wrong_axis_does_not_overrule_the_pauses);
	tcase_add_loop_test(tests, a_burst_needs_its_exact_length_and_no_slip_inside, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
