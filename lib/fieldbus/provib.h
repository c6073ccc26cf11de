/* The PRO-VIB's commands and replies on RS-485. No I/O, no clock. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

#define PROVIB_MAX_NODE 126
#define PROVIB_AXES 3
#define PROVIB_ACK 0x40
#define PROVIB_MAX_PACKET 8
#define PROVIB_MAX_DATA 6
#define PROVIB_ALARM_BYTES 3

#define PROVIB_MAX_LEVEL 127 /* of the shock threshold and duration */
#define PROVIB_DURATION_STEP_S 0.0025
#define PROVIB_FULL_SCALE_COUNTS 32768 /* assumed: the data sheet gives no scale */

#define PROVIB_SLOW_BAUD 57600  /* PRO-VIB-01 */
#define PROVIB_FAST_BAUD 921600 /* PRO-VIB-02 */

enum provib_command {
	PROVIB_ECHO = 0x28,
	PROVIB_GET_INTERRUPT = 0x30,
	PROVIB_GET_THRESHOLD = 0x31,
	PROVIB_GET_DURATION = 0x32,
	PROVIB_GET_FULL_SCALE = 0x33,
	PROVIB_INTERRUPT_BUS = 0x34,
	PROVIB_INTERRUPT_OFF = 0x35,
	PROVIB_SET_THRESHOLD = 0x36,
	PROVIB_SET_DURATION = 0x37,
	PROVIB_SET_FULL_SCALE = 0x38,
	PROVIB_GET_POSITIVE_PEAKS = 0x39,
	PROVIB_GET_NEGATIVE_PEAKS = 0x3a,
	PROVIB_GET_MEANS = 0x3b,
	PROVIB_INTERRUPT_BOTH = 0x44,
	PROVIB_INTERRUPT_OUTPUT = 0x45,
	PROVIB_BEHAVIOUR_NORMAL = 0x46,
	PROVIB_BEHAVIOUR_TOGGLE = 0x47,
	PROVIB_BEHAVIOUR_IMPULSE = 0x48,
	PROVIB_GET_OUTPUT_AXIS = 0x4a,
	PROVIB_GET_OUTPUT = 0x4b,
	PROVIB_GET_BEHAVIOUR = 0x4c,
	PROVIB_GET_MODEL = 0x4d,
	PROVIB_GET_REVISION = 0x4e,
	PROVIB_CONTINUOUS = 0x50, /* only a power cycle ends it */
	PROVIB_GET_VALUES = 0x51,
	PROVIB_GET_X = 0x52,
	PROVIB_GET_Y = 0x53,
	PROVIB_GET_Z = 0x54,
	PROVIB_BURST = 0x55,
	PROVIB_GET_TEMPERATURE = 0x59,
	PROVIB_SET_NODE = 0x70,
	PROVIB_OUTPUT_0_10_V = 0x80,
	PROVIB_OUTPUT_0_5_V = 0x81,
	PROVIB_OUTPUT_4_20_MA = 0x82,
	PROVIB_OUTPUT_OFF = 0x83,
	PROVIB_OUTPUT_0_20_MA = 0x84,
	PROVIB_OUTPUT_0_24_MA = 0x85,
	PROVIB_OUTPUT_X = 0x90,
	PROVIB_OUTPUT_Y = 0x91,
	PROVIB_OUTPUT_Z = 0x92,
	PROVIB_SAVE = 0xaa,
	PROVIB_RECALL = 0xbb,
	PROVIB_FACTORY_RESET = 0xbc,
};

/* The data sheet's text puts the command after the 0x40 of a reply, and its examples do not. */
enum provib_reply_form {
	PROVIB_REPLY_UNKNOWN,
	PROVIB_REPLY_PLAIN,   /* 0x40, data */
	PROVIB_REPLY_COMMAND, /* 0x40, command, data */
};

/* The alarm packets heard so far. Both counters wrap. */
struct provib_alarms {
	uint32_t count[PROVIB_MAX_NODE + 1];
	uint32_t doubts; /* times that bytes were heard which may have been one */
};

enum provib_parameter {
	PROVIB_FULL_SCALE,
	PROVIB_THRESHOLD,
	PROVIB_DURATION,
	PROVIB_INTERRUPT,
	PROVIB_OUTPUT,
	PROVIB_OUTPUT_AXIS,
	PROVIB_BEHAVIOUR,
	PROVIB_PARAMETER_COUNT,
};

/* The bit of PROVIB_INTERRUPT that puts alarm packets on the bus. */
#define PROVIB_ALARMS_ON_BUS 1

/* A parameter's value is a code from 0 to `max`. */
struct provib_access {
	uint8_t get;
	uint8_t max;
	uint8_t set;            /* takes the code as its data; or else 0, and */
	uint8_t set_by_code[6]; /* each code has a command of its own */
};

extern const struct provib_access provib_parameters[PROVIB_PARAMETER_COUNT];

/* Each returns the packet's size. */
size_t provib_short_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command);
size_t provib_extended_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command,
			      uint16_t data);
/* In the form that the command calls for. */
size_t provib_packet(uint8_t packet[PROVIB_MAX_PACKET], unsigned int node, uint8_t command,
		     uint16_t data);

/* The bytes of data in the reply to a command that starts no stream. */
size_t provib_data_size(uint8_t command);

/*
 * Finds the reply in all that was heard since the command, with alarm packets anywhere in it.
 * -EAGAIN: too little so far. -EBADMSG: damaged, or open to two readings. `alarms` may be NULL;
 * give it only once for the same bytes.
 */
MUST_CHECK int provib_parse_reply(uint8_t command, enum provib_reply_form form,
				  const uint8_t *bytes, size_t size, uint8_t data[PROVIB_MAX_DATA],
				  struct provib_alarms *alarms);

/* For what was heard while no reply was due. Returns how many bytes were not alarm packets. */
size_t provib_parse_unasked(const uint8_t *bytes, size_t size, struct provib_alarms *alarms);

static inline int provib_counts(const uint8_t bytes[2])
{
	return (int16_t)(bytes[0] << 8 | bytes[1]);
}

/* NaN outside the range that the sensor can report. */
double provib_celsius(uint8_t byte);

double provib_full_scale_g(unsigned int code);
unsigned int provib_full_scale_code(double full_scale_g);
double provib_threshold_g(unsigned int level, double full_scale_g);

/* Both give the nearest level, which may be past PROVIB_MAX_LEVEL. */
unsigned int provib_threshold_level(double threshold_g, double full_scale_g);
unsigned int provib_duration_level(double duration_s);
