#include "http/server.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>

#include "http/address.h"
#include "http/request.h"
#include "log.h"

#define MAX_CONNECTIONS 64
#define MAX_CONNECTIONS_OF_A_PEER 32
#define MAX_REQUEST_BYTES 32768
#define IDLE_S 15

struct server {
	const char *instance;
	const struct settings *settings;
	struct store *store;
	struct MHD_Daemon *daemon;
	pthread_mutex_t client_lock;
	struct vibmon *client;
};

/* The first that fits is taken. One that ends with a slash fits all below it. */
static const struct route {
	const char *path;
	void (*serve)(struct request *request);
	bool needs_daemon;
} routes[] = {
	{ "/metrics", serve_metrics },
	{ "/api/v1/status", serve_status, true },
	{ "/api/v1/groups", serve_groups, true },
	{ "/api/v1/groups/", serve_group, true },
	{ "/api/v1/buffers/", serve_buffer, true },
	{ "/api/v1/statistics/", serve_statistics, true },
	{ "/api/v1/alarms", serve_alarms, true },
	{ "/api/v1/events", serve_events, true },
	{ "/api/v1/captures", serve_captures, true },
	{ "/api/v1/captures/", serve_capture, true },
	{ "/api/v1/trends/", serve_trend },
	{ "/", serve_page },
};

static const char *const headers[][2] = {
	{ "Content-Security-Policy",
	  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
	  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
	{ "X-Content-Type-Options", "nosniff" },
	{ "Cross-Origin-Resource-Policy", "same-origin" },
	{ "Referrer-Policy", "no-referrer" },
	{ "Cache-Control", "no-store" },
	{ "Allow", "GET, HEAD" },
};

static const struct route *find_route(const char *path)
{
	for (const struct route *route = routes; route < routes + ARRAY_SIZE(routes); route++) {
		size_t length = strlen(route->path);

		if (strncmp(path, route->path, length) == 0 &&
		    (!path[length] || route->path[length - 1] == '/'))
			return route;
	}
	return NULL;
}

/* Gives why there is no client, or 0. */
static int attach(struct server *server, struct request *request)
{
	int result = 0;

	pthread_mutex_lock(&server->client_lock);
	if (server->client)
		vibmon_refresh(server->client);
	else
		result = vibmon_open(server->instance, &server->client);
	request->client = server->client;
	pthread_mutex_unlock(&server->client_lock);
	return result;
}

static void dispatch(struct server *server, struct request *request, const char *path)
{
	const struct route *route = find_route(path);
	int result = attach(server, request);

	if (!route) {
		answer_error(request, MHD_HTTP_NOT_FOUND, "a path begins with a slash");
	} else if (route->needs_daemon && result < 0) {
		answer_error(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", vibmon_strerror(result));
	} else {
		request->name = path + strlen(route->path);
		route->serve(request);
	}
}

static const char *header_of(const struct request *request, const char *key)
{
	return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, key);
}

/* Answers a request that is not to be served, before any body is read. */
static bool refuse(const struct server *server, struct request *request, const char *method)
{
	const struct settings *settings = server->settings;
	const char *host = header_of(request, MHD_HTTP_HEADER_HOST);
	const char *length = header_of(request, MHD_HTTP_HEADER_CONTENT_LENGTH);

	if (host && !host_is_allowed(host, settings->host_names, settings->host_name_count))
		answer_error(request, MHD_HTTP_FORBIDDEN,
			     "ask by IP address, or add this name to host_names in the gateway's "
			     "configuration");
	else if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
		answer_error(request, MHD_HTTP_METHOD_NOT_ALLOWED,
			     "the gateway only reads; commands go through vibmonctl");
	else if ((length && strcmp(length, "0") != 0) ||
		 header_of(request, MHD_HTTP_HEADER_TRANSFER_ENCODING))
		answer_error(request, MHD_HTTP_BAD_REQUEST, "a request may not have a body");
	return request->response != NULL;
}

static enum MHD_Result handle(void *userdata, struct MHD_Connection *connection, const char *path,
			      const char *method, const char *version, const char *body,
			      size_t *body_size, void **progress)
{
	struct server *server = userdata;
	struct request request = { connection, .instance = server->instance,
				   .store = server->store };

	(void)version, (void)body, (void)body_size;
	if (*progress) {
		dispatch(server, &request, path);
	} else if (!refuse(server, &request, method)) {
		/* An answer at the first call would close the connection. */
		*progress = server;
		return MHD_YES;
	}
	for (size_t i = 0; i < ARRAY_SIZE(headers); i++)
		MHD_add_response_header(request.response, headers[i][0], headers[i][1]);

	enum MHD_Result result = MHD_queue_response(connection, request.status, request.response);

	MHD_destroy_response(request.response);
	return result;
}

/* Gives the socket, and fills in the port that it got. */
static int listen_on(struct address *address)
{
	const int yes = 1;
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes)) == 0 &&
	    bind(fd, &address->any, address->size) == 0 && listen(fd, MAX_CONNECTIONS) == 0 &&
	    getsockname(fd, &address->any, &address->size) == 0)
		return fd;

	int result = -errno;

	close_descriptor(&fd);
	return result;
}

static struct MHD_Daemon *start_daemon(struct server *server, int fd)
{
	const struct MHD_OptionItem options[] = {
		{ MHD_OPTION_LISTEN_SOCKET, fd },
		{ MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS },
		{ MHD_OPTION_PER_IP_CONNECTION_LIMIT, MAX_CONNECTIONS_OF_A_PEER },
		{ MHD_OPTION_CONNECTION_MEMORY_LIMIT, MAX_REQUEST_BYTES },
		{ MHD_OPTION_CONNECTION_TIMEOUT, IDLE_S },
		{ MHD_OPTION_END },
	};
	const unsigned mode =
		MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;

	return MHD_start_daemon(mode, 0, NULL, NULL, handle, server, MHD_OPTION_ARRAY, options,
				MHD_OPTION_END);
}

int server_start(const struct options *options, const struct settings *settings,
		 struct store *store, struct server **ret)
{
	const char *wanted = options->listen ? options->listen : settings->listen;
	struct address address;
	char text[ADDRESS_TEXT_SIZE];
	int fd = address_parse(wanted, &address) ? listen_on(&address) : -EINVAL;

	if (fd < 0)
		return log_error(fd, "cannot listen on %s: %s; choose another with --listen",
				 wanted, strerror(-fd));

	struct server *server = allocated(malloc(sizeof(*server)));

	*server = (struct server){ options->instance, settings, store,
				   .client_lock = PTHREAD_MUTEX_INITIALIZER };
	server->daemon = start_daemon(server, fd);
	if (!server->daemon) {
		free(server);
		return log_error(-EIO, "cannot start the HTTP server");
	}
	address_format(&address, text);
	log_line(LOG_INFO, "serving http://%s/", text);
	*ret = server;
	return 0;
}

void server_stop(struct server *server)
{
	if (!server)
		return;
	MHD_stop_daemon(server->daemon);
	vibmon_close(server->client);
	free(server);
}
