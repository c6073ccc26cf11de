/* Two stations talk both ways at once over a bus that loses, repeats and delays cycles. */
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "fieldbus/flatstream.h"
#include "unit/suite.h"

#define MESSAGES 300 /* each way in each run */
#define ID_SIZE 2
#define MAX_MESSAGE 150
#define MAX_DELAY 6
#define TIMEOUT 300
#define MAX_CYCLES 2000000

/* Check's own assertions write to a file each time they pass, which is too slow here. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_run(#condition))

struct image {
	uint8_t sequence;
	uint8_t bytes[FLATSTREAM_MAX_MTU];
};

/* The last images that a station wrote. The other sees one of them, and never an older one. */
struct wire {
	struct image images[MAX_DELAY + 1];
	unsigned int written;
	unsigned int seen;
	struct image current;
	unsigned int outage_cycles;
};

struct station {
	struct flatstream stream;
	struct wire wire;
	uint8_t queue[2 * MAX_MESSAGE];
	uint8_t buffer[MAX_MESSAGE];
	uint8_t pending[MAX_MESSAGE];
	size_t pending_size;
	unsigned int queued;

	unsigned int next_id;
	unsigned int received;
	bool may_skip;
	/* What came as bytes since the last whole message or loss. */
	uint8_t streamed[MAX_MESSAGE];
	size_t streamed_size;
};

static struct random dice;
static char run_name[80];
static uint64_t run_seed;

static void fail_run(const char *condition)
{
	ck_abort_msg("%s: not %s", run_name, condition);
}

static size_t make_message(unsigned int id, uint8_t message[MAX_MESSAGE])
{
	struct random content = { run_seed * MESSAGES + id };
	uint32_t longest = random_below(&content, 16) == 0 ? MAX_MESSAGE : 12;
	size_t size = ID_SIZE + random_below(&content, longest - ID_SIZE + 1);

	message[0] = (uint8_t)(id >> 8);
	message[1] = (uint8_t)id;
	for (size_t i = ID_SIZE; i < size; i++)
		message[i] = (uint8_t)random_next(&content);
	return size;
}

static void on_bytes(void *userdata, const uint8_t *bytes, size_t size)
{
	struct station *station = userdata;

	REQUIRE(station->streamed_size + size <= MAX_MESSAGE);
	memcpy(station->streamed + station->streamed_size, bytes, size);
	station->streamed_size += size;
}

static void on_message(void *userdata, const uint8_t *message, size_t size)
{
	struct station *station = userdata;
	uint8_t expected[MAX_MESSAGE];
	unsigned int id = message[0] * 256U + message[1];

	REQUIRE(id == station->next_id || (station->may_skip && id > station->next_id));
	REQUIRE(size == make_message(id, expected) && memcmp(message, expected, size) == 0);
	REQUIRE(size == station->streamed_size && memcmp(station->streamed, expected, size) == 0);
	station->next_id = id + 1;
	station->received++;
	station->may_skip = false;
	station->streamed_size = 0;
}

static void on_loss(void *userdata)
{
	struct station *station = userdata;

	station->may_skip = true;
	station->streamed_size = 0;
}

static void make_station(struct station *station, size_t mtu, enum flatstream_mode mode,
			 unsigned int forward)
{
	struct flatstream_receive_settings receive = {
		.mtu = mtu,
		.mode = mode,
		.timeout_cycles = TIMEOUT,
		.userdata = station,
		.on_bytes = on_bytes,
		.on_message = on_message,
		.on_loss = on_loss,
		.buffer = station->buffer,
		.buffer_size = sizeof(station->buffer),
	};
	struct flatstream_send_settings send = {
		.mtu = mtu,
		.mode = mode,
		.forward = forward,
		.repeat_cycles = 1 + random_below(&dice, 8),
		.timeout_cycles = TIMEOUT,
		.queue = station->queue,
		.queue_size = sizeof(station->queue),
	};

	*station = (struct station){};
	REQUIRE(flatstream_init(&station->stream, &receive, &send) == 0);
}

static void fill_queue(struct station *station)
{
	while (station->queued < MESSAGES) {
		if (station->pending_size == 0)
			station->pending_size = make_message(station->queued, station->pending);
		if (flatstream_send(&station->stream, station->pending, station->pending_size) < 0)
			return;
		station->pending_size = 0;
		station->queued++;
	}
}

/* Staying on an image repeats a cycle and adds delay; moving on by two loses one. */
static const struct image *read_wire(struct wire *wire)
{
	uint32_t luck = random_below(&dice, 20);
	unsigned int step = luck == 0 ? 0 : 1 + (luck == 1);

	wire->seen += step;
	if (wire->seen > wire->written)
		wire->seen = wire->written;
	if (wire->written - wire->seen > MAX_DELAY)
		wire->seen = wire->written - MAX_DELAY;
	if (wire->outage_cycles > 0)
		wire->outage_cycles--;
	else if (luck != 2)
		wire->current = wire->images[wire->seen % (MAX_DELAY + 1)];
	return &wire->current;
}

static void step(struct station *station, struct station *other)
{
	const struct image *in = read_wire(&other->wire);
	struct image *out = &station->wire.images[++station->wire.written % (MAX_DELAY + 1)];

	if (random_below(&dice, 4) == 0)
		fill_queue(station);
	flatstream_hold(&station->stream, random_below(&dice, 50) == 0);
	out->sequence = flatstream_cycle(&station->stream, in->sequence, in->bytes, out->bytes);
}

static void cause_trouble(struct station *station)
{
	uint32_t luck = random_below(&dice, 4000);

	if (luck == 0)
		station->wire.outage_cycles = random_below(&dice, 3 * TIMEOUT);
	else if (luck < 5)
		flatstream_resynchronise(&station->stream);
}

static bool has_finished(const struct station *station)
{
	return station->queued == MESSAGES && !flatstream_is_sending(&station->stream);
}

/* Returns how many messages arrived. Any other was reported by its sender. */
static unsigned int run(size_t mtu, enum flatstream_mode mode, unsigned int forward, bool trouble)
{
	struct station stations[2];
	unsigned int received = 0;

	run_seed = ((mtu * 4 + mode) * 8 + forward) * 2 + trouble;
	dice = (struct random){ run_seed };
	snprintf(run_name, sizeof(run_name), "MTU %zu, mode %d, Forward %u", mtu, mode, forward);
	for (int i = 0; i < 2; i++)
		make_station(&stations[i], mtu, mode, forward);

	for (int cycle = 0; !has_finished(&stations[0]) || !has_finished(&stations[1]); cycle++) {
		REQUIRE(cycle < MAX_CYCLES);
		step(&stations[cycle % 2], &stations[1 - cycle % 2]);
		if (trouble)
			cause_trouble(&stations[cycle % 2]);
	}

	for (int i = 0; i < 2; i++) {
		const struct flatstream_sender *sender = &stations[1 - i].stream.sender;

		REQUIRE(sender->confirmed + sender->unconfirmed == MESSAGES);
		REQUIRE(stations[i].received >= sender->confirmed);
		REQUIRE(trouble || stations[i].stream.receiver.losses == 0);
		received += stations[i].received;
	}
	return received;
}

static void run_all(bool trouble, size_t mtu_step, unsigned int *sent, unsigned int *received)
{
	*sent = 0;
	*received = 0;
	for (size_t mtu = 2; mtu <= FLATSTREAM_MAX_MTU; mtu += mtu_step) {
		for (int mode = 0; mode <= FLATSTREAM_MULTI_AND_LARGE; mode++) {
			for (unsigned int forward = 1; forward <= FLATSTREAM_MAX_FORWARD;
			     forward++) {
				*received += run(mtu, mode, forward, trouble);
				*sent += 2 * MESSAGES;
			}
		}
	}
}

START_TEST(million_messages_arrive_whole_and_in_order)
{
	unsigned int sent;
	unsigned int received;

	run_all(false, 1, &sent, &received);
	ck_assert_uint_ge(sent, 1000000);
	ck_assert_uint_eq(received, sent);
}

START_TEST(outages_and_resynchronisation_lose_only_what_is_reported)
{
	unsigned int sent;
	unsigned int received;

	run_all(true, 3, &sent, &received);
	ck_assert_uint_lt(received, sent);
	ck_assert_uint_gt(received, sent - sent / 10);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("flatstream faults");
	TCase *tests = tcase_create("seeded");

	tcase_add_test(tests, million_messages_arrive_whole_and_in_order);
	tcase_add_test(tests, outages_and_resynchronisation_lose_only_what_is_reported);
	suite_add_tcase(suite, tests);
	return suite;
}
