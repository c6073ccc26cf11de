/* A source's life: its thread opens the device, reads until that fails, and tries again. */
#include <poll.h>
#include <stdarg.h>
#include <sys/eventfd.h>

#include "acquisition/private.h"
#include "thread.h"

#define FIRST_BACK_OFF_NS (250 * NS_PER_MS)
#define LAST_BACK_OFF_NS (2 * NS_PER_S)

static void unref(struct source *source)
{
	if (atomic_fetch_sub(&source->references, 1) > 1)
		return;
	close_descriptor(&source->stop_fd);
	close_descriptor(&source->command_fd);
	pthread_mutex_destroy(&source->lock);
	config_unref(source->owner);
	free(source->channel_frame_ns);
	free(source->inputs);
	free(source);
}

struct source *source_new(struct config *owner, const struct source_config *config,
			  struct group *group)
{
	struct source *source = calloc(1, sizeof(*source));

	if (!source)
		return NULL;
	pthread_mutex_init(&source->lock, NULL);
	source->owner = config_ref(owner);
	source->config = config;
	source->driver = driver_of(config);
	source->references = 1;
	source->group = group;
	source->command_fd = -1;
	source->demand = NAN;
	source->status.rate_hz = NAN;
	source->status.flags = config->type->simulated ? VIBMON_SIMULATED : 0;
	snprintf(source->status.name, sizeof(source->status.name), "%s", config->name);
	snprintf(source->status.type, sizeof(source->status.type), "%s", config->type->name);
	source_set_state(source, VIBMON_SOURCE_STARTING);

	source->stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	source->channel_frame_ns = calloc(source_channel_count(source) + 1, sizeof(int64_t));
	if (source->stop_fd >= 0 && source->channel_frame_ns)
		return source;
	unref(source);
	return NULL;
}

void source_set_state(struct source *source, enum vibmon_source_state state)
{
	source->status.state = state;
	source->state_since_ns = monotonic_ns();
}

void source_set_failed(struct source *source, const char *message)
{
	if (source->status.state != VIBMON_SOURCE_FAILED)
		source->status.failures++;
	source_set_state(source, VIBMON_SOURCE_FAILED);
	snprintf(source->status.message, sizeof(source->status.message), "%s", message);
}

void source_cancel(struct source *source)
{
	source->cancelled = true;
	eventfd_write(source->stop_fd, 1);
	if (source->is_open && source->driver->cancel)
		source->driver->cancel(source->device);
}

/* False if the source is to stop. */
static bool begin_run(struct source *source)
{
	HOLD(&source->lock);
	eventfd_t ignored;

	if (source->stopping)
		return false;
	eventfd_read(source->stop_fd, &ignored);
	source->cancelled = false;
	source->has_delivered = false;
	source->failure[0] = '\0';
	source->remark[0] = '\0';
	return true;
}

static void set_open(struct source *source, bool is_open, void *device)
{
	HOLD(&source->lock);

	source->is_open = is_open;
	source->device = device;
	source->heard_ns = monotonic_ns();
}

static bool is_cancelled(struct source *source)
{
	HOLD(&source->lock);

	return source->cancelled;
}

/* A cancelled run has its message already. */
static void report_end(struct source *source, int result)
{
	HOLD(&source->lock);

	if (source->cancelled)
		return;
	if (result == SOURCE_END)
		source_set_state(source, VIBMON_SOURCE_ENDED);
	else
		source_set_failed(source, source->failure[0] ? source->failure : strerror(-result));
}

static int read_until_end(struct source *source, void *device)
{
	int result = 0;

	while (result == 0 && !is_cancelled(source)) {
		result = source->driver->read(device);
		if (result == 0)
			source_serve_command(source);
	}
	if (result == SOURCE_END)
		source_end_recording(source);
	return result;
}

static int run_once(struct source *source)
{
	void *device = NULL;
	int result = source->driver->open(source, source->config->settings, &device);

	if (result < 0) {
		report_end(source, result);
		return result;
	}
	set_open(source, true, device);
	result = read_until_end(source, device);

	/* Before closing, which can take long on a device that is gone. */
	report_end(source, result);
	set_open(source, false, NULL);
	source_serve_command(source);
	source->driver->close(device);
	return result;
}

static void *run_thread(void *data)
{
	struct source *source = data;
	int64_t back_off_ns = FIRST_BACK_OFF_NS;

	while (begin_run(source)) {
		int64_t began_ns = monotonic_ns();

		if (run_once(source) == SOURCE_END && !is_cancelled(source))
			break;
		if (monotonic_ns() - began_ns > 10 * LAST_BACK_OFF_NS)
			back_off_ns = FIRST_BACK_OFF_NS;
		if (begin_run(source))
			source_sleep_until(source, monotonic_ns() + back_off_ns);
		if (back_off_ns < LAST_BACK_OFF_NS)
			back_off_ns *= 2;
	}
	unref(source);
	return NULL;
}

void source_run(struct source *source)
{
	if (source->has_thread)
		return;
	source->references++;

	int result = thread_start(&source->thread, source->config->name, run_thread, source);

	source->has_thread = result == 0;
	if (result == 0)
		return;
	source->references--;

	HOLD(&source->lock);
	source_set_failed(source, "cannot start a thread: raise the limit on tasks");
}

void source_stop(struct source *source)
{
	HOLD(&source->lock);

	source->stopping = true;
	source->listeners = NULL;
	source->group = NULL;
	source_cancel(source);
}

bool source_free(struct source *source, int64_t deadline_ns)
{
	bool has_ended = !source->has_thread || thread_join_by(source->thread, deadline_ns);

	unref(source);
	return has_ended;
}

int source_fail(struct source *source, int error, const char *format, ...)
{
	char message[sizeof(source->failure)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	memcpy(source->failure, message, sizeof(message));
	return error;
}

int source_stop_fd(struct source *source)
{
	return source->stop_fd;
}

bool source_sleep_until(struct source *source, int64_t deadline_ns)
{
	struct pollfd stop = { source->stop_fd, POLLIN };
	int ready;

	do {
		int64_t left_ns = deadline_ns - monotonic_ns();
		struct timespec timeout = timespec_from_ns(left_ns > 0 ? left_ns : 0);

		ready = ppoll(&stop, 1, &timeout, NULL);
	} while (ready < 0 && errno == EINTR);
	return ready == 0;
}

const struct source_config *source_get_config(struct source *source)
{
	return source->config;
}
