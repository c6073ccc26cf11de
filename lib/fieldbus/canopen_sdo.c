/* The client's side of service data objects. */
#include <errno.h>
#include <string.h>

#include "base/macros.h"
#include "fieldbus/canopen_private.h"

/* The first byte of a frame */
#define SPECIFIER 0xe0
#define REQUEST_DOWNLOAD 0x20
#define REQUEST_UPLOAD 0x40
#define REQUEST_SEGMENT 0x60
#define REQUEST_BLOCK_DOWNLOAD 0xc0
#define REPLY_SEGMENT 0x00
#define REPLY_UPLOAD 0x40
#define REPLY_DOWNLOAD 0x60
#define ABORT 0x80
#define TOGGLE 0x10
#define EXPEDITED 0x02
#define SIZE_STATED 0x01
#define LAST_SEGMENT 0x01

#define EXPEDITED_BYTES 4U
#define SEGMENT_BYTES 7U

#define ABORT_TOGGLE 0x05030000
#define ABORT_TIMEOUT 0x05040000
#define ABORT_MEMORY 0x05040005
#define ABORT_LENGTH 0x06070010

static void request(struct canopen_node *node, uint8_t first, uint32_t object, uint32_t value)
{
	node->transfer.has_request = true;
	node->transfer.request = (struct canopen_frame){
		.id = CANOPEN_REQUEST_ID + node->number,
		.length = 8,
		.data = { first, (uint8_t)(object >> 8), (uint8_t)(object >> 16), (uint8_t)object,
			  (uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16),
			  (uint8_t)(value >> 24) },
	};
}

static void begin(struct canopen_node *node, enum canopen_phase phase, uint32_t object,
		  int64_t now_ns)
{
	node->transfer = (struct canopen_transfer){
		.phase = phase,
		.result = -EINPROGRESS,
		.object = object,
		.deadline_ns = now_ns + node->timeout_ns,
	};
}

void canopen_upload(struct canopen_node *node, uint32_t object, int64_t now_ns)
{
	begin(node, CANOPEN_UPLOADING, object, now_ns);
	request(node, REQUEST_UPLOAD, object, 0);
}

void canopen_download(struct canopen_node *node, uint32_t object, uint32_t value, size_t size,
		      int64_t now_ns)
{
	size_t unused = EXPEDITED_BYTES - size;

	begin(node, CANOPEN_DOWNLOADING, object, now_ns);
	request(node, (uint8_t)(REQUEST_DOWNLOAD | unused << 2 | EXPEDITED | SIZE_STATED), object,
		value);
}

void canopen_drop_transfer(struct canopen_node *node, int result)
{
	if (node->transfer.phase == CANOPEN_IDLE)
		return;
	node->transfer.phase = CANOPEN_IDLE;
	node->transfer.result = result;
	node->transfer.has_request = false;
}

static void abort_transfer(struct canopen_node *node, int result, uint32_t code)
{
	canopen_drop_transfer(node, result);
	node->transfer.abort_code = code;
	request(node, ABORT, node->transfer.object, code);
}

static void request_segment(struct canopen_node *node, int64_t now_ns)
{
	node->transfer.phase = CANOPEN_IN_SEGMENTS;
	node->transfer.deadline_ns = now_ns + node->timeout_ns;
	request(node, REQUEST_SEGMENT | node->transfer.toggle, 0, 0);
}

static void take_first_reply(struct canopen_node *node, const uint8_t *data, int64_t now_ns)
{
	struct canopen_transfer *transfer = &node->transfer;

	transfer->has_stated_size = data[0] & SIZE_STATED;
	if (data[0] & EXPEDITED) {
		size_t unused = transfer->has_stated_size ? data[0] >> 2 & 3 : 0;

		transfer->size = EXPEDITED_BYTES - unused;
		memcpy(transfer->data, data + 4, transfer->size);
		canopen_drop_transfer(node, 0);
		return;
	}
	transfer->stated_size = canopen_number(data + 4, 4);
	if (transfer->has_stated_size && transfer->stated_size > CANOPEN_MAX_UPLOAD)
		abort_transfer(node, -EMSGSIZE, ABORT_MEMORY);
	else
		request_segment(node, now_ns);
}

static void take_segment(struct canopen_node *node, const uint8_t *data, int64_t now_ns)
{
	struct canopen_transfer *transfer = &node->transfer;
	size_t count = SEGMENT_BYTES - (data[0] >> 1 & 7);
	size_t size = transfer->size + count;
	bool is_last = data[0] & LAST_SEGMENT;
	/* Empty segments could go on for ever. */
	bool is_misfit =
		is_last ? transfer->has_stated_size && size != transfer->stated_size : count == 0;

	if ((data[0] & TOGGLE) != transfer->toggle) {
		abort_transfer(node, -EPROTO, ABORT_TOGGLE);
	} else if (size > CANOPEN_MAX_UPLOAD) {
		abort_transfer(node, -EMSGSIZE, ABORT_MEMORY);
	} else if (is_misfit) {
		abort_transfer(node, -EPROTO, ABORT_LENGTH);
	} else {
		memcpy(transfer->data + transfer->size, data + 1, count);
		transfer->size = size;
		transfer->toggle ^= TOGGLE;
		if (is_last)
			canopen_drop_transfer(node, 0);
		else
			request_segment(node, now_ns);
	}
}

/* A reply that does not fit is a late one, or is meant for another master. */
void canopen_take_reply(struct canopen_node *node, const uint8_t *data, int64_t now_ns)
{
	struct canopen_transfer *transfer = &node->transfer;
	uint8_t specifier = data[0] & SPECIFIER;
	bool is_ours = CANOPEN_OBJECT(canopen_number(data + 1, 2), data[3]) == transfer->object;

	if (node->replies_owed > 0)
		node->replies_owed--;
	else
		node->surplus_replies++;
	if (transfer->phase == CANOPEN_IDLE || transfer->has_request)
		return;

	if (specifier == ABORT && (is_ours || transfer->phase == CANOPEN_IN_SEGMENTS)) {
		transfer->abort_code = canopen_number(data + 4, 4);
		canopen_drop_transfer(node, -EREMOTEIO);
	} else if (transfer->phase == CANOPEN_IN_SEGMENTS && specifier == REPLY_SEGMENT) {
		take_segment(node, data, now_ns);
	} else if (transfer->phase == CANOPEN_UPLOADING && specifier == REPLY_UPLOAD && is_ours) {
		take_first_reply(node, data, now_ns);
	} else if (transfer->phase == CANOPEN_DOWNLOADING && specifier == REPLY_DOWNLOAD &&
		   is_ours) {
		canopen_drop_transfer(node, 0);
	}
}

void canopen_overhear_request(struct canopen_node *node, const uint8_t *data)
{
	uint8_t specifier = data[0] & SPECIFIER;

	node->replies_owed += specifier != ABORT;
	if (specifier == REQUEST_DOWNLOAD || specifier == REQUEST_BLOCK_DOWNLOAD)
		node->events |= CANOPEN_FOREIGN_WRITE;
}

int64_t canopen_deadline(const struct canopen_node *node)
{
	return node->transfer.phase == CANOPEN_IDLE ? INT64_MAX : node->transfer.deadline_ns;
}

void canopen_tick(struct canopen_node *node, int64_t now_ns)
{
	if (now_ns >= canopen_deadline(node))
		abort_transfer(node, -ETIMEDOUT, ABORT_TIMEOUT);
}

bool canopen_take_frame(struct canopen_node *node, struct canopen_frame *ret)
{
	if (!node->transfer.has_request)
		return false;
	node->transfer.has_request = false;
	*ret = node->transfer.request;
	node->replies_owed += ret->data[0] != ABORT;
	return true;
}

int canopen_uploaded_number(const struct canopen_node *node, size_t size, uint32_t *ret)
{
	const struct canopen_transfer *transfer = &node->transfer;

	if (transfer->result < 0)
		return transfer->result;
	if (transfer->size < size || transfer->size > EXPEDITED_BYTES)
		return -EBADMSG;
	*ret = canopen_number(transfer->data, size);

	/* Bytes beyond the number are undefined unless the node says that they belong to it. */
	if (transfer->has_stated_size && *ret != canopen_number(transfer->data, transfer->size))
		return -EBADMSG;
	return 0;
}

const char *canopen_abort_text(uint32_t code)
{
	static const struct {
		uint32_t code;
		const char *text;
	} texts[] = {
		{ ABORT_TOGGLE, "a segment came out of turn" },
		{ ABORT_TIMEOUT, "the transfer timed out" },
		{ 0x05040001, "the request is not understood" },
		{ ABORT_MEMORY, "it is too long" },
		{ 0x06010000, "this access is not supported" },
		{ 0x06010001, "it cannot be read" },
		{ 0x06010002, "it cannot be written" },
		{ 0x06020000, "there is no such object" },
		{ 0x06060000, "the hardware failed" },
		{ ABORT_LENGTH, "the length is wrong" },
		{ 0x06090011, "there is no such subindex" },
		{ 0x06090030, "the value is out of range" },
		{ 0x06090031, "the value is too high" },
		{ 0x06090032, "the value is too low" },
		{ 0x08000020, "it cannot be stored" },
		{ 0x08000022, "not in the node's present state" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i].code == code)
			return texts[i].text;
	}
	return "see the node's manual";
}
