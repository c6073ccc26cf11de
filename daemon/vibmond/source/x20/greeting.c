#include "greeting.h"

#include <errno.h>
#include <string.h>

#define VERSION 1
#define FEATURE_ACKNOWLEDGE 1
#define HEAD_SIZE 20
#define MODULE_SIZE 14
#define REGISTER_SIZE 8

static const char *const direction_names[] = { "input", "output" };

struct part {
	size_t start;
	size_t end;
};

static struct part part_of(const uint8_t *module, size_t direction)
{
	size_t start = x20_get_16(module + 6 + 4 * direction);

	return (struct part){ start, start + x20_get_16(module + 8 + 4 * direction) };
}

static int parse_module(struct x20_link *link, const uint8_t *entry, size_t index,
			struct x20_greeting *greeting)
{
	unsigned int slot = x20_get_16(entry);

	if (slot > X20_MAX_SLOT || link->slots[slot].present)
		return x20_link_fail(link, -EPROTO,
				     "the greeting lists slot %u, which is repeated or above %d",
				     slot, X20_MAX_SLOT);
	for (size_t direction = 0; direction < X20_DIRECTIONS; direction++)
		if (part_of(entry, direction).end > greeting->image_sizes[direction])
			return x20_link_fail(link, -EPROTO,
					     "the greeting puts slot %u outside the %s image", slot,
					     direction_names[direction]);
	link->slots[slot] = (struct x20_slot){ true, x20_get_16(entry + 2), x20_get_16(entry + 4) };
	greeting->state_index[slot] = (uint8_t)index;
	return 0;
}

static bool is_register_valid(const struct x20_link *link, const uint8_t *entry,
			      const uint8_t *modules, const struct x20_greeting *greeting)
{
	unsigned int slot = x20_get_16(entry);
	size_t direction = entry[4];
	size_t size = entry[5];
	size_t offset = x20_get_16(entry + 6);
	struct part part;

	if (slot > X20_MAX_SLOT || !link->slots[slot].present || direction >= X20_DIRECTIONS)
		return false;
	part = part_of(modules + (size_t)greeting->state_index[slot] * MODULE_SIZE, direction);
	return (size == 1 || size == 2 || size == 4) && offset >= part.start &&
	       offset + size <= part.end;
}

static int parse_head(struct x20_link *link, const uint8_t *payload, size_t size,
		      struct x20_greeting *greeting)
{
	if (size < HEAD_SIZE || memcmp(payload, "X2PI", 4) != 0)
		return x20_link_fail(link, -EPROTO, "%s is no process-image socket", link->address);
	if (x20_get_16(payload + 4) != VERSION)
		return x20_link_fail(link, -EPROTONOSUPPORT,
				     "the master speaks version %u, and vibmond version %d",
				     x20_get_16(payload + 4), VERSION);
	greeting->acknowledges = x20_get_16(payload + 6) & FEATURE_ACKNOWLEDGE;
	link->cycle_ns = (int64_t)x20_get_32(payload + 8) * 1000;
	greeting->image_sizes[X20_IN] = x20_get_16(payload + 12);
	greeting->image_sizes[X20_OUT] = x20_get_16(payload + 14);
	greeting->module_count = x20_get_16(payload + 16);
	greeting->register_count = x20_get_16(payload + 18);

	if (link->cycle_ns == 0)
		return x20_link_fail(link, -EPROTO, "the greeting gives a cycle time of 0");
	if (greeting->image_sizes[X20_IN] > X20_MAX_IMAGE_BYTES ||
	    greeting->image_sizes[X20_OUT] > X20_MAX_IMAGE_BYTES)
		return x20_link_fail(link, -EPROTO, "the greeting has an image of over %d bytes",
				     X20_MAX_IMAGE_BYTES);
	if (size < HEAD_SIZE + greeting->module_count * MODULE_SIZE +
			   greeting->register_count * REGISTER_SIZE)
		return x20_link_fail(link, -EPROTO, "the greeting is too short for its lists");
	return 0;
}

int x20_parse_greeting(struct x20_link *link, const uint8_t *payload, size_t size,
		       struct x20_greeting *greeting)
{
	const uint8_t *modules = payload + HEAD_SIZE;
	int error = parse_head(link, payload, size, greeting);

	for (size_t i = 0; error == 0 && i < greeting->module_count; i++)
		error = parse_module(link, modules + i * MODULE_SIZE, i, greeting);
	if (error < 0)
		return error;
	memcpy(greeting->registers, modules + greeting->module_count * MODULE_SIZE,
	       greeting->register_count * REGISTER_SIZE);
	for (size_t i = 0; i < greeting->register_count; i++) {
		const uint8_t *entry = greeting->registers + i * REGISTER_SIZE;

		if (!is_register_valid(link, entry, modules, greeting))
			return x20_link_fail(
				link, -EPROTO,
				"the greeting gives register %u of slot %u a wrong size or place",
				x20_get_16(entry + 2), x20_get_16(entry));
	}
	return 0;
}

static const uint8_t *find_register(const struct x20_greeting *greeting, int slot,
				    enum x20_direction direction, unsigned int number)
{
	for (size_t i = 0; i < greeting->register_count; i++) {
		const uint8_t *entry = greeting->registers + i * REGISTER_SIZE;

		if (x20_get_16(entry) == slot && x20_get_16(entry + 2) == number &&
		    entry[4] == direction)
			return entry;
	}
	return NULL;
}

static int map_registers(struct x20_module *module, const struct x20_greeting *greeting,
			 enum x20_direction direction, const struct x20_registers *registers,
			 uint16_t *places)
{
	unsigned int step = registers->step ? registers->step : 1;

	for (unsigned int i = 0; i < x20_register_count(registers); i++) {
		unsigned int number = registers->number + i * step;
		const uint8_t *entry = find_register(greeting, module->slot, direction, number);

		if (entry ? entry[5] != registers->size : !registers->optional)
			return x20_module_fail(
				module, -ENOENT,
				"the master's %s image lacks the %u-byte register %u of slot %d",
				direction_names[direction], registers->size, number, module->slot);
		for (unsigned int byte = 0; byte < registers->size; byte++)
			*places++ = entry ? (uint16_t)(x20_get_16(entry + 6) + byte) : X20_NOWHERE;
	}
	return 0;
}

static int map_direction(struct x20_module *module, const struct x20_greeting *greeting,
			 enum x20_direction direction, const struct x20_registers *list,
			 size_t count)
{
	uint16_t *places = module->images[direction].places;
	int error = 0;

	for (size_t i = 0; error == 0 && i < count; i++) {
		error = map_registers(module, greeting, direction, &list[i], places);
		places += (size_t)list[i].size * x20_register_count(&list[i]);
	}
	return error;
}

static void map_stream(struct x20_module *module, const struct x20_greeting *greeting,
		       const struct x20_stream *stream)
{
	const uint8_t *in = find_register(greeting, module->slot, X20_IN, stream->input_sequence);
	const uint8_t *out =
		find_register(greeting, module->slot, X20_OUT, stream->output_sequence);

	if (!in || !out)
		return;
	module->streams[module->stream_count][X20_IN] = x20_get_16(in + 6);
	module->streams[module->stream_count++][X20_OUT] = x20_get_16(out + 6);
}

int x20_map_registers(struct x20_module *module, const struct x20_exchange *exchange,
		      const struct x20_greeting *greeting)
{
	int error =
		map_direction(module, greeting, X20_IN, exchange->inputs, exchange->input_count);

	if (error == 0)
		error = map_direction(module, greeting, X20_OUT, exchange->outputs,
				      exchange->output_count);
	module->stream_count = 0;
	for (size_t i = 0; greeting->acknowledges && i < exchange->stream_count; i++)
		map_stream(module, greeting, &exchange->streams[i]);
	return error;
}
