/* The cyclic bytes of an X20CM4800X: gathers its four streams, and starts and stops measuring. */
#pragma once

#include "fieldbus/flatstream.h"
#include "settings.h"

/* Four seconds of the fastest stream, for when the source's thread is kept waiting. */
#define CM4800X_GATHERED_BYTES 240000

/* Sets of inputs have bit 0 for the first, and hold only inputs in use. */
struct cm4800x_view {
	int64_t time_ns;
	uint64_t received_bytes;
	unsigned int synchronised;
	unsigned int running;
	unsigned int overflowing;
	bool measuring; /* is what we ask for */

	/* Since cm4800x_measure(): */
	bool began;
	int64_t began_ns;
	unsigned int overflowed;
	unsigned int interrupted; /* stopped unasked, or its stream lost bytes */
	size_t gathered_bytes[CM4800X_INPUTS];
};

struct cm4800x_exchange {
	struct x20_module *module;
	unsigned int inputs;

	/* Under x20_lock(). */
	struct cm4800x_view view;
	int64_t length_ns; /* of the measurement; 0: endless */
	bool gathers;
	unsigned int broken_now;
	unsigned int broken;
	struct cm4800x_lane {
		struct cm4800x_exchange *exchange;
		size_t input;
		struct flatstream stream;
		uint8_t bytes[CM4800X_GATHERED_BYTES];
	} lanes[CM4800X_INPUTS];
};

/* For `module` and `inputs`, while it is stopped. What arrives is dropped until it measures. */
MUST_CHECK int cm4800x_start_exchange(struct cm4800x_exchange *exchange, size_t mtu);

void cm4800x_measure(struct cm4800x_exchange *exchange, double length_s);
struct cm4800x_view cm4800x_look(struct cm4800x_exchange *exchange);

/* The inputs whose wire was broken at any time since the last call. */
unsigned int cm4800x_take_broken(struct cm4800x_exchange *exchange);

/* Moves out the oldest bytes of an input. */
void cm4800x_take(struct cm4800x_exchange *exchange, size_t input, uint8_t *bytes, size_t size);

static inline bool cm4800x_has(unsigned int inputs, size_t input)
{
	return inputs >> input & 1;
}

/* The number from 1 of the first in a set that is not empty. */
static inline int cm4800x_first(unsigned int inputs)
{
	return __builtin_ctz(inputs) + 1;
}
