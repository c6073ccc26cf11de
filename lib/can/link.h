/*
 * Talks to one CANopen node, and waits for it. Every function returns 0 or a negative errno, and
 * words a failure in `problem`.
 */
#pragma once

#include "can/socket.h"

#define CAN_PROBLEM_SIZE 256

struct can_link {
	int fd;
	int stop_fd; /* a wait ends with -ECANCELED when it is readable; or -1 */
	struct canopen_node node;
	char problem[CAN_PROBLEM_SIZE];
};

/* Close `fd` afterwards. It is -1 after a failure. */
MUST_CHECK int can_link_open(struct can_link *link, const char *interface, struct canopen_node node,
			     int stop_fd);

/* Call it after changing the node's identifiers. */
MUST_CHECK int can_link_listen(struct can_link *link);

MUST_CHECK int can_link_send(struct can_link *link, struct canopen_frame frame);

/* Takes in the frames that wait, or else the next one before the deadline. */
MUST_CHECK int can_link_receive(struct can_link *link, int64_t deadline_ns);

/* A request that gets no answer is made once more. */
MUST_CHECK int can_link_read(struct can_link *link, uint32_t object, size_t size, uint32_t *ret);
MUST_CHECK int can_link_read_text(struct can_link *link, uint32_t object,
				  char ret[CANOPEN_MAX_UPLOAD + 1]);
MUST_CHECK int can_link_write(struct can_link *link, uint32_t object, uint32_t value, size_t size);

/* Sends SYNC, and waits until node.pdo is one that came after it. */
MUST_CHECK int can_link_sync(struct can_link *link, uint16_t sync_id);

/* Resets the node, and waits for its boot-up. */
MUST_CHECK int can_link_reset(struct can_link *link);

/* Fails with -ENOTUNIQ if, since the last call, two nodes have answered. */
MUST_CHECK int can_link_check_alone(struct can_link *link);

PRINTF_LIKE(3) int can_link_fail(struct can_link *link, int error, const char *format, ...);
