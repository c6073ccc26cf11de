/* A Flatstream station whose peer and user do anything. The input is its settings, then steps. */
#include "fieldbus/flatstream.h"
#include "fuzz.h"

enum step {
	STEP_CYCLE,              /* the peer's sequence byte and payload follow */
	STEP_ACKNOWLEDGED_CYCLE, /* the same, but the peer acknowledges what it was last sent */
	STEP_SEND,               /* a size and the message follow */
	STEP_HOLD,               /* a flag follows */
	STEP_RESYNCHRONISE,
	STEP_COUNT,
};

struct station {
	struct flatstream stream;
	struct flatstream_receive_settings receive;
	struct flatstream_send_settings send;
	uint8_t sequence;
	uint64_t queued;
	uint64_t losses;
	size_t bytes_in_cycle;
};

static void queue(struct station *station, const uint8_t *message, size_t size)
{
	station->queued += flatstream_send(&station->stream, message, size) == 0;
}

static void on_bytes(void *userdata, const uint8_t *bytes, size_t size)
{
	struct station *station = userdata;
	uint8_t copy[FLATSTREAM_MAX_MTU];

	station->bytes_in_cycle += size;
	REQUIRE(station->bytes_in_cycle <= station->receive.mtu);
	memcpy(copy, bytes, size);
}

static void on_message(void *userdata, const uint8_t *message, size_t size)
{
	struct station *station = userdata;

	REQUIRE(size <= station->receive.buffer_size);
	queue(station, message, size);
}

static void on_loss(void *userdata)
{
	((struct station *)userdata)->losses++;
}

static void take_settings(struct station *station, struct fuzz_input *input)
{
	struct flatstream_receive_settings *receive = &station->receive;
	struct flatstream_send_settings *send = &station->send;

	receive->mtu = fuzz_number(input, 1);
	receive->mode = fuzz_number(input, 1);
	receive->timeout_cycles = fuzz_number(input, 1);
	receive->buffer_size = fuzz_number(input, 1) + 1;
	receive->buffer = malloc(receive->buffer_size);
	receive->userdata = station;
	receive->on_bytes = on_bytes;
	receive->on_message = on_message;
	receive->on_loss = on_loss;

	send->mtu = fuzz_number(input, 1);
	send->mode = fuzz_number(input, 1);
	send->forward = fuzz_number(input, 1);
	send->repeat_cycles = fuzz_number(input, 1);
	send->timeout_cycles = fuzz_number(input, 1);
	send->queue_size = fuzz_number(input, 1) + 1;
	send->queue = malloc(send->queue_size);
}

static void run_cycle(struct station *station, struct fuzz_input *input, bool acknowledges)
{
	uint8_t sequence = (uint8_t)fuzz_number(input, 1);
	CLEANUP(free_pointer) uint8_t *in = fuzz_bytes(input, station->receive.mtu);
	CLEANUP(free_pointer) uint8_t *out = fuzz_bytes(&(struct fuzz_input){}, station->send.mtu);

	if (acknowledges)
		sequence = (uint8_t)(station->sequence << 4 | (sequence & 0x0f));
	station->bytes_in_cycle = 0;
	station->sequence = flatstream_cycle(&station->stream, sequence, in, out);
}

static void run_step(struct station *station, struct fuzz_input *input)
{
	enum step step = fuzz_number(input, 1) % STEP_COUNT;

	if (step == STEP_SEND) {
		size_t size = fuzz_number(input, 1);
		CLEANUP(free_pointer) uint8_t *message = fuzz_bytes(input, size);

		queue(station, message, size);
	} else if (step == STEP_HOLD) {
		flatstream_hold(&station->stream, fuzz_number(input, 1) & 1);
	} else if (step == STEP_RESYNCHRONISE) {
		flatstream_resynchronise(&station->stream);
	} else {
		run_cycle(station, input, step == STEP_ACKNOWLEDGED_CYCLE);
	}
}

/* No message and no loss goes unaccounted for. */
static void check_counts(const struct station *station)
{
	const struct flatstream *stream = &station->stream;
	uint64_t finished = stream->sender.confirmed + stream->sender.unconfirmed;

	REQUIRE(finished <= station->queued);
	REQUIRE(flatstream_is_sending(stream) || finished == station->queued);
	REQUIRE(stream->receiver.losses == station->losses);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	struct station station = {};

	take_settings(&station, &input);

	bool is_valid = flatstream_init(&station.stream, &station.receive, &station.send) == 0;

	while (is_valid && input.left > 0) {
		run_step(&station, &input);
		check_counts(&station);
	}
	free(station.receive.buffer);
	free(station.send.queue);
	return 0;
}
