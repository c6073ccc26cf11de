/*
 * A master for the process-image socket (docs/process-image.md). Write the three functions of
 * process-image-fieldbus.h for your bus, and build:
 *
 *     cc -D_GNU_SOURCE -o adapter process-image-adapter.c your-fieldbus.c
 *
 * It has one thread, which waits only for the bus.
 */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "process-image-fieldbus.h"

#define HEADER_SIZE 4
#define ACCESS_SIZE 12
#define QUEUE_SIZE (1 << 20)
#define MAX_STREAMS 64
#define SILENCE_LIMIT_US 5000000

enum type {
	GREETING = 1,
	CYCLES,
	OUTPUTS,
	READ,
	WRITE,
	RESULT,
	ACKNOWLEDGE
};

struct stream {
	size_t input_offset, output_offset;
	unsigned ack;
	bool was_open;
};

static struct fieldbus_layout layout;
static volatile sig_atomic_t stopping;

static struct {
	int fd;
	uint8_t received[HEADER_SIZE + UINT16_MAX], queue[QUEUE_SIZE];
	size_t received_size, queued;
	uint64_t silent_us;
	uint8_t outputs[FIELDBUS_MAX_IMAGE];
	struct stream streams[MAX_STREAMS];
	size_t stream_count;
	enum type request_type; /* 0 while no request is open */
	uint8_t request[ACCESS_SIZE];
} client;

static uint32_t get(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static void put(uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		client.queue[client.queued++] = (uint8_t)(value >> 8 * i);
}

static void put_bytes(const void *bytes, size_t size)
{
	memcpy(client.queue + client.queued, bytes, size);
	client.queued += size;
}

/* False if the queue has no room for the whole message. */
static bool begin_message(enum type type, size_t length)
{
	if (client.queued + HEADER_SIZE + length > QUEUE_SIZE)
		return false;
	put(type, 2);
	put(length, 2);
	return true;
}

static void greet(void)
{
	begin_message(GREETING, 20U + 14U * layout.module_count + 8U * layout.register_count);
	put_bytes("X2PI", 4);
	put(1, 2); /* version */
	put(1, 2); /* obeys ACKNOWLEDGE */
	put(layout.cycle_us, 4);
	put(layout.input_size, 2);
	put(layout.output_size, 2);
	put(layout.module_count, 2);
	put(layout.register_count, 2);
	for (size_t i = 0; i < layout.module_count; i++) {
		put(layout.modules[i].slot, 2);
		put(layout.modules[i].code, 2);
		put(layout.modules[i].model, 2);
		put(layout.modules[i].input_offset, 2);
		put(layout.modules[i].input_size, 2);
		put(layout.modules[i].output_offset, 2);
		put(layout.modules[i].output_size, 2);
	}
	for (size_t i = 0; i < layout.register_count; i++) {
		put(layout.registers[i].slot, 2);
		put(layout.registers[i].number, 2);
		put(layout.registers[i].is_output, 1);
		put(layout.registers[i].size, 1);
		put(layout.registers[i].offset, 2);
	}
}

/* A cycle that does not fit is left out, and the client sees the numbers jump. */
static void queue_cycle(uint64_t number, const uint8_t *states, const uint8_t *inputs)
{
	if (!begin_message(CYCLES, 10U + layout.module_count + layout.input_size))
		return;
	put(number, 8);
	put(1, 2);
	put_bytes(states, layout.module_count);
	put_bytes(inputs, layout.input_size);
}

static bool take_streams(const uint8_t *fields, size_t length)
{
	size_t count = length < 2 ? 0 : get(fields, 2);
	struct stream streams[MAX_STREAMS];

	if (length < 2 + 4 * count || count > MAX_STREAMS)
		return false;
	for (size_t i = 0; i < count; i++) {
		size_t input = get(fields + 2 + 4 * i, 2);
		size_t output = get(fields + 4 + 4 * i, 2);

		if (input >= layout.input_size || output >= layout.output_size)
			return false;
		streams[i] = (struct stream){ .input_offset = input, .output_offset = output };
		for (size_t old = 0; old < client.stream_count; old++)
			if (client.streams[old].input_offset == input &&
			    client.streams[old].output_offset == output)
				streams[i] = client.streams[old];
	}
	memcpy(client.streams, streams, count * sizeof(*streams));
	client.stream_count = count;
	return true;
}

/* This and the next two return false if the connection has to end. */
static bool take_message(enum type type, const uint8_t *fields, size_t length)
{
	if (type == OUTPUTS) {
		if (length < 8U + layout.output_size)
			return false;
		memcpy(client.outputs, fields + 8, layout.output_size);
	} else if (type == READ || type == WRITE) {
		if (length < ACCESS_SIZE || client.request_type)
			return false;
		client.request_type = type;
		memcpy(client.request, fields, ACCESS_SIZE);
	}
	return type != ACKNOWLEDGE || take_streams(fields, length);
}

static bool receive(void)
{
	const uint8_t *next = client.received;
	ssize_t count = recv(client.fd, client.received + client.received_size,
			     sizeof(client.received) - client.received_size, 0);

	client.silent_us = count > 0 ? 0 : client.silent_us + layout.cycle_us;
	if (count <= 0)
		return count < 0 && errno == EAGAIN && client.silent_us < SILENCE_LIMIT_US;

	client.received_size += (size_t)count;
	while (client.received_size >= HEADER_SIZE) {
		size_t length = get(next + 2, 2);

		if (client.received_size < HEADER_SIZE + length)
			break;
		if (!take_message(get(next, 2), next + HEADER_SIZE, length))
			return false;
		next += HEADER_SIZE + length;
		client.received_size -= HEADER_SIZE + length;
	}
	memmove(client.received, next, client.received_size);
	return true;
}

static bool flush(void)
{
	ssize_t count = send(client.fd, client.queue, client.queued, MSG_NOSIGNAL);

	if (count < 0)
		return errno == EAGAIN;
	client.queued -= (size_t)count;
	memmove(client.queue, client.queue + count, client.queued);
	return true;
}

static void serve_request(void)
{
	uint32_t value = get(client.request + 8, 4);
	int status;

	if (!client.request_type || client.queued + HEADER_SIZE + ACCESS_SIZE > QUEUE_SIZE)
		return;
	status = fieldbus_access(client.request_type == WRITE, (uint16_t)get(client.request + 2, 2),
				 (uint16_t)get(client.request + 4, 2), &value);
	if (status == FIELDBUS_PENDING)
		return;
	begin_message(RESULT, ACCESS_SIZE);
	put_bytes(client.request, 6);
	put((uint64_t)status, 2);
	put(client.request_type == READ && status == 0 ? value : 0, 4);
	client.request_type = 0;
}

/* The three steps under ACKNOWLEDGE. */
static void acknowledge(struct stream *stream, const uint8_t *inputs, uint8_t *outputs)
{
	unsigned in = inputs[stream->input_offset];
	unsigned out = client.outputs[stream->output_offset];
	bool open = out & 0x80;

	if (!open || !stream->was_open)
		stream->ack = out >> 4 & 7;
	if (open && (in & 0x08) && (in & 7) == (stream->ack + 1) % 8)
		stream->ack = in & 7;
	stream->was_open = open;
	outputs[stream->output_offset] = (uint8_t)((out & 0x8f) | stream->ack << 4);
}

static void forget_client(void)
{
	memset(&client, 0, sizeof(client));
	client.fd = -1;
}

static void accept_client(int listener)
{
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0 && client.fd >= 0) {
		close(fd);
	} else if (fd >= 0) {
		client.fd = fd;
		greet();
	}
}

static void run(int listener)
{
	uint8_t states[FIELDBUS_MAX_MODULES], inputs[FIELDBUS_MAX_IMAGE];
	uint8_t outputs[FIELDBUS_MAX_IMAGE] = { 0 };

	forget_client();
	while (!stopping) {
		uint64_t number = fieldbus_exchange(outputs, states, inputs);

		if (client.fd >= 0) {
			serve_request();
			queue_cycle(number, states, inputs);
			if (!flush() || !receive()) {
				close(client.fd);
				forget_client();
			}
		}
		accept_client(listener);
		memcpy(outputs, client.outputs, layout.output_size);
		for (size_t i = 0; i < client.stream_count; i++)
			acknowledge(&client.streams[i], inputs, outputs);
	}
	memset(outputs, 0, sizeof(outputs));
	fieldbus_exchange(outputs, states, inputs);
}

static void stop(int signal_number)
{
	stopping = signal_number;
}

int main(int argc, char **argv)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int listener;

	if (argc < 2 || strlen(argv[1]) >= sizeof(address.sun_path)) {
		fprintf(stderr, "Usage: adapter SOCKET_PATH [ARGUMENT]...\n");
		return 2;
	}
	strcpy(address.sun_path, argv[1]);
	if (!fieldbus_open(argv + 2, &layout))
		return 1;

	signal(SIGINT, stop);
	signal(SIGTERM, stop);
	listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (listener < 0 || bind(listener, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    listen(listener, 4) < 0) {
		perror(argv[1]);
		return 1;
	}
	run(listener);
	unlink(argv[1]);
	return 0;
}
