#include "modbus_image.h"

#include <errno.h>

static const uint16_t image_addresses[X20_AREAS][X20_DIRECTIONS] = {
	[X20_ANALOG] = { 0x0000, 0x0800 },
	[X20_DIGITAL] = { 0x2000, 0x2400 },
};
static const unsigned int image_bytes[X20_AREAS] = { 2 * 0x800, 2 * 0x400 };
static const char *const direction_names[] = { "inputs", "outputs" };

struct layout {
	struct x20_module *module;
	const struct x20_offsets *offsets;
	enum x20_direction direction;
	unsigned int start[X20_AREAS]; /* the module's offset */
	unsigned int end[X20_AREAS];   /* of what has been placed */
	size_t placed;
};

static void place(struct layout *layout, enum x20_area area, unsigned int offset)
{
	unsigned int in_span = offset - (layout->start[area] & ~1U);

	layout->module->images[layout->direction].places[layout->placed++] =
		(uint16_t)(area * X20_AREA_BYTES + in_span);
}

static unsigned int take_word(struct layout *layout, enum x20_area area)
{
	unsigned int offset = (layout->end[area] + 1) & ~1U;

	layout->end[area] = offset + 2;
	return offset;
}

static void place_byte(struct layout *layout)
{
	enum x20_area area = layout->module->byte_area;

	if (layout->module->packing == X20_WORD_EACH)
		place(layout, area, take_word(layout, area));
	else if (layout->module->packing == X20_HIGH_FIRST)
		place(layout, area, layout->end[area]++ ^ 1);
	else
		place(layout, area, layout->end[area]++);
}

/* The high word comes first. */
static void place_words(struct layout *layout, unsigned int count)
{
	unsigned int first = take_word(layout, X20_ANALOG);

	layout->end[X20_ANALOG] = first + 2 * count;
	while (count-- > 0) {
		place(layout, X20_ANALOG, first + 2 * count);
		place(layout, X20_ANALOG, first + 2 * count + 1);
	}
}

/* Where the next module's part begins. Writing past it would drive that module's outputs. */
static unsigned int limit_of(const struct layout *layout, enum x20_area area)
{
	unsigned int limit = image_bytes[area];

	for (int slot = 0; slot <= X20_MAX_SLOT; slot++) {
		unsigned int offset = layout->offsets[slot].of[area][layout->direction];

		if (offset > layout->start[area] && offset < limit)
			limit = offset;
	}
	return limit;
}

static int set_span(const struct layout *layout, enum x20_area area)
{
	struct x20_module *module = layout->module;
	const char *direction = direction_names[layout->direction];
	unsigned int first_word = layout->start[area] / 2;
	unsigned int words = (layout->end[area] + 1) / 2 - first_word;

	if (layout->end[area] == layout->start[area])
		return 0;
	if (layout->start[area] == X20_NOWHERE)
		return x20_module_fail(module, -EINVAL, "slot %d has no %s %s: check byte_area",
				       module->slot, x20_area_words[area], direction);
	if (layout->end[area] > limit_of(layout, area) || words > X20_MAX_SPAN_WORDS)
		return x20_module_fail(module, -EINVAL,
				       "slot %d has no room for %u bytes of %s %s: check "
				       "byte_packing and byte_area",
				       module->slot, layout->end[area] - layout->start[area],
				       x20_area_words[area], direction);
	module->images[layout->direction].spans[area] = (struct x20_span){
		.address = (uint16_t)(image_addresses[area][layout->direction] + first_word),
		.count = (uint16_t)words,
	};
	return 0;
}

static int map_direction(struct layout layout, const struct x20_registers *list, size_t count)
{
	struct x20_module *module = layout.module;
	int error;

	for (int area = 0; area < X20_AREAS; area++) {
		layout.start[area] = layout.offsets[module->slot].of[area][layout.direction];
		layout.end[area] = layout.start[area];
	}
	if (module->byte_area == X20_ANALOG && layout.start[X20_DIGITAL] != X20_NOWHERE)
		return x20_module_fail(module, -EINVAL,
				       "slot %d has digital %s: set byte_area = \"digital\"",
				       module->slot, direction_names[layout.direction]);
	for (size_t i = 0; i < count; i++) {
		for (unsigned int k = 0; k < x20_register_count(&list[i]); k++) {
			if (list[i].size == 1)
				place_byte(&layout);
			else
				place_words(&layout, list[i].size / 2U);
		}
	}
	error = set_span(&layout, X20_ANALOG);
	return error < 0 ? error : set_span(&layout, X20_DIGITAL);
}

int x20_map_words(struct x20_module *module, const struct x20_exchange *exchange,
		  const struct x20_offsets *offsets)
{
	const struct layout in = { module, offsets, X20_IN };
	const struct layout out = { module, offsets, X20_OUT };
	int error = map_direction(in, exchange->inputs, exchange->input_count);

	return error < 0 ? error : map_direction(out, exchange->outputs, exchange->output_count);
}
