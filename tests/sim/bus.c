#include "bus.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

static int add_module(struct bus *bus, const char *name)
{
	int r;

	if (bus->slot_count == MAX_SLOTS)
		return fail("there are only %d slots", MAX_SLOTS);
	r = module_new(name, bus->options, &bus->slots[bus->slot_count].module);
	if (r < 0)
		return r;
	bus->slot_count++;
	return 0;
}

/* The recording is loaded last, since other settings say how to read it. */
static int apply_settings(struct module *module, char **words, size_t count)
{
	const char *path = NULL;

	for (size_t i = 0; i < count; i++) {
		char *value = words[i];
		const char *name = strsep(&value, "=");
		int r = 0;

		if (strcmp(name, "recording") == 0)
			path = value;
		else
			r = module_set(module, name, value);
		if (r < 0)
			return r;
	}
	return path ? module_set(module, "recording", path) : 0;
}

static int start_slot(struct bus *bus, struct slot *slot)
{
	int r = module_start(slot->module);

	if (r < 0)
		return r;
	slot->present = true;
	for (int direction = 0; direction < DIRECTION_COUNT; direction++) {
		slot->offset[direction] = bus->image_size[direction];
		bus->image_size[direction] += slot->module->image_size[direction];
	}
	return 0;
}

int bus_fill(struct bus *bus, const struct options *options, char **words)
{
	bus->options = options;
	if (!*words)
		return fail("name at least one module");

	while (*words) {
		struct slot *slot = &bus->slots[bus->slot_count];
		size_t count = 0;
		int r = add_module(bus, *words++);

		while (words[count] && strchr(words[count], '='))
			count++;
		if (r == 0)
			r = apply_settings(slot->module, words, count);
		if (r == 0)
			r = start_slot(bus, slot);
		if (r < 0)
			return r;
		words += count;
	}
	return 0;
}

void bus_release(struct bus *bus)
{
	while (bus->slot_count > 0)
		module_free(bus->slots[--bus->slot_count].module);
}

static bool gets_through(struct bus *bus)
{
	return bus->cycles_to_lose == 0 && random_uniform(&bus->random) >= bus->lost_share;
}

static void run_slot(struct bus *bus, struct slot *slot, const uint8_t *outputs,
		     const struct moment *now)
{
	struct module *module = slot->module;
	uint8_t *inputs = bus->image[INPUT] + slot->offset[INPUT];

	slot->present = slot->absent_cycles == 0;
	if (!slot->present) {
		slot->absent_cycles--;
		memset(inputs, 0, module->image_size[INPUT]);
		return;
	}
	if (gets_through(bus))
		memcpy(module->image[OUTPUT], outputs + slot->offset[OUTPUT],
		       module->image_size[OUTPUT]);
	module_cycle(module, now);
	if (gets_through(bus))
		memcpy(inputs, module->image[INPUT], module->image_size[INPUT]);
}

void bus_cycle(struct bus *bus, bool has_client)
{
	uint64_t round_trip = (uint64_t)bus->options->round_trip;
	const struct moment now = {
		.time_us = (bus->cycle_count + 1) * (uint64_t)bus->options->cycle_us,
		.cycle_us = (uint32_t)bus->options->cycle_us,
		.has_client = has_client,
	};
	const uint8_t *arriving = bus->outputs_under_way[(bus->cycle_count + 1) % round_trip];

	memcpy(bus->outputs_under_way[bus->cycle_count % round_trip], bus->image[OUTPUT],
	       bus->image_size[OUTPUT]);
	for (size_t i = 0; i < bus->slot_count; i++)
		run_slot(bus, &bus->slots[i], arriving, &now);
	if (bus->cycles_to_lose > 0)
		bus->cycles_to_lose--;
	bus->cycle_count++;
}

uint64_t bus_cycles_in(const struct bus *bus, double seconds)
{
	return (uint64_t)round(seconds * US_PER_S / bus->options->cycle_us);
}

void bus_restart(struct bus *bus, size_t slot, double absent_s)
{
	bus->slots[slot].absent_cycles = MAX(1, bus_cycles_in(bus, absent_s));
	bus->slots[slot].present = false;
	module_power_on(bus->slots[slot].module);
}

bool bus_is_restarting(const struct bus *bus)
{
	for (size_t i = 0; i < bus->slot_count; i++)
		if (!bus->slots[i].present)
			return true;
	return false;
}

static int reach(struct bus *bus, size_t slot)
{
	if (slot >= bus->slot_count)
		return -ENODEV;
	if (bus->busy_answers > 0) {
		bus->busy_answers--;
		return -EBUSY;
	}
	return bus->slots[slot].present ? 0 : -EBUSY;
}

int bus_read(struct bus *bus, size_t slot, unsigned number, uint32_t *ret)
{
	int r = reach(bus, slot);

	return r < 0 ? r : module_read(bus->slots[slot].module, number, ret);
}

int bus_write(struct bus *bus, size_t slot, unsigned number, uint32_t value)
{
	int r = reach(bus, slot);

	return r < 0 ? r : module_write(bus->slots[slot].module, number, value);
}
