/* A module's end of a Flatstream. "Input" is what the module sends, as in the data sheets. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

#define STREAM_MAX_MTU 27
#define STREAM_MAX_REQUEST 512

/* A sequence register has the writer's own direction in its low half, and the other's above. */
#define SEQUENCE_COUNTER 0x07
#define SEQUENCE_SYNC 0x08
#define SEQUENCE_ACK_SHIFT 4

#define CONTROL_LENGTH 0x3f
#define CONTROL_NEXT_FOLLOWS 0x40
#define CONTROL_MESSAGE_END 0x80

#define MODE_MULTI_SEGMENT 1
#define MODE_LARGE_SEGMENTS 2

/* The configuration registers, as distances from OutputMTU. */
enum stream_register {
	STREAM_OUTPUT_MTU = 0,
	STREAM_INPUT_MTU = 2,
	STREAM_MODE = 4,
	STREAM_FORWARD = 6,
	STREAM_FORWARD_DELAY = 9,
};

/* Where the data sheets allow two readings. Each is 0 or 1. */
struct stream_quirks {
	double standby_always;
	double next_position_clear;
};

struct message {
	struct message *next;
	size_t size;
	uint8_t bytes[];
};

struct sequence {
	uint8_t bytes[STREAM_MAX_MTU];
	unsigned messages_ended;
};

struct stream_sender {
	enum {
		SYNC_ZERO,
		SYNC_ONE,
		SYNC_BIT,
		SYNC_DONE
	} phase;
	bool announced;
	/* Sequence numbers, whose low bits are the counter. */
	uint64_t acknowledged, newest, next, shown;
	struct sequence window[SEQUENCE_COUNTER + 1];
	unsigned stalled_cycles;
	uint32_t waited_us;
	bool standby_due;

	struct message *oldest;  /* the first that is not wholly acknowledged */
	struct message *current; /* the first that is not wholly packed */
	size_t position;
	size_t segment_left;
	size_t queued_bytes;
};

struct stream_receiver {
	bool saw_sync_clear;
	uint8_t mirror; /* counter and sync bit */
	uint8_t control;
	size_t segment_left;
	uint8_t message[STREAM_MAX_REQUEST];
	size_t size;
};

struct stream {
	size_t rx_bytes, tx_bytes; /* the largest MTUs */
	const struct stream_quirks *quirks;
	/* Both are optional. The first is called when a message could be sent and none waits. */
	void (*refill)(void *userdata);
	void (*deliver)(void *userdata, const uint8_t *message, size_t size);
	void *userdata;

	uint32_t input_mtu, output_mtu, mode, forward, delay_us;
	struct stream_sender sender;
	struct stream_receiver receiver;
};

/* Back to the state at power-on, with no message and nothing allocated. */
void stream_reset(struct stream *stream);

/* `input` and `output` point to the sequence registers, which their bytes follow. */
void stream_cycle(struct stream *stream, uint8_t *input, const uint8_t *output, uint32_t cycle_us);

/* `distance` is an enum stream_register. -ENOENT for any other, -ERANGE for a bad value. */
MUST_CHECK int stream_read(const struct stream *stream, unsigned distance, uint32_t *ret);
MUST_CHECK int stream_write(struct stream *stream, unsigned distance, uint32_t value);

/* Adds a message of at least one byte, which the caller fills in before the next cycle. */
uint8_t *stream_queue(struct stream *stream, size_t size);
size_t stream_queued_messages(const struct stream *stream);
void stream_drop_messages(struct stream *stream);

static inline bool stream_is_open(const struct stream *stream)
{
	return stream->sender.phase == SYNC_DONE;
}

/* Between the files of the stream. Each direction gives its half of InputSequence. */
uint8_t stream_send(struct stream *stream, uint8_t *rx, uint8_t answer, uint32_t cycle_us);
uint8_t stream_receive(struct stream *stream, const uint8_t *tx, uint8_t request);
void stream_synchronise(struct stream *stream);
bool stream_pack(struct stream *stream, struct sequence *sequence);
void stream_release_oldest(struct stream *stream);
