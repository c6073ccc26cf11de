/* The client of a process-image socket, which connects and takes what the master sends. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>

#include "base/clock.h"
#include "socket_link.h"

static uint64_t get_64(const uint8_t bytes[8])
{
	return x20_get_32(bytes) | (uint64_t)x20_get_32(bytes + 4) << 32;
}

static void run_cycle(struct x20_link *link, const uint8_t *states, bool jumped)
{
	struct master *master = link->connection;

	for (struct x20_module *module = link->modules; module; module = module->next) {
		if (module->slot < 0)
			continue;
		if (!(states[master->greeting.state_index[module->slot]] & STATE_RUNNING))
			x20_module_vanished(module);
		if (x20_is_exchanging(module))
			x20_run_cycle(module, states + master->greeting.module_count,
				      (int64_t)master->time_ns, jumped && module->stream_count > 0);
	}
	master->time_ns += (uint64_t)link->cycle_ns;
}

static int take_cycles(struct x20_link *link, const uint8_t *payload, size_t size)
{
	struct master *master = link->connection;
	size_t cycle_size = master->greeting.module_count + master->greeting.image_sizes[X20_IN];
	size_t count = size < CYCLES_HEAD_SIZE ? 0 : x20_get_16(payload + 8);
	uint64_t missed;

	if (count == 0 || size < CYCLES_HEAD_SIZE + count * cycle_size)
		return x20_link_fail(link, -EPROTO, "the master sent CYCLES that are too short");
	missed = master->has_cycles ? get_64(payload) - master->next_cycle : 0;
	if (missed > UINT32_MAX)
		return x20_link_fail(link, -EPROTO, "the master's cycle numbers are out of order");
	master->time_ns += missed * (uint64_t)link->cycle_ns;
	for (size_t i = 0; i < count; i++)
		run_cycle(link, payload + CYCLES_HEAD_SIZE + i * cycle_size, i == 0 && missed > 0);
	master->has_cycles = true;
	master->next_cycle = get_64(payload) + count;
	master->answer_due = true;
	return 0;
}

static int take_result(struct x20_link *link, const uint8_t *payload, size_t size)
{
	static const int errors[] = { 0, -ENODEV, -ENOENT, -EBUSY };
	struct master *master = link->connection;
	size_t status;

	if (size < REQUEST_SIZE || !master->asker || x20_get_16(payload) != master->tag)
		return x20_link_fail(link, -EPROTO,
				     "the master sent a RESULT that fits no request");
	status = x20_get_16(payload + 6);
	x20_finish_request(master->asker, status < ARRAY_SIZE(errors) ? errors[status] : -EIO,
			   x20_get_32(payload + 8));
	master->asker = NULL;
	return 0;
}

static int take_message(struct x20_link *link, unsigned int type, const uint8_t *payload,
			size_t size)
{
	struct master *master = link->connection;

	if (!master->greeted) {
		master->greeted = true;
		return x20_parse_greeting(link, payload, size, &master->greeting);
	}
	if (type == GREETING)
		return x20_link_fail(link, -EPROTO, "the master sent a second greeting");
	if (type == CYCLES)
		return take_cycles(link, payload, size);
	return type == RESULT ? take_result(link, payload, size) : 0;
}

static int take_messages(struct x20_link *link)
{
	struct master *master = link->connection;
	size_t at = 0;
	int error = 0;

	while (error == 0 && master->received - at >= HEADER_SIZE) {
		unsigned int type = x20_get_16(master->in + at);
		size_t size = x20_get_16(master->in + at + 2);

		if (!master->greeted && type != GREETING)
			return x20_link_fail(link, -EPROTO, "%s is no process-image socket",
					     link->address);
		if (master->received - at < HEADER_SIZE + size)
			break;
		error = take_message(link, type, master->in + at + HEADER_SIZE, size);
		at += HEADER_SIZE + size;
	}
	master->received -= at;
	memmove(master->in, master->in + at, master->received);
	return error;
}

static int lose_master(struct x20_link *link, int cause)
{
	const struct master *master = link->connection;

	if (cause != ECONNRESET && cause != EPIPE)
		return x20_link_fail(link, -cause, "lost the master at %s: %s", link->address,
				     strerror(cause));
	return x20_link_fail(link, -cause, "the master at %s closed the connection%s",
			     link->address,
			     master->greeted ? "" : " at once: it may have another client");
}

static int receive(struct x20_link *link)
{
	struct master *master = link->connection;
	ssize_t size = recv(master->fd, master->in + master->received,
			    sizeof(master->in) - master->received, MSG_DONTWAIT);

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (size <= 0)
		return lose_master(link, size < 0 ? errno : ECONNRESET);
	master->received += (size_t)size;
	master->heard_ns = monotonic_ns();
	return take_messages(link);
}

static int send_queued(struct x20_link *link)
{
	struct master *master = link->connection;
	int cause = 0;

	pthread_mutex_unlock(&link->lock);
	for (size_t sent = 0; sent < master->queued && !cause;) {
		ssize_t size =
			send(master->fd, master->out + sent, master->queued - sent, MSG_NOSIGNAL);

		if (size >= 0)
			sent += (size_t)size;
		else if (errno != EINTR)
			cause = errno == EAGAIN ? ETIMEDOUT : errno;
	}
	pthread_mutex_lock(&link->lock);
	master->queued = 0;
	return cause ? lose_master(link, cause) : 0;
}

static int socket_link_step(struct x20_link *link)
{
	struct master *master = link->connection;
	int64_t deadline_ns = master->heard_ns + SILENCE_S * NS_PER_S;
	int error = 0;

	if (x20_sleep(link, link->wake_fd, master->fd, deadline_ns))
		error = receive(link);
	else if (monotonic_ns() >= deadline_ns)
		return x20_link_fail(link, -ETIMEDOUT, "the master at %s has sent nothing for %d s",
				     link->address, SILENCE_S);
	if (error < 0 || !master->greeted)
		return error;
	if (master->asker && monotonic_ns() - master->asked_ns > SILENCE_S * NS_PER_S)
		return x20_link_fail(link, -ETIMEDOUT, "the master gave no RESULT within %d s",
				     SILENCE_S);
	x20_queue_answers(link);
	return send_queued(link);
}

static int socket_link_connect(struct x20_link *link)
{
	struct master *master = calloc(1, sizeof(*master));
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const struct timeval limit = { .tv_sec = SILENCE_S };
	int cause = 0;

	if (!master)
		return x20_link_fail(link, -ENOMEM, "out of memory");
	link->connection = master;
	memcpy(address.sun_path, link->address, sizeof(address.sun_path) - 1);
	pthread_mutex_unlock(&link->lock);
	master->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (master->fd < 0 ||
	    setsockopt(master->fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit)) < 0 ||
	    connect(master->fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
		cause = errno;
	pthread_mutex_lock(&link->lock);
	master->heard_ns = monotonic_ns();
	if (cause)
		return x20_link_fail(link, -cause, "cannot connect to %s: %s", link->address,
				     strerror(cause));
	return 0;
}

static void socket_link_disconnect(struct x20_link *link)
{
	struct master *master = link->connection;

	if (master)
		close_descriptor(&master->fd);
	free(master);
}

static int socket_link_map(struct x20_module *module, const struct x20_exchange *exchange)
{
	const struct master *master = module->link->connection;

	return x20_map_registers(module, exchange, &master->greeting);
}

const struct x20_transport x20_socket_transport = {
	.connect = socket_link_connect,
	.step = socket_link_step,
	.disconnect = socket_link_disconnect,
	.map = socket_link_map,
};
