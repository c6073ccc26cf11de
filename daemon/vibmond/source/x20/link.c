/* The list of links, and the life of each link's thread. */
#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>

#include "base/clock.h"
#include "link_private.h"

/* Twice this leaves the daemon time to stop within its second. */
#define LINGER_NS (250 * NS_PER_MS)

/* Taken before a link's own lock. */
static pthread_mutex_t links_lock = PTHREAD_MUTEX_INITIALIZER;
static struct x20_link *links;

void x20_wake(int wake_fd)
{
	eventfd_write(wake_fd, 1);
}

bool x20_sleep(struct x20_link *link, int wake_fd, int fd, int64_t deadline_ns)
{
	struct pollfd fds[] = { { wake_fd, POLLIN }, { fd, POLLIN } };
	int64_t left_ns = deadline_ns - monotonic_ns();
	struct timespec timeout = timespec_from_ns(left_ns > 0 ? left_ns : 0);
	eventfd_t count;

	pthread_mutex_unlock(&link->lock);
	if (ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL) > 0 && fds[0].revents)
		eventfd_read(wake_fd, &count);
	pthread_mutex_lock(&link->lock);
	return fds[1].revents != 0;
}

void x20_linger(struct x20_module *module, const bool *flag, bool value)
{
	struct x20_link *link = module->link;
	int64_t deadline_ns = monotonic_ns() + LINGER_NS;

	x20_wake(link->wake_fd);
	while (*flag != value && !link->ended && monotonic_ns() < deadline_ns)
		x20_sleep(link, module->wake_fd, -1, deadline_ns);
}

int x20_link_fail(struct x20_link *link, int error, const char *format, ...)
{
	va_list arguments;

	if (link->failure.error)
		return error;
	link->failure.error = error;
	va_start(arguments, format);
	vsnprintf(link->failure.message, sizeof(link->failure.message), format, arguments);
	va_end(arguments);
	return error;
}

static void free_closed_modules(struct x20_link *link)
{
	for (struct x20_module **place = &link->modules; *place;) {
		struct x20_module *module = *place;
		bool in_use = module->outputs_unsent || module->request.state == X20_UNDER_WAY;

		if (module->closed && (link->ended || !in_use)) {
			*place = module->next;
			close(module->wake_fd);
			free(module);
		} else {
			place = &module->next;
		}
	}
}

static void free_link(struct x20_link *link)
{
	free_closed_modules(link);
	pthread_mutex_destroy(&link->lock);
	close(link->wake_fd);
	free(link);
}

static void unref_link(struct x20_link *link)
{
	pthread_mutex_lock(&links_lock);
	bool last = --link->references == 0;
	pthread_mutex_unlock(&links_lock);

	if (last)
		free_link(link);
}

/* Outputs that were set to zero are sent, however late. */
static bool has_work(const struct x20_link *link)
{
	for (const struct x20_module *module = link->modules; module; module = module->next)
		if (module->outputs_unsent)
			return true;
	return !link->stopping;
}

static void *run_link(void *argument)
{
	struct x20_link *link = argument;

	pthread_setname_np(pthread_self(), "x20-link");
	pthread_mutex_lock(&link->lock);
	int error = link->transport->connect(link);

	while (error >= 0 && has_work(link)) {
		error = link->transport->step(link);
		free_closed_modules(link);
	}
	link->transport->disconnect(link);
	link->ended = true;
	for (struct x20_module *module = link->modules; module; module = module->next)
		x20_wake(module->wake_fd);
	pthread_mutex_unlock(&link->lock);
	unref_link(link);
	return NULL;
}

static const struct x20_transport *transport_for(const struct x20_link_settings *settings)
{
#ifdef HAVE_MODBUS
	if (settings->host)
		return &x20_modbus_transport;
#endif
	return settings->socket_path ? &x20_socket_transport : NULL;
}

static const char *address_of(const struct x20_link_settings *settings)
{
	return settings->host ? settings->host : settings->socket_path;
}

static struct x20_link *find_link(const struct x20_link_settings *settings)
{
	for (struct x20_link *link = links; link; link = link->next) {
		pthread_mutex_lock(&link->lock);
		bool ended = link->ended;
		pthread_mutex_unlock(&link->lock);

		if (!ended && link->transport == transport_for(settings) &&
		    link->port == settings->port &&
		    strcmp(link->address, address_of(settings)) == 0)
			return link;
	}
	return NULL;
}

/* The thread is detached, since nothing can interrupt it while it looks up a host's name. */
static int start_link(const struct x20_link_settings *settings, struct x20_link **ret)
{
	struct x20_link *link;
	pthread_t thread;
	int error;

	if (!transport_for(settings))
		return -EOPNOTSUPP;
	link = calloc(1, sizeof(*link));
	if (!link)
		return -ENOMEM;
	link->transport = transport_for(settings);
	snprintf(link->address, sizeof(link->address), "%s", address_of(settings));
	link->port = settings->port;
	link->references = 1;
	pthread_mutex_init(&link->lock, NULL);
	link->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	error = link->wake_fd < 0 ? -errno : -pthread_create(&thread, NULL, run_link, link);
	if (error != 0 || link->wake_fd < 0) {
		free_link(link);
		return error;
	}
	pthread_detach(thread);
	link->next = links;
	links = link;
	*ret = link;
	return 0;
}

int x20_link_join(struct x20_module *module, const struct x20_link_settings *settings)
{
	pthread_mutex_lock(&links_lock);
	struct x20_link *link = find_link(settings);
	int error = link ? 0 : start_link(settings, &link);

	if (link) {
		link->users++;
		link->references++;
		module->link = link;
		pthread_mutex_lock(&link->lock);
		module->next = link->modules;
		link->modules = module;
		pthread_mutex_unlock(&link->lock);
	}
	pthread_mutex_unlock(&links_lock);
	return error;
}

/* True for the last user, which also takes the link off the list. */
static bool drop_user(struct x20_link *link)
{
	pthread_mutex_lock(&links_lock);
	bool last = --link->users == 0;

	for (struct x20_link **place = &links; last && *place; place = &(*place)->next) {
		if (*place == link) {
			*place = link->next;
			break;
		}
	}
	pthread_mutex_unlock(&links_lock);
	return last;
}

void x20_link_leave(struct x20_module *module)
{
	struct x20_link *link = module->link;
	bool last = drop_user(link);

	pthread_mutex_lock(&link->lock);
	if (last) {
		/* A socket's master takes no new client before this one has gone. */
		link->stopping = true;
		x20_linger(module, &link->ended, true);
	}
	if (module->request.state == X20_WAITING)
		module->request.state = X20_IDLE;
	module->closed = true;
	pthread_mutex_unlock(&link->lock);
	unref_link(link);
}
