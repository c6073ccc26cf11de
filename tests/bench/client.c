/* A client of the daemon that VIBMON_INSTANCE names. It prints nanoseconds, a figure to a line. */
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <vibmon.h>

#include "base/clock.h"
#include "base/macros.h"

#define POINT "ch1.rms_raw"
#define ROUNDS 200
#define WAKES 200
#define TIMEOUT_MS 10000

static struct vibmon_point *point;
static struct vibmon_frame *frame;
static int sockets[2];

static void require(bool condition, const char *what)
{
	if (condition)
		return;
	fprintf(stderr, "client: cannot %s\n", what);
	exit(EXIT_FAILURE);
}

static struct vibmon_frame *new_frame(void)
{
	struct vibmon_frame *made;

	require(vibmon_frame_new(vibmon_point_group(point), &made) == 0, "make a frame");
	return made;
}

static void read_value(void)
{
	require(vibmon_point_read(point, NULL) > 0, "read a value");
}

static void read_frame(void)
{
	require(vibmon_frame_read(frame) == 0, "read a frame");
}

static void ask_socket(void)
{
	float value = 0;

	require(write(sockets[0], &value, sizeof(value)) > 0, "ask");
	require(read(sockets[0], &value, sizeof(value)) > 0, "get an answer");
}

static void *answer_socket(void *unused)
{
	float value;

	while (read(sockets[1], &value, sizeof(value)) > 0)
		require(write(sockets[1], &value, sizeof(value)) > 0, "answer");
	return unused;
}

static double least_ns(void (*action)(void), int repeats)
{
	double least = INFINITY;

	for (int round = 0; round < ROUNDS; round++) {
		int64_t start_ns = monotonic_ns();

		for (int i = 0; i < repeats; i++)
			action();
		least = fmin(least, (double)(monotonic_ns() - start_ns) / repeats);
	}
	return least;
}

/* The time of reading a value, of reading a frame, and of a round trip on a Unix socket. */
static void time_reads(void)
{
	pthread_t server;

	require(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, sockets) == 0, "make sockets");
	require(pthread_create(&server, NULL, answer_socket, NULL) == 0, "start a thread");
	printf("%.1f\n", least_ns(read_value, 10000));
	printf("%.1f\n", least_ns(read_frame, 10000));
	printf("%.1f\n", least_ns(ask_socket, 50));
	close(sockets[0]);
	pthread_join(server, NULL);
}

/* For each frame, the monotonic clock at the wake less the frame's signal time. */
static void follow(void)
{
	while (vibmon_frame_next(frame, TIMEOUT_MS) == 0) {
		printf("%" PRId64 "\n", monotonic_ns() - ns_from_s(vibmon_frame_time_s(frame)));
		fflush(stdout);
	}
}

static _Atomic uint64_t spotted_sequence;
static _Atomic int64_t spotted_ns;

static void *spot_frames(void *own_frame)
{
	for (;;) {
		if (vibmon_frame_next(own_frame, 0) < 0)
			continue;
		spotted_ns = monotonic_ns();
		spotted_sequence = vibmon_frame_sequence(own_frame);
	}
	return NULL;
}

/* How much later a thread that waits has each frame than one that spins. */
static void time_wakes(void)
{
	pthread_t spinner;

	require(pthread_create(&spinner, NULL, spot_frames, new_frame()) == 0, "start a thread");
	for (int wakes = 0; wakes < WAKES;) {
		require(vibmon_frame_next(frame, TIMEOUT_MS) == 0, "wait for a frame");

		int64_t now_ns = monotonic_ns();

		/* It says nothing if the spinner was not running, and so came second. */
		if (spotted_sequence == vibmon_frame_sequence(frame)) {
			printf("%" PRId64 "\n", now_ns - spotted_ns);
			wakes++;
		}
	}
}

static void read_for_ever(void)
{
	for (;;)
		vibmon_frame_read(frame);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} modes[] = {
		{ "reads", time_reads },
		{ "follow", follow },
		{ "wakes", time_wakes },
		{ "spin", read_for_ever },
	};
	struct vibmon *client;

	require(vibmon_open(NULL, &client) == 0, "open the segment");
	require(vibmon_point_find(client, POINT, &point) == 0, "find " POINT);
	frame = new_frame();
	for (size_t i = 0; argc == 2 && i < ARRAY_SIZE(modes); i++) {
		if (strcmp(argv[1], modes[i].name) == 0) {
			modes[i].run();
			return EXIT_SUCCESS;
		}
	}
	fprintf(stderr, "usage: client reads|follow|wakes|spin\n");
	return 2;
}
