/* Network management, heartbeat, emergencies, SYNC and the PDO. */
#include <errno.h>

#include "base/clock.h"
#include "fieldbus/canopen_private.h"

#define BOOT_UP 0
#define GUARDING_TOGGLE 0x80
#define HEARTBEATS_TO_MISS 3

struct canopen_node canopen_node(uint8_t number, int64_t timeout_ns)
{
	return (struct canopen_node){
		.number = number,
		.timeout_ns = timeout_ns,
		.emergency_id = CANOPEN_EMERGENCY_ID + number,
		.state = CANOPEN_STATE_UNKNOWN,
	};
}

static void take_boot_up(struct canopen_node *node)
{
	node->events |= CANOPEN_BOOTED;
	node->state = CANOPEN_PRE_OPERATIONAL;
	node->has_pdo = false;
	node->heartbeat_limit_ns = 0;
	canopen_drop_transfer(node, -ECONNRESET);
}

static void take_heartbeat(struct canopen_node *node, uint8_t byte, int64_t now_ns)
{
	int state = byte & ~GUARDING_TOGGLE;

	if (byte == BOOT_UP)
		take_boot_up(node);
	if (state == CANOPEN_STOPPED || state == CANOPEN_OPERATIONAL ||
	    state == CANOPEN_PRE_OPERATIONAL) {
		node->state = state;
		node->heartbeat_ns = now_ns;
	}
}

static void take_emergency(struct canopen_node *node, const uint8_t *data)
{
	uint16_t code = (uint16_t)canopen_number(data, 2);

	if (code == 0)
		return;
	node->events |= CANOPEN_EMERGENCY;
	node->emergency = (struct canopen_emergency){
		.code = code,
		.error_register = data[2],
		.detail = (uint16_t)canopen_number(data + 3, 2),
	};
}

void canopen_receive(struct canopen_node *node, const struct canopen_frame *frame, int64_t now_ns)
{
	if (frame->id == CANOPEN_HEARTBEAT_ID + node->number && frame->length == 1)
		take_heartbeat(node, frame->data[0], now_ns);
	if (frame->length != sizeof(frame->data))
		return;

	if (frame->id == CANOPEN_REPLY_ID + node->number) {
		canopen_take_reply(node, frame->data, now_ns);
	} else if (frame->id == CANOPEN_REQUEST_ID + node->number) {
		canopen_overhear_request(node, frame->data);
	} else if (frame->id == node->emergency_id) {
		take_emergency(node, frame->data);
	} else if (frame->id == node->pdo_id && node->pdo_id != 0) {
		node->pdo = *frame;
		node->has_pdo = true;
	}
}

struct canopen_frame canopen_command(const struct canopen_node *node, enum canopen_command command)
{
	return (struct canopen_frame){ .length = 2, .data = { (uint8_t)command, node->number } };
}

struct canopen_frame canopen_sync(struct canopen_node *node, uint16_t sync_id)
{
	node->has_pdo = false;
	return (struct canopen_frame){ .id = sync_id };
}

void canopen_watch_heartbeat(struct canopen_node *node, unsigned int period_ms, int64_t now_ns)
{
	int64_t limit_ns = NS_PER_MS * HEARTBEATS_TO_MISS * period_ms + node->timeout_ns;

	node->heartbeat_ns = now_ns;
	node->heartbeat_limit_ns = period_ms > 0 ? limit_ns : 0;
}

bool canopen_heartbeat_is_lost(const struct canopen_node *node, int64_t now_ns)
{
	return node->heartbeat_limit_ns > 0 &&
	       now_ns - node->heartbeat_ns > node->heartbeat_limit_ns;
}
