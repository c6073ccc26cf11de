#include "serial/provib_link.h"

#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "serial/serial.h"

#define TRIES 3
#define MAX_READINGS 5
#define HEARD_BYTES 768
#define LONGEST_CLEARING_NS (200 * NS_PER_MS)

/* The slowest stream has 720 bytes in this time. */
#define LISTEN_NS (300 * NS_PER_MS)
#define STREAM_BYTES 96

struct heard {
	uint8_t bytes[HEARD_BYTES];
	size_t size;
};

/* 1 if more came, and 0 at the deadline or when there is no more room. */
static int hear(const struct provib_link *link, struct heard *heard, int64_t deadline_ns)
{
	if (heard->size == HEARD_BYTES)
		return 0;

	ssize_t size = serial_read(link->fd, link->stop_fd, heard->bytes + heard->size,
				   HEARD_BYTES - heard->size, deadline_ns);

	if (size <= 0)
		return (int)size;
	heard->size += (size_t)size;
	return 1;
}

/* Alarm packets may have come since the last reply, or a reply that was given up on. */
static int clear_bus(struct provib_link *link)
{
	int64_t deadline_ns = monotonic_ns() + LONGEST_CLEARING_NS;
	struct heard heard = {};
	int result = hear(link, &heard, 0);

	while (result > 0 && monotonic_ns() < deadline_ns) {
		if (heard.size == HEARD_BYTES) {
			provib_parse_unasked(heard.bytes, heard.size, link->alarms);
			heard.size = 0;
		}
		result = hear(link, &heard, monotonic_ns() + PROVIB_QUIET_NS);
	}
	provib_parse_unasked(heard.bytes, heard.size, link->alarms);
	return result < 0 ? result : 0;
}

int provib_send(struct provib_link *link, uint8_t command, uint16_t value)
{
	uint8_t packet[PROVIB_MAX_PACKET];
	size_t size = provib_packet(packet, link->node, command, value);
	int error = clear_bus(link);

	return error < 0 ? error : serial_write(link->fd, packet, size);
}

size_t provib_drop_own_echo(const struct provib_link *link, uint8_t command, uint16_t value,
			    uint8_t *bytes, size_t size)
{
	uint8_t packet[PROVIB_MAX_PACKET];
	size_t sent = provib_packet(packet, link->node, command, value);

	if (size < sent || memcmp(bytes, packet, sent) != 0)
		return size;
	memmove(bytes, bytes + sent, size - sent);
	return size - sent;
}

/* Only the silence after a reply shows that it has no byte too many. */
static int hear_reply(struct provib_link *link, uint8_t command, uint16_t value,
		      struct heard *heard)
{
	int64_t deadline_ns = monotonic_ns() + link->timeout_ns;
	uint8_t data[PROVIB_MAX_DATA];
	int result = hear(link, heard, deadline_ns);

	while (result > 0 && monotonic_ns() < deadline_ns + 2 * PROVIB_QUIET_NS) {
		heard->size = provib_drop_own_echo(link, command, value, heard->bytes, heard->size);

		int error = provib_parse_reply(command, link->form, heard->bytes, heard->size, data,
					       NULL);

		result = hear(link, heard,
			      error == -EAGAIN ? deadline_ns : monotonic_ns() + PROVIB_QUIET_NS);
	}
	return result < 0 ? result : 0;
}

int provib_ask_once(struct provib_link *link, uint8_t command, uint16_t value,
		    uint8_t data[PROVIB_MAX_DATA])
{
	uint8_t unwanted[PROVIB_MAX_DATA];
	struct heard heard = {};
	int error = provib_send(link, command, value);

	if (error == 0)
		error = hear_reply(link, command, value, &heard);
	if (error < 0)
		return error;
	error = provib_parse_reply(command, link->form, heard.bytes, heard.size,
				   data ? data : unwanted, link->alarms);
	if (error == 0)
		return 0;
	return provib_parse_unasked(heard.bytes, heard.size, NULL) == 0 ? -ETIMEDOUT : -EBADMSG;
}

int provib_ask(struct provib_link *link, uint8_t command, uint16_t value,
	       uint8_t data[PROVIB_MAX_DATA])
{
	int error = -ETIMEDOUT;

	for (int i = 0; i < TRIES && provib_is_line_error(error); i++)
		error = provib_ask_once(link, command, value, data);
	return error;
}

/* The code of a full scale is never that of the command which asks for it. */
int provib_greet(struct provib_link *link)
{
	int error = provib_ask(link, PROVIB_ECHO, 0, NULL);

	if (error < 0)
		return error;
	for (int i = 0; i < 2 * TRIES; i++) {
		uint8_t data[PROVIB_MAX_DATA] = {};

		link->form = i % 2 == 0 ? PROVIB_REPLY_PLAIN : PROVIB_REPLY_COMMAND;
		error = provib_ask_once(link, PROVIB_GET_FULL_SCALE, 0, data);
		if (error == 0 && data[0] > provib_parameters[PROVIB_FULL_SCALE].max)
			error = -EBADMSG;
		if (!provib_is_line_error(error))
			break;
	}
	return error;
}

int provib_get(struct provib_link *link, enum provib_parameter parameter)
{
	const struct provib_access *access = &provib_parameters[parameter];
	int previous = -1;

	for (int i = 0; i < MAX_READINGS; i++) {
		uint8_t data[PROVIB_MAX_DATA] = {};
		int error = provib_ask(link, access->get, 0, data);

		if (error < 0)
			return error;
		if (data[0] == previous && data[0] <= access->max)
			return previous;
		previous = data[0];
	}
	return -EBADMSG;
}

int provib_set(struct provib_link *link, enum provib_parameter parameter, unsigned int code)
{
	const struct provib_access *access = &provib_parameters[parameter];

	if (code > access->max)
		return -ERANGE;

	uint8_t command = access->set ? access->set : access->set_by_code[code];
	int result = provib_ask(link, command, (uint16_t)code, NULL);

	if (result == 0)
		result = provib_get(link, parameter);
	if (result < 0)
		return result;
	return result == (int)code ? 0 : -ERANGE;
}

static int listen_for_a_moment(struct provib_link *link, struct heard *heard)
{
	int64_t deadline_ns = monotonic_ns() + LISTEN_NS;
	int result = 1;

	while (result > 0)
		result = hear(link, heard, deadline_ns);
	return result;
}

int provib_hears_stream(struct provib_link *link)
{
	struct heard heard = {};
	int error = listen_for_a_moment(link, &heard);

	if (error < 0)
		return error;
	return provib_parse_unasked(heard.bytes, heard.size, link->alarms) >= STREAM_BYTES;
}

static const char *unasked_traffic(struct provib_link *link)
{
	struct heard heard = {};

	if (listen_for_a_moment(link, &heard) < 0 || heard.size < STREAM_BYTES)
		return NULL;
	if (provib_parse_unasked(heard.bytes, heard.size, link->alarms) < heard.size / 2)
		return "alarm packets flood the bus: a sensor's shock threshold is too low";
	return "the bus is never silent: a sensor in continuous mode takes no commands until it is "
	       "switched off and on";
}

void provib_explain(struct provib_link *link, int error, char *text, size_t size)
{
	const char *traffic = provib_is_line_error(error) ? unasked_traffic(link) : NULL;

	if (traffic)
		snprintf(text, size, "%s", traffic);
	else if (error == -ETIMEDOUT)
		snprintf(text, size,
			 "node %u does not answer: check its supply and cable; `vibmonctl provib "
			 "scan` finds its address and baud rate",
			 link->node);
	else if (error == -EBADMSG)
		snprintf(text, size,
			 "the replies of node %u are damaged: check the baud rate, the cable, and "
			 "that no two sensors have this address",
			 link->node);
	else if (error == -ERANGE)
		snprintf(text, size, "node %u did not take a setting", link->node);
	else
		snprintf(text, size, "%s", serial_strerror(error));
}
