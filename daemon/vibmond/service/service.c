#include "service/service.h"

#include <inttypes.h>
#include <signal.h>
#include <sys/resource.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "control/server.h"
#include "folder.h"
#include "segment/command_socket.h"
#include "service/load.h"
#include "service/tuning.h"

#define TICK_US 100000
#define TICK_ACCURACY_US 1000
#define NS_PER_US 1000

struct service {
	const struct options *options;
	int instance_lock;
	int state_lock;
	sd_event *event;
	struct server *server;
	struct monitor monitor;

	uint64_t watchdog_us; /* 0 without one */
	int64_t fed_ns;
	char status_line[VIBMON_TEXT_SIZE];
};

/* A thread that hangs on a disk may outlive the service, and still look at these. */
static char socket_path[PATH_MAX];
static char capture_folder[PATH_MAX];
static struct places places;

static void name_places(const struct options *options)
{
	snprintf(socket_path, PATH_MAX, "%s/%s.sock", options->runtime_folder, options->instance);
	snprintf(capture_folder, PATH_MAX, "%s/captures", options->state_folder);
	places = (struct places){ options->instance, socket_path, options->state_folder,
				  capture_folder };
}

static void tell_status(struct service *service)
{
	const struct monitor *monitor = &service->monitor;
	const struct config *config = setup_config(&monitor->setup);
	char line[sizeof(service->status_line)];

	snprintf(line, sizeof(line), "%zu of %zu sources running, %zu channels%s",
		 monitor_running_sources(monitor), config->source_count, config->channel_count,
		 warnings_stand(&monitor->warnings) ? "; vibmonctl status shows a warning" : "");
	if (strcmp(line, service->status_line) == 0)
		return;
	memcpy(service->status_line, line, sizeof(line));
	sd_notifyf(0, "STATUS=%s", line);
}

static void feed_watchdog(struct service *service)
{
	int64_t now_ns = monotonic_ns();
	int64_t period_ns = (int64_t)service->watchdog_us * NS_PER_US / 4;

	if (period_ns == 0 || now_ns - service->fed_ns < period_ns)
		return;
	if (!monitor_progresses(&service->monitor))
		return;
	service->fed_ns = now_ns;
	sd_notify(0, "WATCHDOG=1");
}

static int on_tick(sd_event_source *timer, uint64_t due_us, void *userdata)
{
	struct service *service = userdata;

	(void)due_us;
	monitor_tick(&service->monitor);
	tell_status(service);
	feed_watchdog(service);
	sd_event_source_set_time_relative(timer, TICK_US);
	return sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

static int on_alarm(sd_event_source *watch, int fd, uint32_t events, void *monitor)
{
	(void)watch;
	(void)fd;
	(void)events;
	monitor_attend_alarms(monitor);
	return 0;
}

static int refuse_empty(const char *path, char error[MONITOR_ERROR_SIZE])
{
	snprintf(error, MONITOR_ERROR_SIZE,
		 "%s has no sources; to measure nothing, stop the service", path);
	return -EINVAL;
}

static int reload(struct service *service, char error[MONITOR_ERROR_SIZE])
{
	struct config *config = NULL;
	int result = load_config(service->options->config_path, &config, error);

	if (result < 0)
		return result;

	/* An editor or a copy that was cut short leaves such a file. */
	if (config->source_count == 0 && setup_config(&service->monitor.setup)->source_count > 0)
		result = refuse_empty(service->options->config_path, error);
	else
		result = monitor_apply(&service->monitor, config, error);
	if (result == 0)
		tuning_apply(config, &service->monitor.warnings);
	config_unref(config);
	return result;
}

static int on_hangup(sd_event_source *watch, const struct signalfd_siginfo *signal, void *userdata)
{
	struct service *service = userdata;
	struct warnings *warnings = &service->monitor.warnings;
	char error[MONITOR_ERROR_SIZE];

	(void)watch;
	(void)signal;
	sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, monotonic_ns() / NS_PER_US);
	if (reload(service, error) < 0) {
		warning_set(warnings, WARNING_RELOAD,
			    "the reload failed, and the old configuration still runs: %s", error);
	} else {
		warning_clear(warnings, WARNING_RELOAD);
		log_line(LOG_INFO, "reloaded %s", service->options->config_path);
	}
	monitor_tick(&service->monitor);
	sd_notify(0, "READY=1");
	return 0;
}

static int make_loop(struct service *service)
{
	int result = sd_event_new(&service->event);

	if (result >= 0)
		result = sd_event_add_signal(service->event, NULL, SIGTERM, NULL, NULL);
	if (result >= 0)
		result = sd_event_add_signal(service->event, NULL, SIGINT, NULL, NULL);
	if (result >= 0)
		result = sd_event_add_signal(service->event, NULL, SIGHUP, on_hangup, service);
	if (result >= 0)
		result = sd_event_add_time(service->event, NULL, CLOCK_MONOTONIC, 0,
					   TICK_ACCURACY_US, on_tick, service);
	return result < 0 ? log_error(result, "cannot start: %s", strerror(-result)) : 0;
}

/* Before any thread starts, since they inherit the mask. */
static void prepare_process(void)
{
	struct rlimit descriptors;
	sigset_t handled;

	sigemptyset(&handled);
	sigaddset(&handled, SIGTERM);
	sigaddset(&handled, SIGINT);
	sigaddset(&handled, SIGHUP);
	pthread_sigmask(SIG_BLOCK, &handled, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	/* Each source needs a few, and there may be a thousand. */
	if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
		descriptors.rlim_cur = descriptors.rlim_max;
		setrlimit(RLIMIT_NOFILE, &descriptors);
	}
}

static int claim_instance(struct service *service)
{
	const struct options *options = service->options;
	char error[SEGMENT_ERROR_SIZE];
	int result = service->instance_lock =
		folder_lock(options->runtime_folder, options->instance);

	if (result == -EBUSY)
		return log_error(result,
				 "vibmond is already running as %s. Stop it, or choose another "
				 "--instance",
				 options->instance);
	if (result < 0)
		return log_error(result, "cannot use %s: %s. Choose another --runtime-dir",
				 options->runtime_folder, strerror(-result));
	result = segment_check_name(options->instance, error);
	if (result < 0)
		return log_error(result, "%s", error);

	/* No instance has this name. A disk that cannot be written shows at the first save. */
	service->state_lock = folder_lock(options->state_folder, ".state");
	if (service->state_lock == -EBUSY)
		return log_error(
			-EBUSY, "another vibmond keeps its state in %s. Choose another --state-dir",
			options->state_folder);
	return 0;
}

static int start(struct service *service, struct config *config)
{
	struct monitor *monitor = &service->monitor;
	char error[MONITOR_ERROR_SIZE];
	int result = claim_instance(service);

	if (result < 0)
		return result;
	tuning_apply(config, &monitor->warnings);
	result = make_loop(service);
	if (result == 0)
		result = server_new(service->event, places.socket_path, monitor, &service->server);
	if (result == 0)
		result = monitor_init(monitor, &places);
	if (result < 0)
		return result;
	result = sd_event_add_io(service->event, NULL, alarm_log_fd(monitor->services.alarm_log),
				 EPOLLIN, on_alarm, monitor);
	if (result < 0)
		return log_error(result, "cannot start: %s", strerror(-result));
	result = monitor_apply(monitor, config, error);
	return result < 0 ? log_error(result, "%s", error) : 0;
}

static int serve(struct service *service)
{
	if (sd_watchdog_enabled(0, &service->watchdog_us) <= 0)
		service->watchdog_us = 0;
	log_line(LOG_INFO, "vibmond " VIBMON_VERSION " publishes %s",
		 service->monitor.segment->path);
	sd_notify(0, "READY=1");

	int result = sd_event_loop(service->event);

	sd_notify(0, "STOPPING=1");
	return result < 0 ? log_error(result, "the event loop failed: %s", strerror(-result)) : 0;
}

int service_run(const struct options *options, struct config *config)
{
	struct service service = { options, .instance_lock = -1, .state_lock = -1 };

	prepare_process();
	name_places(options);

	int result = start(&service, config);

	if (result == 0)
		result = serve(&service);
	server_free(service.server);
	sd_event_unref(service.event);
	monitor_release(&service.monitor);
	close_descriptor(&service.state_lock);
	close_descriptor(&service.instance_lock);
	return result;
}
