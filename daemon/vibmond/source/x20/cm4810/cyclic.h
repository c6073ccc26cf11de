/*
 * The module's cyclic registers: status, lock, speeds and the two Flatstreams. The link's thread
 * works on this struct, so the source's thread touches it only under x20_lock().
 */
#pragma once

#include "fieldbus/flatstream.h"
#include "source/x20/cm4810/values.h"

#define CM4810_QUEUED_FRAMES 32
#define CM4810_REQUEST_SIZE 3

/* Of the values in function model 2, and of the buffers in function model 1. */
enum cm4810_lock {
	CM4810_LOCK_OFF,
	CM4810_LOCK_WANTED, /* the one before has to end first */
	CM4810_LOCK_REQUESTED,
	CM4810_LOCK_HELD, /* until it is set to off, or the module lets go */
};

/* What the buffer Flatstream has brought since the last request. */
struct cm4810_download {
	uint8_t *bytes;
	size_t expected;
	size_t received; /* bytes past the expected ones are counted and dropped */
	bool has_loss;
	unsigned int quiet_cycles;
};

struct cm4810_cyclic {
	bool streams; /* function model 1 */
	unsigned int patience_cycles;
	bool has_begun;
	int64_t origin_ns;
	double time_s;

	uint16_t speeds[CM4810_INPUTS];
	enum cm4810_lock lock;
	bool awaits_locked_frame;
	uint16_t status; /* every bit that was set since the last frame */

	struct cm4810_frame frames[CM4810_QUEUED_FRAMES];
	size_t oldest_frame;
	size_t frame_count;

	struct flatstream value_stream;
	uint8_t message[CM4810_MESSAGE_SIZE];
	size_t wrong_message_size; /* of the newest message, if it was no frame */

	struct flatstream buffer_stream;
	uint8_t request_queue[CM4810_REQUEST_SIZE + FLATSTREAM_QUEUE_OVERHEAD];
	struct cm4810_download download;
};

/* `cyclic` must be zeroed, and stay where it is until the module is closed. */
MUST_CHECK int cm4810_cyclic_start(struct cm4810_cyclic *cyclic, struct x20_module *module,
				   bool streams);

/* In function model 2 a frame says that the lock holds, and its counts are still to be read. */
bool cm4810_cyclic_take_frame(struct cm4810_cyclic *cyclic, struct cm4810_frame *ret);
