/*
 * B&R's Flatstream: messages of any length over a few cyclic bytes.
 *
 * Each station writes a sequence byte and up to an MTU of payload in every bus cycle. The two
 * directions are independent and obey the same rules, so this serves as either station. It does no
 * I/O, reads no clock and allocates nothing: time is the number of calls of flatstream_cycle().
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

#define FLATSTREAM_MAX_MTU 64
#define FLATSTREAM_MAX_FORWARD 7
#define FLATSTREAM_MAX_SEGMENT 63
#define FLATSTREAM_COUNTERS 8
/* What a message takes in the send queue beyond its own bytes. */
#define FLATSTREAM_QUEUE_OVERHEAD sizeof(size_t)

/* The values of a module's FlatstreamMode register. */
enum flatstream_mode {
	FLATSTREAM_STANDARD = 0,
	FLATSTREAM_MULTI_SEGMENT = 1,
	FLATSTREAM_LARGE_SEGMENTS = 2,
	FLATSTREAM_MULTI_AND_LARGE = 3,
};

struct flatstream_receive_settings {
	size_t mtu; /* 2 to FLATSTREAM_MAX_MTU; 0 leaves the direction closed */
	enum flatstream_mode mode;
	unsigned int timeout_cycles; /* stuck for this long, it synchronises anew */

	/* Each handler may be NULL. They may call flatstream_send(), and nothing else here. */
	void *userdata;
	/* The payload as a byte stream that runs on across the ends of messages. */
	void (*on_bytes)(void *userdata, const uint8_t *bytes, size_t size);
	/* Whole messages, gathered in `buffer`. One that does not fit is a loss. */
	void (*on_message)(void *userdata, const uint8_t *message, size_t size);
	uint8_t *buffer;
	size_t buffer_size;
	/* What comes next need not follow what came before: bytes may be missing or come again. */
	void (*on_loss)(void *userdata);
};

struct flatstream_send_settings {
	size_t mtu; /* 2 to FLATSTREAM_MAX_MTU; 0 leaves the direction closed */
	enum flatstream_mode mode;
	unsigned int forward;        /* sequences that may be unacknowledged: 1 to 7 */
	unsigned int repeat_cycles;  /* with no acknowledgement for this long, it repeats them */
	unsigned int timeout_cycles; /* and after this long it synchronises anew */
	uint8_t *queue;              /* room for the messages that wait */
	size_t queue_size;
};

enum flatstream_receiver_state {
	FLATSTREAM_RECEIVER_CLOSED,    /* waits for the sender to drop its sync bit */
	FLATSTREAM_RECEIVER_MIRRORING, /* follows the sender's counter until it sets the bit */
	FLATSTREAM_RECEIVER_OPEN,
};

struct flatstream_receiver {
	struct flatstream_receive_settings settings;
	enum flatstream_receiver_state state;
	uint8_t nibble; /* what it tells the sender */
	unsigned int stuck_cycles;
	bool held;

	uint8_t control; /* of the segment under way */
	size_t segment_left;
	size_t message_size;
	bool message_too_long;

	uint64_t losses;
};

enum flatstream_sender_state {
	FLATSTREAM_SENDER_RESETTING,
	FLATSTREAM_SENDER_COUNTING,
	FLATSTREAM_SENDER_OPENING,
	FLATSTREAM_SENDER_OPEN,
};

struct flatstream_sequence {
	uint8_t bytes[FLATSTREAM_MAX_MTU];
	unsigned int message_ends;
};

/* Cuts the queued messages into segments and sequences. */
struct flatstream_packer {
	size_t queued;       /* bytes of the queue in use */
	size_t packed;       /* bytes of its first message that are in sequences already */
	size_t segment_left; /* bytes that the last control byte still promises */
};

struct flatstream_sender {
	struct flatstream_send_settings settings;
	enum flatstream_sender_state state;
	struct flatstream_packer packer;

	struct flatstream_sequence window[FLATSTREAM_COUNTERS]; /* by counter */
	unsigned int acknowledged;                              /* a counter */
	unsigned int outstanding;                               /* sequences sent after that one */
	unsigned int shown; /* which of them is on the bus, from 1; 0: none */
	unsigned int idle_cycles;
	unsigned int stuck_cycles;

	uint64_t confirmed; /* messages known to have arrived */
	/*
	 * Messages that had been sent to their end when synchronisation was lost. They may have
	 * arrived, so they are not sent again, while one that was cut short is.
	 */
	uint64_t unconfirmed;
	uint64_t repetitions;
};

/* Callers may read the counts in it, and leave the rest alone. */
struct flatstream {
	struct flatstream_receiver receiver;
	struct flatstream_sender sender;
};

/* NULL leaves a direction closed. The settings are copied. -EINVAL if they are out of range. */
MUST_CHECK int flatstream_init(struct flatstream *stream,
			       const struct flatstream_receive_settings *receive,
			       const struct flatstream_send_settings *send);

/*
 * One bus cycle: takes the other station's sequence byte and payload, fills in our payload and
 * returns our sequence byte. Cycles may be lost, repeated or late, but must not change order.
 */
uint8_t flatstream_cycle(struct flatstream *stream, uint8_t sequence, const uint8_t *rx_bytes,
			 uint8_t *tx_bytes);

/*
 * Queues a copy of a message, also before synchronisation. -ENOBUFS while there is no room,
 * -EMSGSIZE if it is empty or there never will be, -ENOTCONN if the direction is left closed.
 */
MUST_CHECK int flatstream_send(struct flatstream *stream, const uint8_t *message, size_t size);

/* While held it takes no sequence, which makes the sender wait and loses nothing. */
void flatstream_hold(struct flatstream *stream, bool held);

/* Closes both directions, so that they synchronise anew. An open receiver reports a loss. */
void flatstream_resynchronise(struct flatstream *stream);

bool flatstream_can_receive(const struct flatstream *stream);
bool flatstream_can_send(const struct flatstream *stream);

/* Whether a message is still queued or unacknowledged. */
bool flatstream_is_sending(const struct flatstream *stream);

/* The most payload that a sequence carries on average, which takes long messages. */
double flatstream_payload_per_sequence(size_t mtu, enum flatstream_mode mode);
