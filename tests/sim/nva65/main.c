/* nva65sim INTERFACE NODE SERIAL FIFO: a simulated NVA65. docs/nva65.md lists its commands. */
#include <fcntl.h>
#include <linux/can/error.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "sensor.h"

#define TICK_MS 50

static struct sim_sensor sensor;
static int bus = -1;
static bool is_on;
static unsigned int lost_every; /* nth frame that it sends */

static int64_t clock_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void send_frame(const struct can_frame *frame)
{
	static unsigned int count;

	if (lost_every > 0 && ++count % lost_every == 0)
		return;
	if (write(bus, frame, sizeof(*frame)) < 0)
		perror("nva65sim: a frame was not sent");
}

static void print_report(void)
{
	printf("{\"node\":%u,\"state\":%u,\"saves\":%u,\"writes\":%u,\"relays\":[", sensor.id,
	       sensor.state, sensor.saves, sensor.writes);
	for (unsigned int relay = 1; relay <= 4; relay++)
		printf("%s%d", relay > 1 ? "," : "", sim_relay_is_active(&sensor, relay));
	printf("],\"objects\":{");
	for (size_t i = 0; i < sensor.object_count; i++)
		printf("%s\"%04x.%u\":%u", i > 0 ? "," : "", sensor.objects[i].index,
		       sensor.objects[i].subindex, sensor.objects[i].value);
	puts("}}");
	fflush(stdout);
}

static void switch_on(void)
{
	is_on = true;
	sim_power_on(&sensor);
}

static void shock(double g)
{
	sensor.axes[0].offset += g;
	for (int i = 0; i < 10; i++)
		sim_pass_millisecond(&sensor);
	sensor.axes[0].offset -= g;
}

static bool poke(const double numbers[3])
{
	struct sim_object *object =
		sim_find(&sensor, (unsigned int)numbers[0], (unsigned int)numbers[1]);

	if (object)
		object->value = (uint32_t)numbers[2];
	return object;
}

static bool run_command(const char *word, const double numbers[3])
{
	if (strcmp(word, "x") == 0 || strcmp(word, "y") == 0)
		sensor.axes[*word - 'x'] = (struct sim_axis){ numbers[0], numbers[1], numbers[2] };
	else if (strcmp(word, "shock") == 0)
		shock(numbers[0]);
	else if (strcmp(word, "off") == 0)
		is_on = false;
	else if (strcmp(word, "on") == 0)
		switch_on();
	else if (strcmp(word, "lose") == 0)
		lost_every = (unsigned int)numbers[0];
	else if (strcmp(word, "state") == 0)
		sensor.state = (uint8_t)numbers[0];
	else if (strcmp(word, "fault") == 0)
		sim_fail(&sensor, (uint8_t)numbers[0]);
	else if (strcmp(word, "emergency") == 0)
		sim_report_bus_error(&sensor, (uint16_t)numbers[0]);
	else if (strcmp(word, "bus-off") == 0)
		send_frame(&(struct can_frame){ CAN_ERR_FLAG | CAN_ERR_BUSOFF, { CAN_ERR_DLC } });
	else if (strcmp(word, "poke") == 0)
		return poke(numbers);
	else if (strcmp(word, "report") == 0)
		print_report();
	else
		return false;
	return true;
}

static void take_commands(int fifo)
{
	char text[4096] = "";
	char *rest = NULL;

	if (read(fifo, text, sizeof(text) - 1) <= 0)
		return;
	for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
		const char *word = strsep(&line, " ");
		double numbers[3] = {};

		for (size_t i = 0; line && i < 3; i++)
			numbers[i] = strtod(line, &line);
		if (!run_command(word, numbers)) {
			fprintf(stderr, "nva65sim: cannot do \"%s\"\n", word);
			exit(EXIT_FAILURE);
		}
	}
}

static void serve(int fifo)
{
	struct pollfd watched[] = { { bus, POLLIN }, { fifo, POLLIN } };
	int64_t done_ms = clock_ms();
	struct can_frame frame;

	while (poll(watched, 2, TICK_MS) >= 0) {
		for (int64_t now_ms = clock_ms(); done_ms < now_ms; done_ms++) {
			if (is_on)
				sim_pass_millisecond(&sensor);
		}
		if (watched[1].revents)
			take_commands(fifo);
		if (watched[0].revents && read(bus, &frame, sizeof(frame)) > 0 && is_on)
			sim_receive(&sensor, &frame);
	}
}

int main(int argc, char **argv)
{
	if (argc != 5) {
		fputs("usage: nva65sim INTERFACE NODE SERIAL FIFO\n", stderr);
		return 2;
	}

	struct sockaddr_can address = { AF_CAN, (int)if_nametoindex(argv[1]) };
	int fifo = open(argv[4], O_RDWR);

	if (fifo >= 0 && address.can_ifindex > 0)
		bus = socket(AF_CAN, SOCK_RAW, CAN_RAW);
	if (bus >= 0 && bind(bus, (struct sockaddr *)&address, sizeof(address)) == 0) {
		sensor.send = send_frame;
		sim_manufacture(&sensor, (uint8_t)strtoul(argv[2], NULL, 0),
				(uint32_t)strtoul(argv[3], NULL, 0));
		switch_on();
		serve(fifo);
	}
	perror("nva65sim");
	return EXIT_FAILURE;
}
