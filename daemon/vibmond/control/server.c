#include "control/server.h"

#include "base/clock.h"
#include "control/commands.h"
#include "control/permission.h"
#include "log.h"

#define MAX_CONNECTIONS 64
#define OUT_OF_DESCRIPTORS_PAUSE_US 100000

struct connection {
	struct server *server;
	sd_event_source *watch; /* NULL for a free place */
	int64_t heard_ns;
};

struct server {
	struct monitor *monitor;
	const char *path;
	sd_event_source *watch;
	struct connection connections[MAX_CONNECTIONS];
};

/* A source's thread may hold a copy of the descriptor, to answer a device's command. */
static void hang_up(struct connection *connection)
{
	connection->watch = sd_event_source_disable_unref(connection->watch);
	connection->heard_ns = 0;
}

static void answer(struct monitor *monitor, int fd, char *command, size_t size)
{
	char reply[SOURCE_REPLY_SIZE] = "";
	int result;

	if (size >= COMMAND_SIZE)
		result = refuse(reply, -EMSGSIZE, "a command has at most %d bytes",
				COMMAND_SIZE - 1);
	else if (strlen(command) != size)
		result = refuse(reply, -EINVAL, "a command is printable ASCII");
	else
		result = command_run(monitor, command, fd, reply);
	if (result != COMMAND_ANSWERED_LATER)
		packet_reply(fd, result, reply);
}

static int on_packet(sd_event_source *watch, int fd, uint32_t events, void *userdata)
{
	struct connection *connection = userdata;
	char command[COMMAND_SIZE] = "";
	ssize_t size = recv(fd, command, sizeof(command) - 1, MSG_DONTWAIT | MSG_TRUNC);

	(void)watch;
	(void)events;
	if (size > 0) {
		connection->heard_ns = monotonic_ns();
		answer(connection->server->monitor, fd, command, (size_t)size);
	} else if (size == 0 || errno != EAGAIN) {
		hang_up(connection);
	}
	return 0;
}

/* A free place, or else that of the client who has been silent for longest. */
static struct connection *make_room(struct server *server)
{
	struct connection *idlest = &server->connections[0];

	for (size_t i = 1; i < MAX_CONNECTIONS; i++) {
		if (server->connections[i].heard_ns < idlest->heard_ns)
			idlest = &server->connections[i];
	}
	hang_up(idlest);
	return idlest;
}

static int on_client(sd_event_source *watch, int listening_fd, uint32_t events, void *userdata)
{
	struct connection *connection = make_room(userdata);
	int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

	(void)events;
	if (fd < 0) {
		/* The client stays in the backlog, and would keep this loop spinning. */
		if (errno == EMFILE || errno == ENFILE)
			usleep(OUT_OF_DESCRIPTORS_PAUSE_US);
		return 0;
	}
	if (sd_event_add_io(sd_event_source_get_event(watch), &connection->watch, fd, EPOLLIN,
			    on_packet, connection) < 0) {
		close(fd);
		return 0;
	}
	sd_event_source_set_io_fd_own(connection->watch, true);
	connection->server = userdata;
	connection->heard_ns = monotonic_ns();
	return 0;
}

static int listen_at(int fd, const char *path)
{
	CLEANUP(close_descriptor) int folder_fd = -1;
	struct sockaddr_un address;
	int result = socket_address(path, &address, &folder_fd);

	if (result < 0)
		return result;
	unlink(path);
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		return -errno;

	/* Nobody can connect before listen(), so the first mode does not matter. */
	result = permit_service_group(path);
	if (result == 0 && listen(fd, SOMAXCONN) < 0)
		return -errno;
	return result;
}

static int watch_socket(struct server *server, sd_event *event)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return -errno;

	int result = listen_at(fd, server->path);

	if (result == 0)
		result = sd_event_add_io(event, &server->watch, fd, EPOLLIN, on_client, server);
	if (result < 0) {
		close(fd);
		return result;
	}
	return sd_event_source_set_io_fd_own(server->watch, true);
}

int server_new(sd_event *event, const char *path, struct monitor *monitor, struct server **ret)
{
	struct server *server = calloc(1, sizeof(*server));

	if (!server)
		return log_error(-ENOMEM, "out of memory");
	server->monitor = monitor;
	server->path = path;

	int result = watch_socket(server, event);

	if (result < 0) {
		server_free(server);
		return log_error(result, "cannot listen on %s: %s", path, strerror(-result));
	}
	*ret = server;
	return 0;
}

void server_free(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < MAX_CONNECTIONS; i++)
		hang_up(&server->connections[i]);
	sd_event_source_disable_unref(server->watch);
	unlink(server->path);
	free(server);
}
