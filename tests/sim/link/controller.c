#include "link/controller.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/clock.h"

#define WATCHDOG_THRESHOLD 0x1040
#define WATCHDOG_ELAPSED 0x1041
#define WATCHDOG_STATE 0x1042
#define WATCHDOG_MODE 0x1043
#define WATCHDOG_RESET 0x1044
#define MODULE_COUNT 0x1100
#define REGISTER_WRITE 0x1280
#define REGISTER_SELECT 0x1284
#define REGISTER_HIGH_WORD 0x1286
#define REGISTER_LOW_WORD 0x1287
#define MODULE_TABLE 0xA000
#define MODULE_TABLE_ROW 16
#define MODULE_TABLE_END 0xAFCF

#define WATCHDOG_RUNNING 0xC1
#define WATCHDOG_EXPIRED 0xC2
#define MODULE_RUNNING 0x52

static const struct {
	unsigned address, words;
} area_places[AREA_COUNT] = {
	[ANALOG_IN] = { 0x0000, 0x800 },
	[ANALOG_OUT] = { 0x0800, 0x800 },
	[DIGITAL_IN] = { 0x2000, 0x400 },
	[DIGITAL_OUT] = { 0x2400, 0x400 },
};

void controller_initialise(struct controller *controller, struct bus *bus)
{
	controller->bus = bus;
	controller->watchdog_ms = (uint16_t)bus->options->watchdog_ms;
	areas_lay_out(controller->areas, bus);
}

/* Gives AREA_COUNT unless all the words lie in one area. */
static enum area_kind find_area(unsigned address, size_t count)
{
	enum area_kind kind = 0;

	for (; kind < AREA_COUNT; kind++)
		if (address >= area_places[kind].address &&
		    address + count <= area_places[kind].address + area_places[kind].words)
			break;
	return kind;
}

bool controller_is_input(unsigned address)
{
	enum area_kind kind = find_area(address, 1);

	return kind == ANALOG_IN || kind == DIGITAL_IN;
}

static int64_t unfed_ms(const struct controller *controller)
{
	return controller->fed_ns ? (monotonic_ns() - controller->fed_ns) / NS_PER_MS : 0;
}

void controller_feed_watchdog(struct controller *controller)
{
	controller->fed_ns = monotonic_ns();
}

void controller_expire_watchdog(struct controller *controller)
{
	controller->expired = true;
	memset(controller->bus->image[OUTPUT], 0, BUS_IMAGE_SIZE);
}

void controller_check_watchdog(struct controller *controller)
{
	if (controller->watchdog_ms > 0 && unfed_ms(controller) > controller->watchdog_ms)
		controller_expire_watchdog(controller);
}

static uint16_t module_table_word(const struct controller *controller, size_t slot, size_t column)
{
	const struct bus *bus = controller->bus;

	if (slot >= bus->slot_count)
		return 0;
	switch (column) {
	case 0:
		return bus->slots[slot].present ? MODULE_RUNNING : 0;
	case 1:
		return (uint16_t)bus->slots[slot].module->code;
	case 4 ... 7:
		return controller->areas[column - 4].slot_offsets[slot];
	case 9:
		return (uint16_t)bus->slots[slot].module->model;
	default:
		return 0;
	}
}

/* Negative if there is no such word. */
static int64_t own_word(const struct controller *controller, unsigned address)
{
	switch (address) {
	case WATCHDOG_THRESHOLD:
		return controller->watchdog_ms;
	case WATCHDOG_ELAPSED:
		return MIN(unfed_ms(controller), UINT16_MAX);
	case WATCHDOG_STATE:
		return controller->expired ? WATCHDOG_EXPIRED : WATCHDOG_RUNNING;
	case WATCHDOG_MODE:
		return controller->watchdog_mode;
	case WATCHDOG_RESET:
		return 0;
	case MODULE_COUNT:
		return (int64_t)controller->bus->slot_count;
	case REGISTER_HIGH_WORD:
		return controller->register_value >> 16;
	case REGISTER_LOW_WORD:
		return controller->register_value & UINT16_MAX;
	case MODULE_TABLE ... MODULE_TABLE_END:
		return module_table_word(controller, (address - MODULE_TABLE) / MODULE_TABLE_ROW,
					 address % MODULE_TABLE_ROW);
	default:
		return -ENOENT;
	}
}

int controller_read(struct controller *controller, unsigned address, uint16_t *ret)
{
	enum area_kind kind = find_area(address, 1);
	int64_t word;

	if (kind < AREA_COUNT)
		word = area_read(&controller->areas[kind], address - area_places[kind].address);
	else
		word = own_word(controller, address);
	*ret = (uint16_t)word;
	return word < 0 ? ILLEGAL_ADDRESS : 0;
}

static int exception_for(int result)
{
	switch (result) {
	case 0:
		return 0;
	case -ENODEV:
		return ILLEGAL_ADDRESS;
	case -ENOENT:
		return ILLEGAL_VALUE;
	case -EBUSY:
		return DEVICE_BUSY;
	default:
		return DEVICE_FAILURE;
	}
}

static int write_own(struct controller *controller, unsigned address, const uint16_t *words,
		     size_t count)
{
	struct bus *bus = controller->bus;

	if (address == REGISTER_WRITE && count == 4)
		return exception_for(
			bus_write(bus, words[0], words[1], (uint32_t)words[2] << 16 | words[3]));
	if (address == REGISTER_SELECT && count == 2)
		return exception_for(
			bus_read(bus, words[0], words[1], &controller->register_value));
	if (address == WATCHDOG_THRESHOLD && count == 1)
		controller->watchdog_ms = words[0];
	else if (address == WATCHDOG_MODE && count == 1)
		controller->watchdog_mode = words[0];
	else
		return ILLEGAL_ADDRESS;
	return 0;
}

int controller_write(struct controller *controller, unsigned address, const uint16_t *words,
		     size_t count)
{
	enum area_kind kind = find_area(address, count);

	if (address == WATCHDOG_RESET && count == 1) {
		if (words[0] != WATCHDOG_RUNNING)
			return ILLEGAL_VALUE;
		controller->expired = false;
		return 0;
	}
	if (controller->expired)
		return DEVICE_FAILURE;
	if (kind != ANALOG_OUT && kind != DIGITAL_OUT)
		return write_own(controller, address, words, count);

	for (size_t i = 0; i < count; i++)
		area_write(&controller->areas[kind], address - area_places[kind].address + i,
			   words[i]);
	return 0;
}
