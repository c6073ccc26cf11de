/*
 * Modbus TCP on loopback. libmodbus's server blocks until a request is whole, which would stop the
 * bus, and vibmond's client is better tested against other code.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>

#include "bytes.h"
#include "link/link.h"
#include "link/modbus_request.h"

struct client {
	uint8_t received[4 * MAX_FRAME_SIZE];
	size_t size;
	bool awaits_step;
};

struct modbus_link {
	struct link link;
	struct controller controller;
	struct client clients[LINK_MAX_CLIENTS];
};

static int answer(struct modbus_link *self, size_t index, size_t frame_size)
{
	const uint8_t *frame = self->clients[index].received;
	uint8_t reply[MAX_FRAME_SIZE];
	size_t size = modbus_answer(&self->controller, frame, frame_size, reply);

	if (send(self->link.clients[index].fd, reply, size, MSG_NOSIGNAL) != (ssize_t)size)
		return -EPIPE;
	return 0;
}

/* In lock-step, a read of the inputs is put off until the bus has run a step for it. */
static int answer_all(struct modbus_link *self, size_t index, bool has_stepped)
{
	struct client *client = &self->clients[index];

	while (client->size >= HEADER_SIZE) {
		size_t size = LENGTH_END + get_big(client->received + LENGTH_OFFSET, 2);
		int r;

		if (get_big(client->received + PROTOCOL_OFFSET, 2) != 0 || size <= HEADER_SIZE ||
		    size > MAX_FRAME_SIZE)
			return -EPROTO;
		if (client->size < size)
			break;
		client->awaits_step = self->link.bus->options->lock_step && !has_stepped &&
				      modbus_reads_inputs(client->received);
		if (client->awaits_step)
			break;
		r = answer(self, index, size);
		if (r < 0)
			return r;
		has_stepped = false;
		client->size -= size;
		memmove(client->received, client->received + size, client->size);
	}
	return 0;
}

static int serve(struct link *link, size_t index)
{
	struct modbus_link *self = (struct modbus_link *)link;
	struct client *client = &self->clients[index];
	int r = link_receive(link, index, client->received, sizeof(client->received),
			     &client->size);

	return r < 0 ? r : answer_all(self, index, false);
}

static uint64_t step_size(const struct link *link)
{
	const struct modbus_link *self = (const struct modbus_link *)link;
	const struct options *options = link->bus->options;

	/* A client that waits for a module to come back need not read any inputs. */
	if (!options->lock_step || bus_is_restarting(link->bus))
		return 1;
	for (size_t i = 0; i < LINK_MAX_CLIENTS && link->state == LINK_WHOLE; i++)
		if (self->clients[i].awaits_step)
			return (uint64_t)(options->batch ? options->batch : options->round_trip);
	return 0;
}

static void run_cycle(struct link *link)
{
	bus_cycle(link->bus, link_has_client(link));
}

static void end_step(struct link *link)
{
	struct modbus_link *self = (struct modbus_link *)link;

	if (!link->bus->options->lock_step)
		controller_check_watchdog(&self->controller);
	for (size_t i = 0; i < LINK_MAX_CLIENTS && link->state == LINK_WHOLE; i++)
		if (self->clients[i].awaits_step && answer_all(self, i, true) < 0)
			link_drop(link, i);
}

static void connected(struct link *link, size_t index)
{
	setsockopt(link->clients[index].fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
}

static void disconnected(struct link *link, size_t index)
{
	((struct modbus_link *)link)->clients[index] = (struct client){};
}

static void expire_watchdog(struct link *link)
{
	controller_expire_watchdog(&((struct modbus_link *)link)->controller);
}

static int open_link(struct link *link)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons((uint16_t)link->bus->options->port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	socklen_t size = sizeof(address);

	link->listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (link->listener < 0 ||
	    setsockopt(link->listener, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) < 0 ||
	    bind(link->listener, (struct sockaddr *)&address, size) < 0 ||
	    listen(link->listener, SOMAXCONN) < 0 ||
	    getsockname(link->listener, (struct sockaddr *)&address, &size) < 0)
		return fail("cannot listen on port %g: %m", link->bus->options->port);

	controller_initialise(&((struct modbus_link *)link)->controller, link->bus);
	printf("listening %u\n", ntohs(address.sin_port));
	return 0;
}

const struct link_type modbus_link_type = {
	.size = sizeof(struct modbus_link),
	.max_clients = LINK_MAX_CLIENTS,
	.open = open_link,
	.connected = connected,
	.disconnected = disconnected,
	.serve = serve,
	.step_size = step_size,
	.run_cycle = run_cycle,
	.end_step = end_step,
	.expire_watchdog = expire_watchdog,
};
