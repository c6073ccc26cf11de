/* x20sim: one thread that runs the bus by the clock, and serves the link and the console between.
 */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>

#include "base/clock.h"
#include "console.h"

#define EXIT_USAGE 2

/* A bus that has fallen behind still lets the link and the console have their turn. */
#define MAX_CYCLES_A_TURN 250

enum {
	WATCH_SIGNALS,
	WATCH_CONSOLE,
	WATCH_LISTENER,
	WATCH_CLIENTS
};

struct simulator {
	struct link *link;
	struct console console;
	int signals;
	int64_t origin_ns;
};

static double paced_cycle_ns(const struct options *options)
{
	return options->cycle_us * 1000 / options->pace;
}

/* When the cycles that have run, and that many more, are due. */
static int64_t due_ns(const struct simulator *simulator, uint64_t more)
{
	const struct bus *bus = simulator->link->bus;
	uint64_t cycles = bus->cycle_count - simulator->console.unpaced_cycles + more;

	return simulator->origin_ns + (int64_t)((double)cycles * paced_cycle_ns(bus->options));
}

static void run_due_cycles(struct simulator *simulator)
{
	struct link *link = simulator->link;
	const struct options *options = link->bus->options;
	uint64_t step = link->type->step_size(link);
	uint64_t limit = options->lock_step ? step : MAX(step, MAX_CYCLES_A_TURN);
	int64_t now_ns = monotonic_ns();
	uint64_t cycles = 0;

	while (step > 0 && cycles + step <= limit && due_ns(simulator, cycles + step) <= now_ns)
		cycles += step;
	if (cycles > 0)
		link_run(link, cycles);
}

static void wait_for_work(struct simulator *simulator, struct pollfd *watched, size_t count)
{
	struct link *link = simulator->link;
	uint64_t step = link->type->step_size(link);
	struct timespec timeout =
		timespec_from_ns(MAX(0, due_ns(simulator, step) - monotonic_ns()));

	ppoll(watched, count, step > 0 ? &timeout : NULL, NULL);
	/* The time that a bus stands still for want of a client is not made up. */
	if (step == 0 && !link_has_client(link))
		simulator->origin_ns += monotonic_ns() - due_ns(simulator, 0);
}

static void serve_once(struct simulator *simulator)
{
	struct link *link = simulator->link;
	struct pollfd watched[WATCH_CLIENTS + LINK_MAX_CLIENTS] = {
		[WATCH_SIGNALS] = { simulator->signals, POLLIN },
		[WATCH_CONSOLE] = { simulator->console.ended ? -1 : STDIN_FILENO, POLLIN },
		[WATCH_LISTENER] = { link->listener, POLLIN },
	};
	size_t count = link->state == LINK_HUNG ? WATCH_LISTENER : ARRAY_SIZE(watched);

	for (size_t i = 0; i < LINK_MAX_CLIENTS; i++)
		watched[WATCH_CLIENTS + i] = link->clients[i];
	wait_for_work(simulator, watched, count);

	for (size_t i = 0; i < LINK_MAX_CLIENTS; i++)
		if (watched[WATCH_CLIENTS + i].revents && link->type->serve(link, i) < 0)
			link_drop(link, i);
	if (watched[WATCH_LISTENER].revents)
		link_accept(link);
	if (watched[WATCH_CONSOLE].revents)
		console_read(&simulator->console);
	if (watched[WATCH_SIGNALS].revents)
		simulator->console.quit = true;
}

static int catch_signals(void)
{
	sigset_t set;

	/* In a shell's background, reading the terminal then fails instead of stopping the bus. */
	signal(SIGTTIN, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigprocmask(SIG_BLOCK, &set, NULL);
	return signalfd(-1, &set, SFD_CLOEXEC);
}

static int simulate(struct bus *bus)
{
	CLEANUP(close_descriptor) int signals = catch_signals();
	struct simulator simulator = { .signals = signals, .origin_ns = monotonic_ns() };
	int r = signals < 0 ? fail("cannot catch signals: %m") : link_new(bus, &simulator.link);

	if (r < 0 || !simulator.link)
		return EXIT_FAILURE;
	simulator.console.link = simulator.link;
	while (!simulator.console.quit) {
		serve_once(&simulator);
		run_due_cycles(&simulator);
	}
	link_free(simulator.link);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	static struct options options;
	static struct bus bus;
	int first_module = options_parse(&options, argc, argv);
	int status = EXIT_USAGE;

	if (options.help) {
		fputs(usage, stdout);
		return EXIT_SUCCESS;
	}
	setlinebuf(stdout);
	if (first_module >= 0 && bus_fill(&bus, &options, argv + first_module) == 0)
		status = simulate(&bus);
	if (status != EXIT_SUCCESS)
		fprintf(stderr, "x20sim: %s\n", failure_text());
	bus_release(&bus);
	return status;
}
