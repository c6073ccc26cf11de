/* The master's side of docs/process-image.md for one connection, as bytes in and bytes out. */
#pragma once

#include "bus.h"

#define MESSAGE_HEADER_SIZE 4
#define MAX_PAYLOAD_SIZE 65535
#define MAX_STREAMS (MAX_SLOTS * INPUT_COUNT)

enum message_type {
	GREETING = 1,
	CYCLES,
	OUTPUTS,
	READ,
	WRITE,
	RESULT,
	ACKNOWLEDGE
};

struct acknowledged_stream {
	size_t input_offset, output_offset;
	uint8_t ack;
	bool was_open;
};

struct master {
	struct bus *bus;
	uint8_t outputs[BUS_IMAGE_SIZE]; /* the client's newest */
	struct acknowledged_stream streams[MAX_STREAMS];
	size_t stream_count;
	bool awaits_outputs;
	uint64_t newest_sent;

	/* The CYCLES message being gathered. */
	uint8_t cycles[MAX_PAYLOAD_SIZE];
	size_t cycles_size;

	/* Whole messages, or the rest of one, that the socket has not yet taken. */
	uint8_t *queue;
	size_t queued, queue_size;
};

/* Queues the greeting. */
void master_begin(struct master *master, struct bus *bus);
void master_end(struct master *master);

int master_queue(struct master *master, enum message_type type, const uint8_t *payload,
		 size_t size);

/* Negative for a message that ends the connection. */
MUST_CHECK int master_take(struct master *master, unsigned type, const uint8_t *payload,
			   size_t size);

/* Around each bus cycle. Cycles that are not gathered show as a jump. */
void master_put_outputs(struct master *master);
void master_gather_cycle(struct master *master);
void master_queue_cycles(struct master *master);

/* The status in a RESULT, for what bus_read() or bus_write() returned. */
int master_status(int result);
