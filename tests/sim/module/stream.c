/* A Flatstream's registers, and the direction in which the module receives. */
#include "module/stream.h"

#include <errno.h>

void stream_reset(struct stream *stream)
{
	stream_drop_messages(stream);
	stream->sender = (struct stream_sender){};
	stream->receiver = (struct stream_receiver){};
	stream->input_mtu = 0;
	stream->output_mtu = 0;
	stream->mode = 0;
	stream->forward = 1;
	stream->delay_us = 0;
}

int stream_read(const struct stream *stream, unsigned distance, uint32_t *ret)
{
	switch (distance) {
	case STREAM_OUTPUT_MTU:
		*ret = stream->output_mtu;
		return 0;
	case STREAM_INPUT_MTU:
		*ret = stream->input_mtu;
		return 0;
	case STREAM_MODE:
		*ret = stream->mode;
		return 0;
	case STREAM_FORWARD:
		*ret = stream->forward;
		return 0;
	case STREAM_FORWARD_DELAY:
		*ret = stream->delay_us;
		return 0;
	default:
		return -ENOENT;
	}
}

static int store(uint32_t *field, uint32_t value, size_t min, size_t max)
{
	if (value < min || value > max)
		return -ERANGE;
	*field = value;
	return 0;
}

/* Sequences that were packed in the old shape cannot be repeated in the new one. */
static int reshape(struct stream *stream, uint32_t *field, uint32_t value, size_t max)
{
	if (value <= max && value != *field)
		stream_synchronise(stream);
	return store(field, value, 0, max);
}

int stream_write(struct stream *stream, unsigned distance, uint32_t value)
{
	switch (distance) {
	case STREAM_OUTPUT_MTU:
		return store(&stream->output_mtu, value, 0, stream->tx_bytes);
	case STREAM_INPUT_MTU:
		return reshape(stream, &stream->input_mtu, value, stream->rx_bytes);
	case STREAM_MODE:
		return reshape(stream, &stream->mode, value,
			       MODE_MULTI_SEGMENT | MODE_LARGE_SEGMENTS);
	case STREAM_FORWARD:
		return store(&stream->forward, value, 1, SEQUENCE_COUNTER);
	case STREAM_FORWARD_DELAY:
		return store(&stream->delay_us, value, 0, UINT16_MAX);
	default:
		return -ENOENT;
	}
}

static void end_message(struct stream *stream)
{
	struct stream_receiver *receiver = &stream->receiver;

	if (stream->deliver && receiver->size > 0)
		stream->deliver(stream->userdata, receiver->message, receiver->size);
	receiver->size = 0;
}

/* Every module takes both compact forms in this direction, whatever its mode. */
static void unpack(struct stream *stream, const uint8_t *tx)
{
	struct stream_receiver *receiver = &stream->receiver;

	for (size_t i = 0; i < stream->output_mtu; i++) {
		if (receiver->segment_left == 0) {
			receiver->control = tx[i];
			receiver->segment_left = tx[i] & CONTROL_LENGTH;
		} else {
			if (receiver->size < STREAM_MAX_REQUEST)
				receiver->message[receiver->size++] = tx[i];
			receiver->segment_left--;
		}
		if (receiver->segment_left > 0)
			continue;
		if (receiver->control & CONTROL_MESSAGE_END)
			end_message(stream);
		if (!(receiver->control & CONTROL_NEXT_FOLLOWS))
			return;
	}
}

uint8_t stream_receive(struct stream *stream, const uint8_t *tx, uint8_t request)
{
	struct stream_receiver *receiver = &stream->receiver;

	if (!(request & SEQUENCE_SYNC)) {
		receiver->saw_sync_clear = true;
		receiver->segment_left = 0;
		receiver->size = 0;
		receiver->mirror = request;
	} else if (!(receiver->mirror & SEQUENCE_SYNC)) {
		/* A sync bit that has stood since before a restart opens nothing. */
		if (receiver->saw_sync_clear)
			receiver->mirror = request;
	} else if (((request - receiver->mirror) & SEQUENCE_COUNTER) == 1) {
		unpack(stream, tx);
		receiver->mirror = request;
	}
	return receiver->mirror;
}

void stream_cycle(struct stream *stream, uint8_t *input, const uint8_t *output, uint32_t cycle_us)
{
	uint8_t request = output[0] & (SEQUENCE_COUNTER | SEQUENCE_SYNC);
	uint8_t received = stream_receive(stream, output + 1, request);
	uint8_t sent = stream_send(stream, input + 1, output[0] >> SEQUENCE_ACK_SHIFT, cycle_us);

	input[0] = (uint8_t)(received << SEQUENCE_ACK_SHIFT | sent);
}
