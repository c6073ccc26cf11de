#include "link/link.h"

#include <errno.h>
#include <sys/socket.h>

int link_new(struct bus *bus, struct link **ret)
{
	const struct link_type *type =
		bus->options->socket_path ? &socket_link_type : &modbus_link_type;
	struct link *link = calloc(1, type->size);
	int r;

	if (!link)
		abort();
	link->type = type;
	link->bus = bus;
	for (size_t i = 0; i < LINK_MAX_CLIENTS; i++)
		link->clients[i].fd = -1;

	r = type->open(link);
	if (r < 0) {
		close_descriptor(&link->listener);
		free(link);
		return r;
	}
	*ret = link;
	return 0;
}

void link_free(struct link *link)
{
	link_set_state(link, LINK_CUT);
	if (link->type->close)
		link->type->close(link);
	close(link->listener);
	free(link);
}

void link_accept(struct link *link)
{
	int fd = accept4(link->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return;
	for (size_t i = 0; i < link->type->max_clients && link->state == LINK_WHOLE; i++) {
		if (link->clients[i].fd < 0) {
			link->clients[i] = (struct pollfd){ .fd = fd, .events = POLLIN };
			link->type->connected(link, i);
			return;
		}
	}
	close(fd);
}

void link_drop(struct link *link, size_t client)
{
	if (link->clients[client].fd < 0)
		return;
	close(link->clients[client].fd);
	link->clients[client].fd = -1;
	link->type->disconnected(link, client);
}

bool link_has_client(const struct link *link)
{
	for (size_t i = 0; i < LINK_MAX_CLIENTS; i++)
		if (link->clients[i].fd >= 0)
			return true;
	return false;
}

void link_set_state(struct link *link, enum link_state state)
{
	link->state = state;
	for (size_t i = 0; i < LINK_MAX_CLIENTS && state == LINK_CUT; i++)
		link_drop(link, i);
}

void link_run(struct link *link, uint64_t cycles)
{
	while (cycles--)
		link->type->run_cycle(link);
	link->type->end_step(link);
}

int link_receive(struct link *link, size_t client, uint8_t *buffer, size_t size, size_t *used)
{
	ssize_t count;

	if (*used == size)
		return -ENOBUFS;
	count = recv(link->clients[client].fd, buffer + *used, size - *used, 0);
	if (count < 0)
		return errno == EAGAIN ? 0 : -errno;
	*used += (size_t)count;
	return count > 0 ? 0 : -ECONNRESET;
}
