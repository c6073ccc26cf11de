/* The X2X bus: modules in slots, and the images on the side of the bus's owner. */
#pragma once

#include "base/random.h"
#include "module/module.h"

#define MAX_SLOTS 16
#define MAX_ROUND_TRIP 16
#define BUS_IMAGE_SIZE ((size_t)MAX_SLOTS * MODULE_IMAGE_SIZE)

struct slot {
	struct module *module;
	size_t offset[DIRECTION_COUNT]; /* in the bus's images */
	bool present;
	uint64_t absent_cycles;
};

struct bus {
	const struct options *options;
	struct slot slots[MAX_SLOTS];
	size_t slot_count;
	uint8_t image[DIRECTION_COUNT][BUS_IMAGE_SIZE];
	size_t image_size[DIRECTION_COUNT];
	uint8_t outputs_under_way[MAX_ROUND_TRIP][BUS_IMAGE_SIZE];
	uint64_t cycle_count;

	uint64_t cycles_to_lose;
	uint64_t busy_answers;
	double lost_share;
	struct random random;
};

/* Fills the slots from words such as "x20cm4810" and "tone=50", which it changes. */
MUST_CHECK int bus_fill(struct bus *bus, const struct options *options, char **words);
void bus_release(struct bus *bus);

void bus_cycle(struct bus *bus, bool has_client);
uint64_t bus_cycles_in(const struct bus *bus, double seconds);

void bus_restart(struct bus *bus, size_t slot, double absent_s);
bool bus_is_restarting(const struct bus *bus);

/* Errors as for a module, and -ENODEV for an empty slot, and -EBUSY. */
MUST_CHECK int bus_read(struct bus *bus, size_t slot, unsigned number, uint32_t *ret);
MUST_CHECK int bus_write(struct bus *bus, size_t slot, unsigned number, uint32_t value);
