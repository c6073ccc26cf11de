/* The process-image socket. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "base/clock.h"
#include "bytes.h"
#include "link/link.h"
#include "link/master.h"

#define SILENCE_LIMIT_NS (5 * NS_PER_S)
#define ACKNOWLEDGED_STEP_S 0.01

struct socket_link {
	struct link link;
	struct master master;
	uint8_t received[MESSAGE_HEADER_SIZE + MAX_PAYLOAD_SIZE];
	size_t received_size;
	int64_t heard_ns;
};

static int flush(struct socket_link *self)
{
	struct master *master = &self->master;
	struct pollfd *client = &self->link.clients[0];

	if (master->queued > 0 && self->link.state == LINK_WHOLE) {
		ssize_t count = send(client->fd, master->queue, master->queued, MSG_NOSIGNAL);

		if (count < 0 && errno != EAGAIN)
			return -errno;
		if (count > 0) {
			master->queued -= (size_t)count;
			memmove(master->queue, master->queue + count, master->queued);
		}
	}
	client->events = master->queued > 0 ? POLLIN | POLLOUT : POLLIN;
	return 0;
}

static int take_messages(struct socket_link *self)
{
	const uint8_t *next = self->received;

	while (self->received_size >= MESSAGE_HEADER_SIZE) {
		size_t size = get_little(next + 2, 2);
		int r;

		if (self->received_size < MESSAGE_HEADER_SIZE + size)
			break;
		r = master_take(&self->master, (unsigned)get_little(next, 2),
				next + MESSAGE_HEADER_SIZE, size);
		if (r < 0)
			return r;
		self->heard_ns = monotonic_ns();
		next += MESSAGE_HEADER_SIZE + size;
		self->received_size -= MESSAGE_HEADER_SIZE + size;
	}
	memmove(self->received, next, self->received_size);
	return 0;
}

static int serve(struct link *link, size_t client)
{
	struct socket_link *self = (struct socket_link *)link;
	int r = link_receive(link, client, self->received, sizeof(self->received),
			     &self->received_size);

	if (r == 0)
		r = take_messages(self);
	return r < 0 ? r : flush(self);
}

static uint64_t step_size(const struct link *link)
{
	const struct master *master = &((const struct socket_link *)link)->master;
	const struct options *options = link->bus->options;

	if (options->lock_step && !link_has_client(link))
		return bus_is_restarting(link->bus);
	if (options->lock_step && master->awaits_outputs)
		return 0;
	if (options->batch)
		return (uint64_t)options->batch;
	return master->stream_count ? MAX(1, bus_cycles_in(link->bus, ACKNOWLEDGED_STEP_S)) : 1;
}

static void run_cycle(struct link *link)
{
	struct master *master = &((struct socket_link *)link)->master;

	if (!link_has_client(link)) {
		bus_cycle(link->bus, false);
		return;
	}
	master_put_outputs(master);
	bus_cycle(link->bus, true);
	if (link->cycles_to_skip > 0) {
		link->cycles_to_skip--;
		master_queue_cycles(master);
	} else {
		master_gather_cycle(master);
	}
}

static void end_step(struct link *link)
{
	struct socket_link *self = (struct socket_link *)link;

	if (!link_has_client(link))
		return;
	if (link->state == LINK_HUNG || link->bus->options->lock_step)
		self->heard_ns = monotonic_ns();
	master_queue_cycles(&self->master);
	if (flush(self) < 0 || monotonic_ns() - self->heard_ns > SILENCE_LIMIT_NS)
		link_drop(link, 0);
}

static void connected(struct link *link, size_t client)
{
	struct socket_link *self = (struct socket_link *)link;

	master_begin(&self->master, link->bus);
	self->received_size = 0;
	self->heard_ns = monotonic_ns();
	link->clients[client].events |= POLLOUT;
}

static void disconnected(struct link *link, size_t client)
{
	(void)client;
	master_end(&((struct socket_link *)link)->master);
}

/* A simulator that was killed leaves its socket behind. */
static void remove_dead_socket(const struct sockaddr_un *address)
{
	CLEANUP(close_descriptor) int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
	struct stat file;

	if (lstat(address->sun_path, &file) == 0 && S_ISSOCK(file.st_mode) &&
	    connect(probe, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
	    errno == ECONNREFUSED)
		unlink(address->sun_path);
}

static int open_link(struct link *link)
{
	const char *path = link->bus->options->socket_path;
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	link->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (!*path || strlen(path) >= sizeof(address.sun_path))
		return fail("a socket's path has 1 to %zu bytes", sizeof(address.sun_path) - 1);
	strcpy(address.sun_path, path);
	remove_dead_socket(&address);
	if (link->listener < 0 ||
	    bind(link->listener, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    listen(link->listener, SOMAXCONN) < 0)
		return fail("cannot listen on %s: %m", path);
	printf("listening %s\n", path);
	return 0;
}

static void close_link(struct link *link)
{
	unlink(link->bus->options->socket_path);
}

const struct link_type socket_link_type = {
	.size = sizeof(struct socket_link),
	.max_clients = 1,
	.open = open_link,
	.close = close_link,
	.connected = connected,
	.disconnected = disconnected,
	.serve = serve,
	.step_size = step_size,
	.run_cycle = run_cycle,
	.end_step = end_step,
};
