/* A CANopen master on a bus where anything is said, and the NVA65's reading of it. */
#include <errno.h>

#include "fieldbus/nva65.h"
#include "fuzz.h"

#define NODE 1
#define TIMEOUT_NS 100

enum step {
	STEP_REPLY,    /* 8 bytes follow */
	STEP_FRAME,    /* an identifier, a length and 8 bytes follow */
	STEP_UPLOAD,   /* an object follows */
	STEP_DOWNLOAD, /* an object, a value and a size follow */
	STEP_WAIT,     /* a duration follows */
	STEP_COUNT,
};

static void receive(struct canopen_node *node, struct canopen_frame frame, struct fuzz_input *input,
		    int64_t now_ns)
{
	fuzz_take(input, frame.data, sizeof(frame.data));
	canopen_receive(node, &frame, now_ns);
}

static void take_step(struct canopen_node *node, struct fuzz_input *input, int64_t *now_ns)
{
	enum step step = fuzz_number(input, 1) % STEP_COUNT;
	struct canopen_frame frame = { CANOPEN_REPLY_ID + NODE, 8 };

	if (step == STEP_FRAME) {
		frame.id = fuzz_number(input, 2) & CANOPEN_MAX_ID;
		frame.length = fuzz_number(input, 1) % 9;
	}
	if (step == STEP_REPLY || step == STEP_FRAME) {
		receive(node, frame, input, *now_ns);
	} else if (step == STEP_UPLOAD) {
		canopen_upload(node, fuzz_number(input, 3), *now_ns);
	} else if (step == STEP_DOWNLOAD) {
		uint32_t object = fuzz_number(input, 3);
		uint32_t value = fuzz_number(input, 4);

		canopen_download(node, object, value, 1 + fuzz_number(input, 1) % 4, *now_ns);
	} else {
		*now_ns += fuzz_number(input, 1);
		canopen_tick(node, *now_ns);
		REQUIRE(canopen_deadline(node) > *now_ns);
	}
}

static void check_transfer(struct canopen_node *node)
{
	const struct canopen_transfer *transfer = &node->transfer;
	struct canopen_frame frame;
	uint32_t number = 0;

	REQUIRE(transfer->size <= CANOPEN_MAX_UPLOAD && transfer->data[transfer->size] == 0);
	REQUIRE((transfer->phase != CANOPEN_IDLE) == (transfer->result == -EINPROGRESS));
	if (transfer->result == 0 && transfer->has_stated_size && transfer->stated_size > 0)
		REQUIRE(transfer->size == transfer->stated_size);
	if (canopen_uploaded_number(node, 2, &number) == 0)
		REQUIRE(number <= UINT16_MAX && transfer->result == 0);
	if (canopen_take_frame(node, &frame))
		REQUIRE(frame.id == CANOPEN_REQUEST_ID + NODE && frame.length == 8);
	fuzz_require_line(canopen_abort_text(transfer->abort_code), NVA65_TEXT_SIZE);
}

static void check_meaning(const struct canopen_node *node)
{
	struct nva65_sample samples[NVA65_FILTERS];
	char text[NVA65_TEXT_SIZE];

	nva65_unpack_pdo(&node->pdo, samples);
	nva65_name_trips(samples[NVA65_FIRST_IN_PDO].value, text);
	fuzz_require_line(text, sizeof(text));
	fuzz_require_line(nva65_emergency_text(&node->emergency), NVA65_TEXT_SIZE);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	struct canopen_node node = canopen_node(NODE, TIMEOUT_NS);
	int64_t now_ns = 0;

	node.pdo_id = 0x280 + NODE;
	while (input.left > 0) {
		take_step(&node, &input, &now_ns);
		check_transfer(&node);
	}
	check_meaning(&node);
	return 0;
}
