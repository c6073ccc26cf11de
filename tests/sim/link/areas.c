/* Where each cyclic register lies among the bus controller's words. */
#include "link/controller.h"

#define NO_OFFSET 0xFFFF

static void end_word(struct area *area)
{
	area->size += area->size % 2;
}

static void add_word(struct area *area, uint8_t *high, uint8_t *low)
{
	end_word(area);
	area->bytes[area->size++] = high;
	area->bytes[area->size++] = low;
}

static void add_byte(struct area *area, uint8_t *byte, enum byte_packing packing)
{
	if (packing == BYTE_PER_WORD)
		add_word(area, NULL, byte);
	else if (packing == LOW_FIRST)
		area->bytes[area->size++ ^ 1] = byte;
	else
		area->bytes[area->size++] = byte;
}

static void add_slot(struct area areas[AREA_COUNT], struct bus *bus, const struct slot *slot)
{
	enum area_kind byte_area =
		bus->options->byte_area == BYTES_DIGITAL ? DIGITAL_IN : ANALOG_IN;

	for (size_t i = 0; i < slot->module->register_count; i++) {
		const struct cyclic_register *place = &slot->module->registers[i];
		enum direction direction = place->direction;
		uint8_t *bytes = bus->image[direction] + slot->offset[direction] + place->offset;

		if (place->size == 2)
			add_word(&areas[ANALOG_IN + direction], bytes + 1, bytes);
		else
			add_byte(&areas[byte_area + direction], bytes,
				 (enum byte_packing)bus->options->byte_packing);
	}
}

void areas_lay_out(struct area areas[AREA_COUNT], struct bus *bus)
{
	for (size_t slot = 0; slot < bus->slot_count; slot++) {
		for (struct area *area = areas; area < areas + AREA_COUNT; area++)
			area->slot_offsets[slot] = (uint16_t)area->size;
		add_slot(areas, bus, &bus->slots[slot]);
		for (struct area *area = areas; area < areas + AREA_COUNT; area++) {
			end_word(area);
			if (area->slot_offsets[slot] == area->size)
				area->slot_offsets[slot] = NO_OFFSET;
		}
	}
}

uint16_t area_read(const struct area *area, size_t word)
{
	const uint8_t *high = area->bytes[2 * word];
	const uint8_t *low = area->bytes[2 * word + 1];

	return (uint16_t)((high ? *high << 8 : 0) | (low ? *low : 0));
}

void area_write(const struct area *area, size_t word, uint16_t value)
{
	uint8_t *high = area->bytes[2 * word];
	uint8_t *low = area->bytes[2 * word + 1];

	if (high)
		*high = (uint8_t)(value >> 8);
	if (low)
		*low = (uint8_t)value;
}
