/* The simulated bus under the example adapter. Its arguments are x20sim's modules. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "link/master.h"
#include "process-image-fieldbus.h"

static struct options options;
static struct bus bus;
static int64_t due_ns;

static void describe(struct fieldbus_layout *layout, const struct slot *slot)
{
	const struct module *module = slot->module;
	uint16_t number = layout->module_count++;

	layout->modules[number] = (struct fieldbus_module){
		.slot = number,
		.code = (uint16_t)module->code,
		.model = (uint16_t)module->model,
		.input_offset = (uint16_t)slot->offset[INPUT],
		.input_size = (uint16_t)module->image_size[INPUT],
		.output_offset = (uint16_t)slot->offset[OUTPUT],
		.output_size = (uint16_t)module->image_size[OUTPUT],
	};
	for (size_t i = 0; i < module->register_count; i++) {
		const struct cyclic_register *place = &module->registers[i];

		layout->registers[layout->register_count++] = (struct fieldbus_register){
			.slot = number,
			.number = (uint16_t)place->number,
			.is_output = place->direction == OUTPUT,
			.size = (uint8_t)place->size,
			.offset = (uint16_t)(slot->offset[place->direction] + place->offset),
		};
	}
}

bool fieldbus_open(char **arguments, struct fieldbus_layout *layout)
{
	options = (struct options){ .socket_path = "", .cycle_us = 400, .round_trip = 5 };
	if (bus_fill(&bus, &options, arguments) < 0) {
		fprintf(stderr, "%s\n", failure_text());
		return false;
	}
	layout->cycle_us = (uint32_t)options.cycle_us;
	layout->input_size = (uint16_t)bus.image_size[INPUT];
	layout->output_size = (uint16_t)bus.image_size[OUTPUT];
	for (size_t i = 0; i < bus.slot_count; i++)
		describe(layout, &bus.slots[i]);
	due_ns = monotonic_ns();
	return true;
}

uint64_t fieldbus_exchange(const uint8_t *outputs, uint8_t *module_states, uint8_t *inputs)
{
	struct timespec due = timespec_from_ns(due_ns += (int64_t)options.cycle_us * 1000);

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	memcpy(bus.image[OUTPUT], outputs, bus.image_size[OUTPUT]);
	bus_cycle(&bus, true);
	for (size_t i = 0; i < bus.slot_count; i++)
		module_states[i] = bus.slots[i].present;
	memcpy(inputs, bus.image[INPUT], bus.image_size[INPUT]);
	return bus.cycle_count;
}

int fieldbus_access(bool write, uint16_t slot, uint16_t number, uint32_t *value)
{
	/* As on a real bus, an access takes some cycles. */
	if (bus.cycle_count % 4 != 0)
		return FIELDBUS_PENDING;
	return master_status(write ? bus_write(&bus, slot, number, *value)
				   : bus_read(&bus, slot, number, value));
}
