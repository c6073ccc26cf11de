/*
 * A CANopen master's view of one node (CiA 301), with no I/O and no clock. Hand it every frame with
 * canopen_receive(), call canopen_tick() by canopen_deadline(), and send what canopen_take_frame()
 * gives. Identifiers have 11 bits.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CANOPEN_MAX_NODE 127
#define CANOPEN_MAX_ID 0x7ff
#define CANOPEN_MAX_UPLOAD 255 /* bytes */

/* Add the node's number. */
#define CANOPEN_EMERGENCY_ID 0x080
#define CANOPEN_REPLY_ID 0x580
#define CANOPEN_REQUEST_ID 0x600
#define CANOPEN_HEARTBEAT_ID 0x700

/* An entry of the object dictionary, as the upper 24 bits of a PDO mapping name it. */
#define CANOPEN_OBJECT(index, subindex) ((uint32_t)(index) << 8 | (subindex))

struct canopen_frame {
	uint16_t id;
	uint8_t length;
	uint8_t data[8];
};

enum canopen_command {
	CANOPEN_START = 0x01,
	CANOPEN_ENTER_PRE_OPERATIONAL = 0x80,
	CANOPEN_RESET = 0x81,
};

enum canopen_state {
	CANOPEN_STATE_UNKNOWN = -1,
	CANOPEN_STOPPED = 4,
	CANOPEN_OPERATIONAL = 5,
	CANOPEN_PRE_OPERATIONAL = 127,
};

/* After any of them, what was known of the node may be wrong. */
enum canopen_event {
	CANOPEN_BOOTED = 1 << 0,
	CANOPEN_EMERGENCY = 1 << 1,     /* other than the one that says all is well */
	CANOPEN_FOREIGN_WRITE = 1 << 2, /* by another master */
};

struct canopen_emergency {
	uint16_t code;
	uint8_t error_register;
	uint16_t detail; /* the first two of the maker's bytes */
};

enum canopen_phase {
	CANOPEN_IDLE,
	CANOPEN_UPLOADING,
	CANOPEN_IN_SEGMENTS,
	CANOPEN_DOWNLOADING,
};

/* An SDO transfer. */
struct canopen_transfer {
	enum canopen_phase phase;
	/*
	 * Once idle: 0, -ETIMEDOUT, -EREMOTEIO (the node aborted), -EPROTO, -EMSGSIZE or
	 * -ECONNRESET (it booted).
	 */
	int result;
	uint32_t abort_code;
	uint32_t object;
	uint8_t data[CANOPEN_MAX_UPLOAD + 1]; /* ends with a zero */
	size_t size;

	bool has_stated_size;
	uint32_t stated_size;
	uint8_t toggle;
	int64_t deadline_ns;
	bool has_request;
	struct canopen_frame request;
};

struct canopen_node {
	uint8_t number;
	int64_t timeout_ns; /* for each reply */
	uint16_t emergency_id;
	uint16_t pdo_id; /* 0: none */

	struct canopen_transfer transfer;
	unsigned int events; /* enum canopen_event; the caller clears them */
	struct canopen_emergency emergency;
	bool has_pdo; /* since canopen_sync() */
	struct canopen_frame pdo;

	enum canopen_state state;
	int64_t heartbeat_ns;
	int64_t heartbeat_limit_ns; /* 0: not watched */

	/* Replies that nobody asked for betray a second node with the same number. */
	unsigned int replies_owed;
	unsigned int surplus_replies;
};

struct canopen_node canopen_node(uint8_t number, int64_t timeout_ns);
void canopen_receive(struct canopen_node *node, const struct canopen_frame *frame, int64_t now_ns);

/* These return the frame to send. */
struct canopen_frame canopen_command(const struct canopen_node *node, enum canopen_command command);
struct canopen_frame canopen_sync(struct canopen_node *node, uint16_t sync_id);

/* `period_ms` is the node's; 0 ends the watch. */
void canopen_watch_heartbeat(struct canopen_node *node, unsigned int period_ms, int64_t now_ns);
bool canopen_heartbeat_is_lost(const struct canopen_node *node, int64_t now_ns);

/* Each replaces the transfer before it. An upload is expedited or segmented, as the node likes. */
void canopen_upload(struct canopen_node *node, uint32_t object, int64_t now_ns);
/* `size` is 1 to 4. */
void canopen_download(struct canopen_node *node, uint32_t object, uint32_t value, size_t size,
		      int64_t now_ns);
void canopen_tick(struct canopen_node *node, int64_t now_ns);
int64_t canopen_deadline(const struct canopen_node *node);
bool canopen_take_frame(struct canopen_node *node, struct canopen_frame *ret);

/* What was uploaded, as a number of `size` bytes. -EBADMSG if it is none. */
int canopen_uploaded_number(const struct canopen_node *node, size_t size, uint32_t *ret);

const char *canopen_abort_text(uint32_t code);

/* Little-endian, of up to 4 bytes. */
static inline uint32_t canopen_number(const uint8_t *bytes, size_t size)
{
	uint32_t number = 0;

	while (size-- > 0)
		number = number << 8 | bytes[size];
	return number;
}
