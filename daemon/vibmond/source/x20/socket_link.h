/* The messages and state of a process-image socket, as docs/process-image.md specifies it. */
#pragma once

#include "greeting.h"

enum message_type {
	GREETING = 1,
	CYCLES,
	OUTPUTS,
	READ,
	WRITE,
	RESULT,
	ACKNOWLEDGE
};

#define HEADER_SIZE 4
#define CYCLES_HEAD_SIZE 10
#define REQUEST_SIZE 12
#define STATE_RUNNING 1
#define SILENCE_S 5
/* Room for one ACKNOWLEDGE, one OUTPUTS and one request. */
#define SEND_SIZE (4 * X20_MAX_STREAMS * (X20_MAX_SLOT + 1) + X20_MAX_IMAGE_BYTES + 64)

struct master {
	int fd;
	bool greeted;
	struct x20_greeting greeting;
	int64_t heard_ns;

	bool has_cycles;
	uint64_t next_cycle;
	uint64_t time_ns; /* of the next cycle. Unsigned, since a master may make it wrap */
	bool answer_due;

	struct x20_module *asker; /* whose request is open */
	uint16_t tag;
	int64_t asked_ns;

	size_t received;
	uint8_t in[HEADER_SIZE + X20_MAX_PAYLOAD];
	size_t queued;
	uint8_t out[SEND_SIZE];
};

/* Puts what is due to the master into `out`, which has to be empty. */
void x20_queue_answers(struct x20_link *link);
