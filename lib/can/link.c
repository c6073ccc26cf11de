#include "can/link.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"

#define ATTEMPTS 2
#define QUEUE_RETRY_NS (5 * NS_PER_MS)
#define BOOT_LIMIT_NS (3 * NS_PER_S)

/* More than a socket holds, so that a flood cannot keep a wait from its deadline. */
#define MOST_FRAMES_AT_ONCE 4096

/* CAN may deliver a frame twice, and a reply may be to a request from before the socket's time. */
#define MOST_SURPLUS_REPLIES 2

int can_link_fail(struct can_link *link, int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(link->problem, sizeof(link->problem), format, arguments);
	va_end(arguments);
	return error;
}

static int socket_result(struct can_link *link, int result)
{
	return result < 0 ? can_link_fail(link, result, "%s", can_strerror(result)) : 0;
}

int can_link_listen(struct can_link *link)
{
	const struct canopen_node *node = &link->node;
	const uint16_t ids[] = {
		CANOPEN_REPLY_ID + node->number,
		CANOPEN_REQUEST_ID + node->number,
		CANOPEN_HEARTBEAT_ID + node->number,
		node->emergency_id,
		node->pdo_id,
	};

	return socket_result(link, can_listen_only_to(link->fd, ids, ARRAY_SIZE(ids)));
}

int can_link_open(struct can_link *link, const char *interface, struct canopen_node node,
		  int stop_fd)
{
	*link = (struct can_link){ .fd = can_open(interface), .stop_fd = stop_fd, .node = node };

	int error = link->fd < 0 ? socket_result(link, link->fd) : can_link_listen(link);

	if (error < 0) {
		close_descriptor(&link->fd);
		link->fd = -1;
	}
	return error;
}

/* `fd` may be -1. */
static int wait_for(struct can_link *link, int fd, int64_t deadline_ns)
{
	struct pollfd watched[] = { { link->stop_fd, POLLIN }, { fd, POLLIN } };
	int64_t left_ns = deadline_ns - monotonic_ns();
	struct timespec timeout = timespec_from_ns(left_ns > 0 ? left_ns : 0);

	if (ppoll(watched, ARRAY_SIZE(watched), &timeout, NULL) < 0 && errno != EINTR)
		return socket_result(link, -errno);
	return socket_result(link, watched[0].revents ? -ECANCELED : 0);
}

int can_link_send(struct can_link *link, struct canopen_frame frame)
{
	int64_t deadline_ns = monotonic_ns() + link->node.timeout_ns;
	int error;

	while ((error = can_send(link->fd, &frame)) == -ENOBUFS && monotonic_ns() < deadline_ns) {
		error = wait_for(link, -1, monotonic_ns() + QUEUE_RETRY_NS);
		if (error < 0)
			return error;
	}
	return socket_result(link, error);
}

int can_link_receive(struct can_link *link, int64_t deadline_ns)
{
	int result = wait_for(link, link->fd, deadline_ns);
	struct canopen_frame frame;

	if (result < 0)
		return result;
	for (int i = 0; i < MOST_FRAMES_AT_ONCE && (result = can_receive(link->fd, &frame)) > 0;
	     i++)
		canopen_receive(&link->node, &frame, monotonic_ns());
	return socket_result(link, result);
}

static int explain_transfer(struct can_link *link, int error)
{
	const struct canopen_transfer *transfer = &link->node.transfer;
	unsigned int index = transfer->object >> 8;
	unsigned int subindex = transfer->object & 0xff;

	if (error == 0)
		return 0;
	if (error == -ECONNRESET)
		return can_link_fail(link, error, "it restarted");
	if (error == -ETIMEDOUT && link->node.state == CANOPEN_STOPPED)
		return can_link_fail(link, error, "a master has stopped it");
	if (error == -ETIMEDOUT)
		return can_link_fail(link, error,
				     "no answer: check its supply, its node id and the bit rate");
	if (error == -EREMOTEIO)
		return can_link_fail(link, error, "it refuses object %04X.%u with %08X: %s", index,
				     subindex, transfer->abort_code,
				     canopen_abort_text(transfer->abort_code));
	return can_link_fail(link, error, "its object %04X.%u is unreadable: %s", index, subindex,
			     error == -EBADMSG ? "it is not a number of the expected size"
					       : canopen_abort_text(transfer->abort_code));
}

static int finish_transfer(struct can_link *link)
{
	struct canopen_node *node = &link->node;

	for (;;) {
		struct canopen_frame frame;
		int error = canopen_take_frame(node, &frame) ? can_link_send(link, frame) : 0;

		if (error < 0)
			return error;
		if (node->transfer.phase == CANOPEN_IDLE)
			return explain_transfer(link, node->transfer.result);
		error = can_link_receive(link, canopen_deadline(node));
		if (error < 0)
			return error;
		canopen_tick(node, monotonic_ns());
	}
}

/* `size` is 0 for an upload. What waits in the socket is too old to be the answer. */
static int transfer(struct can_link *link, uint32_t object, uint32_t value, size_t size)
{
	int error = -ETIMEDOUT;

	for (int i = 0; i < ATTEMPTS && error == -ETIMEDOUT; i++) {
		error = can_link_receive(link, 0);
		if (error < 0)
			return error;
		if (size == 0)
			canopen_upload(&link->node, object, monotonic_ns());
		else
			canopen_download(&link->node, object, value, size, monotonic_ns());
		error = finish_transfer(link);
	}
	return error;
}

int can_link_read(struct can_link *link, uint32_t object, size_t size, uint32_t *ret)
{
	int error = transfer(link, object, 0, 0);

	if (error < 0)
		return error;
	return explain_transfer(link, canopen_uploaded_number(&link->node, size, ret));
}

int can_link_read_text(struct can_link *link, uint32_t object, char ret[CANOPEN_MAX_UPLOAD + 1])
{
	int error = transfer(link, object, 0, 0);

	/* Any request of another master breaks a transfer in segments off. */
	if ((error == -EREMOTEIO || error == -EPROTO) && link->node.transfer.stated_size > 0)
		error = transfer(link, object, 0, 0);
	if (error == 0)
		memcpy(ret, link->node.transfer.data, CANOPEN_MAX_UPLOAD + 1);
	return error;
}

int can_link_write(struct can_link *link, uint32_t object, uint32_t value, size_t size)
{
	return transfer(link, object, value, size);
}

static int sync_once(struct can_link *link, uint16_t sync_id)
{
	int error = can_link_receive(link, 0);

	if (error == 0)
		error = can_link_send(link, canopen_sync(&link->node, sync_id));

	int64_t deadline_ns = monotonic_ns() + link->node.timeout_ns;

	while (error == 0 && !link->node.has_pdo) {
		if (link->node.events || monotonic_ns() >= deadline_ns)
			return can_link_fail(link, -ETIMEDOUT, "it does not answer SYNC%s",
					     link->node.state == CANOPEN_PRE_OPERATIONAL
						     ? ": it is no longer operational"
						     : "");
		error = can_link_receive(link, deadline_ns);
	}
	return error;
}

int can_link_sync(struct can_link *link, uint16_t sync_id)
{
	int error = -ETIMEDOUT;

	for (int i = 0; i < ATTEMPTS && error == -ETIMEDOUT; i++)
		error = sync_once(link, sync_id);
	return error;
}

int can_link_reset(struct can_link *link)
{
	int64_t deadline_ns = monotonic_ns() + BOOT_LIMIT_NS;
	int error = can_link_send(link, canopen_command(&link->node, CANOPEN_RESET));

	while (error == 0 && !(link->node.events & CANOPEN_BOOTED)) {
		if (monotonic_ns() >= deadline_ns)
			return can_link_fail(link, -ETIMEDOUT,
					     "it did not come back from the reset");
		error = can_link_receive(link, deadline_ns);
	}
	return error;
}

int can_link_check_alone(struct can_link *link)
{
	unsigned int surplus = link->node.surplus_replies;

	link->node.surplus_replies = 0;
	if (surplus <= MOST_SURPLUS_REPLIES)
		return 0;
	return can_link_fail(link, -ENOTUNIQ,
			     "two devices have this node id: connect one alone, and change its id");
}
