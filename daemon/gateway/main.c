#include <signal.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "follower.h"
#include "http/server.h"
#include "log.h"
#include "trends/trends.h"
#include "json/value.h"

static void follow(struct follower *follower, const sigset_t *stop_signals)
{
	const struct timespec at_once = {};
	int64_t next_sign_of_life_ns = 0;

	sd_notify(0, "READY=1");
	while (sigtimedwait(stop_signals, NULL, &at_once) < 0) {
		follower_step(follower);
		if (monotonic_ns() >= next_sign_of_life_ns) {
			next_sign_of_life_ns = monotonic_ns() + NS_PER_S;
			sd_notify(0, "WATCHDOG=1");
		}
	}
	sd_notify(0, "STOPPING=1");

	/* For the frames that came with the signal. */
	follower_step(follower);
}

static int run(const struct options *options, const struct settings *settings)
{
	struct sinks sinks = {};
	struct server *server = NULL;
	struct follower follower;
	sigset_t stop_signals;

	sigemptyset(&stop_signals);
	sigaddset(&stop_signals, SIGTERM);
	sigaddset(&stop_signals, SIGINT);
	sigaddset(&stop_signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &stop_signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	follower_init(&follower, options->instance, &sinks);

	int result = sinks_open(&sinks, options, settings);

	if (result == 0)
		result = server_start(options, settings, trends_store(&sinks), &server);
	if (result == 0)
		follow(&follower, &stop_signals);
	server_stop(server);
	sinks_close(&sinks);
	follower_clear(&follower);
	return result;
}

int main(int argc, char **argv)
{
	CLEANUP(settings_clear) struct settings settings = {};
	struct options options;

	json_on_no_memory(out_of_memory);
	options_parse(&options, argc, argv);
	if (settings_load(&settings, options.config_path) < 0)
		return EXIT_FAILURE;
	if (options.only_check) {
		if (options.config_path)
			printf("%s is valid\n", options.config_path);
		else
			puts("there is no configuration file, so the defaults apply");
		return EXIT_SUCCESS;
	}
	return run(&options, &settings) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
