/* The X20BC0087's Modbus addresses, and its watchdog. */
#pragma once

#include "bus.h"

/* Modbus exception codes. */
#define ILLEGAL_FUNCTION 1
#define ILLEGAL_ADDRESS 2
#define ILLEGAL_VALUE 3
#define DEVICE_FAILURE 4
#define DEVICE_BUSY 6

#define AREA_SIZE (2 * BUS_IMAGE_SIZE)

/* In the order of a module's offsets in the module table. */
enum area_kind {
	ANALOG_IN,
	ANALOG_OUT,
	DIGITAL_IN,
	DIGITAL_OUT,
	AREA_COUNT
};

struct area {
	/* In the order of the wire, where each byte lies in the bus's image. NULL for padding. */
	uint8_t *bytes[AREA_SIZE];
	size_t size;
	uint16_t slot_offsets[MAX_SLOTS];
};

struct controller {
	struct bus *bus;
	struct area areas[AREA_COUNT];
	uint32_t register_value; /* from the last register read */

	uint16_t watchdog_ms;
	uint16_t watchdog_mode;
	int64_t fed_ns; /* 0 before the first request */
	bool expired;
};

void controller_initialise(struct controller *controller, struct bus *bus);
bool controller_is_input(unsigned address);

/* Both return 0 or an exception code. */
int controller_read(struct controller *controller, unsigned address, uint16_t *ret);
int controller_write(struct controller *controller, unsigned address, const uint16_t *words,
		     size_t count);

void controller_feed_watchdog(struct controller *controller);
void controller_check_watchdog(struct controller *controller);
void controller_expire_watchdog(struct controller *controller);

/* Lays the modules' registers out in the four areas. */
void areas_lay_out(struct area areas[AREA_COUNT], struct bus *bus);
uint16_t area_read(const struct area *area, size_t word);
void area_write(const struct area *area, size_t word, uint16_t value);
