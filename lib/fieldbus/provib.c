#include "fieldbus/provib.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define FIRST_START 0x25
#define SECOND_START 0x76
#define END 0x65
#define EXTENDED 0x80
#define ALARM 0x3c

#define THRESHOLD_STEPS 128
#define CELSIUS_AT_ZERO 25
#define MIN_CELSIUS (-40)
#define MAX_CELSIUS 85

const struct provib_access provib_parameters[PROVIB_PARAMETER_COUNT] = {
	[PROVIB_FULL_SCALE] = { PROVIB_GET_FULL_SCALE, 3, PROVIB_SET_FULL_SCALE },
	[PROVIB_THRESHOLD] = { PROVIB_GET_THRESHOLD, PROVIB_MAX_LEVEL, PROVIB_SET_THRESHOLD },
	[PROVIB_DURATION] = { PROVIB_GET_DURATION, PROVIB_MAX_LEVEL, PROVIB_SET_DURATION },
	[PROVIB_INTERRUPT] = { PROVIB_GET_INTERRUPT, 3,
			       .set_by_code = { PROVIB_INTERRUPT_OFF, PROVIB_INTERRUPT_BUS,
						PROVIB_INTERRUPT_OUTPUT, PROVIB_INTERRUPT_BOTH } },
	[PROVIB_OUTPUT] = { PROVIB_GET_OUTPUT, 5,
			    .set_by_code = { PROVIB_OUTPUT_OFF, PROVIB_OUTPUT_0_5_V,
					     PROVIB_OUTPUT_0_10_V, PROVIB_OUTPUT_4_20_MA,
					     PROVIB_OUTPUT_0_20_MA, PROVIB_OUTPUT_0_24_MA } },
	[PROVIB_OUTPUT_AXIS] = { PROVIB_GET_OUTPUT_AXIS, 2,
				 .set_by_code = { PROVIB_OUTPUT_X, PROVIB_OUTPUT_Y,
						  PROVIB_OUTPUT_Z } },
	[PROVIB_BEHAVIOUR] = { PROVIB_GET_BEHAVIOUR, 2,
			       .set_by_code = { PROVIB_BEHAVIOUR_NORMAL, PROVIB_BEHAVIOUR_TOGGLE,
						PROVIB_BEHAVIOUR_IMPULSE } },
};

size_t provib_short_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command)
{
	const uint8_t bytes[] = { FIRST_START, SECOND_START, (uint8_t)node, command, END };

	memcpy(packet, bytes, sizeof(bytes));
	return sizeof(bytes);
}

size_t provib_extended_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command,
			      uint16_t data)
{
	size_t size = provib_short_packet(packet, node | EXTENDED, command) - 1;
	unsigned int sum = 0;

	packet[size++] = (uint8_t)(data >> 8);
	packet[size++] = (uint8_t)data;
	for (size_t i = 0; i < size; i++)
		sum += packet[i];
	packet[size++] = (uint8_t)sum;
	packet[size++] = END;
	return size;
}

size_t provib_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command,
		     uint16_t data)
{
	switch (command) {
	case PROVIB_SET_NODE:
	case PROVIB_SET_THRESHOLD:
	case PROVIB_SET_DURATION:
	case PROVIB_SET_FULL_SCALE:
		return provib_extended_packet(packet, node, command, data);
	default:
		return provib_short_packet(packet, node, command);
	}
}

size_t provib_data_size(uint8_t command)
{
	switch (command) {
	case PROVIB_GET_POSITIVE_PEAKS:
	case PROVIB_GET_NEGATIVE_PEAKS:
	case PROVIB_GET_MEANS:
	case PROVIB_GET_VALUES:
		return PROVIB_MAX_DATA;
	case PROVIB_GET_X:
	case PROVIB_GET_Y:
	case PROVIB_GET_Z:
		return 2;
	case PROVIB_GET_MODEL:
	case PROVIB_GET_REVISION:
	case PROVIB_GET_TEMPERATURE:
		return 1;
	default:
		for (size_t i = 0; i < PROVIB_PARAMETER_COUNT; i++)
			if (provib_parameters[i].get == command)
				return 1;
		return 0;
	}
}

static bool is_alarm_at(const uint8_t *bytes, size_t size, size_t at)
{
	return size - at >= PROVIB_ALARM_BYTES && bytes[at] == PROVIB_ACK &&
	       bytes[at + 1] <= PROVIB_MAX_NODE && bytes[at + 2] == ALARM;
}

/* Returns how many bytes are left, of which `rest` gets the first `room`. */
static size_t strip_alarms(const uint8_t *bytes, size_t size, uint8_t *rest, size_t room,
			   struct provib_alarms *alarms)
{
	size_t left = 0;

	for (size_t at = 0; at < size;) {
		if (is_alarm_at(bytes, size, at)) {
			if (alarms)
				alarms->count[bytes[at + 1]]++;
			at += PROVIB_ALARM_BYTES;
			continue;
		}
		if (left < room)
			rest[left] = bytes[at];
		left++;
		at++;
	}
	return left;
}

size_t provib_parse_unasked(const uint8_t *bytes, size_t size, struct provib_alarms *alarms)
{
	size_t left = strip_alarms(bytes, size, NULL, 0, alarms);

	if (alarms && left > 0)
		alarms->doubts++;
	return left;
}

static bool has_head(const uint8_t *reply, size_t head, uint8_t command)
{
	return reply[0] == PROVIB_ACK && (head == 1 || reply[1] == command);
}

/*
 * Data can look like an alarm packet. So a reply of the right length is taken as it is, and a
 * longer one only if taking out all that looks like one leaves the right length.
 */
int provib_parse_reply(uint8_t command, enum provib_reply_form form, const uint8_t *bytes,
		       size_t size, uint8_t data[PROVIB_MAX_DATA], struct provib_alarms *alarms)
{
	/* Node 64's alarm and then a byte, or a byte and then node 60's. */
	static const uint8_t either_alarm[] = { PROVIB_ACK, PROVIB_ACK, ALARM, ALARM };
	size_t data_size = provib_data_size(command);
	size_t head = data_size == 0 || form == PROVIB_REPLY_COMMAND ? 2 : 1;
	size_t wanted = head + data_size;
	uint8_t reply[2 + PROVIB_MAX_DATA] = {};

	if (size == wanted && has_head(bytes, head, command)) {
		memcpy(data, bytes + head, data_size);
		return 0;
	}

	size_t left = strip_alarms(bytes, size, reply, sizeof(reply), NULL);
	bool is_whole = left == wanted && has_head(reply, head, command) &&
			!memmem(bytes, size, either_alarm, sizeof(either_alarm));

	if (is_whole || left == 0)
		strip_alarms(bytes, size, NULL, 0, alarms);
	else if (alarms && size > wanted)
		alarms->doubts++;
	if (!is_whole)
		return left < wanted ? -EAGAIN : -EBADMSG;
	memcpy(data, reply + head, data_size);
	return 0;
}

double provib_celsius(uint8_t byte)
{
	int celsius = (int8_t)byte + CELSIUS_AT_ZERO;

	return celsius < MIN_CELSIUS || celsius > MAX_CELSIUS ? NAN : (double)celsius;
}

double provib_full_scale_g(unsigned int code)
{
	return 2U << code;
}

unsigned int provib_full_scale_code(double full_scale_g)
{
	return (unsigned int)lround(log2(full_scale_g)) - 1;
}

double provib_threshold_g(unsigned int level, double full_scale_g)
{
	return level * full_scale_g / THRESHOLD_STEPS;
}

unsigned int provib_threshold_level(double threshold_g, double full_scale_g)
{
	return (unsigned int)lround(threshold_g / full_scale_g * THRESHOLD_STEPS);
}

unsigned int provib_duration_level(double duration_s)
{
	return (unsigned int)lround(duration_s / PROVIB_DURATION_STEP_S);
}
