#include "module/module.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "bytes.h"
#include "recording/recording.h"

#define SETTING(member, name, ...) KNOB(struct module, member, name, __VA_ARGS__)

static const struct knob common_knobs[] = {
	SETTING(code, "code", .range = { 0, UINT16_MAX, true }, .fixed = true),
	SETTING(model, "model", .range = { 0, 255, true }, .fixed = true),
	SETTING(feed.tone_hz, "tone", .initial = 100, .range = { 0, 25000 }),
	SETTING(feed.amplitude_g, "amplitude", .initial = 1, .range = { 0, 1000 }),
	SETTING(feed.offset_g, "offset", .range = { -1000, 1000 }),
	SETTING(feed.sensitivity_mv_per_g, "sensitivity", .initial = 100, .range = { 0.1, 10000 }),
	SETTING(feed.column, "column", .initial = NAN, .range = { 1, 1024, true }),
	SETTING(feed.stated_rate_hz, "rate", .range = { 100, 1e6 }),
	SETTING(feed.stated_unit, "unit", .words = recording_unit_words),
	SETTING(feed.stated_full_scale, "full-scale", .range = { 1e-6, 1e6 }),
	SETTING(broken_wire, "wire", WORDS("whole", "broken")),
	SETTING(overflow_s, "overflow", .range = { 0, 1e6 }),
	SETTING(printed_registers, "registers", WORDS("pattern", "printed")),
	SETTING(quirks.standby_always, "standby", WORDS("once", "always")),
	SETTING(quirks.next_position_clear, "next-position", WORDS("set", "clear")),
	{},
};

static void other_initialise(struct module *module)
{
	module->code = 1;
}

static const struct register_run *other_layout(unsigned model)
{
	static const struct register_run none[] = { {} };

	(void)model;
	return none;
}

static const struct module_type other_type = {
	.name = "other",
	.size = sizeof(struct module),
	.knobs = (const struct knob[]){ {} },
	.initialise = other_initialise,
	.layout = other_layout,
};

static const struct module_type *const types[] = { &cm4800x_type, &cm4810_type, &cmr111_type,
						   &other_type };

int module_new(const char *name, const struct options *options, struct module **ret)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		struct module *module;

		if (strcasecmp(name, types[i]->name) != 0)
			continue;
		module = calloc(1, types[i]->size);
		if (!module)
			abort();
		module->type = types[i];
		module->options = options;
		knobs_initialise(common_knobs, module);
		knobs_initialise(module->type->knobs, module);
		module->type->initialise(module);
		*ret = module;
		return 0;
	}
	return fail("a module is x20cm4800x, x20cm4810, x20cmr111 or other, not \"%s\"", name);
}

void module_free(struct module *module)
{
	if (module->type->release)
		module->type->release(module);
	feed_release(&module->feed);
	free(module);
}

int module_set(struct module *module, const char *name, const char *value)
{
	const struct knob *knob = knob_find(common_knobs, name);

	if (strcmp(name, "recording") == 0)
		return feed_load(&module->feed, value);
	if (!knob)
		knob = knob_find(module->type->knobs, name);
	if (!knob)
		return fail("%s has no setting \"%s\"", module->type->name, name);
	if (knob->fixed && module->started)
		return fail("%s can only be set on the command line", name);
	return knob_set(knob, module, name, value);
}

int module_start(struct module *module)
{
	const struct register_run *run = module->type->layout((unsigned)module->model);

	if (!run)
		return fail("%s has no function model %g", module->type->name, module->model);
	for (; run->count > 0; run++) {
		for (unsigned i = 0; i < run->count; i++) {
			module->registers[module->register_count++] = (struct cyclic_register){
				.direction = run->direction,
				.number = run->first + i * run->step,
				.size = run->size,
				.offset = module->image_size[run->direction],
			};
			module->image_size[run->direction] += run->size;
		}
	}
	module->started = true;
	module_power_on(module);
	return 0;
}

void module_power_on(struct module *module)
{
	memset(module->image, 0, sizeof(module->image));
	if (module->type->power_on)
		module->type->power_on(module);
}

void module_cycle(struct module *module, const struct moment *now)
{
	if (module->type->cycle)
		module->type->cycle(module, now);
	for (size_t i = 0; i < INPUT_COUNT; i++)
		module->overflow_s[i] = fmax(0, module->overflow_s[i] - now->cycle_us * 1e-6);
}

static const struct cyclic_register *find(const struct module *module, enum direction direction,
					  unsigned number)
{
	for (size_t i = 0; i < module->register_count; i++) {
		const struct cyclic_register *each = &module->registers[i];

		if (each->direction == direction && each->number == number)
			return each;
	}
	return NULL;
}

static const struct cyclic_register *require(const struct module *module, enum direction direction,
					     unsigned number)
{
	const struct cyclic_register *found = find(module, direction, number);

	assert(found);
	return found;
}

static uint32_t value_of(const struct module *module, const struct cyclic_register *place)
{
	return (uint32_t)get_little(module->image[place->direction] + place->offset, place->size);
}

int module_peek(const struct module *module, enum direction direction, unsigned number,
		uint32_t *ret)
{
	const struct cyclic_register *found = find(module, direction, number);

	if (!found)
		return -ENOENT;
	*ret = value_of(module, found);
	return 0;
}

int module_read(struct module *module, unsigned number, uint32_t *ret)
{
	if (module_peek(module, INPUT, number, ret) == 0)
		return 0;
	return module->type->read ? module->type->read(module, number, ret) : -ENOENT;
}

int module_write(struct module *module, unsigned number, uint32_t value)
{
	return module->type->write ? module->type->write(module, number, value) : -ENOENT;
}

uint32_t module_output(const struct module *module, unsigned number)
{
	return value_of(module, require(module, OUTPUT, number));
}

void module_show(struct module *module, unsigned number, uint32_t value)
{
	const struct cyclic_register *place = require(module, INPUT, number);

	put_little(module->image[INPUT] + place->offset, place->size, value);
}

void module_run_stream(struct module *module, struct stream *stream, unsigned input_sequence,
		       unsigned output_sequence, const struct moment *now)
{
	size_t input = require(module, INPUT, input_sequence)->offset;
	size_t output = require(module, OUTPUT, output_sequence)->offset;

	stream_cycle(stream, module->image[INPUT] + input, module->image[OUTPUT] + output,
		     now->cycle_us);
}
