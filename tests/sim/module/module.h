/* What all simulated modules share. Each type's own struct begins with a struct module. */
#pragma once

#include <math.h>

#include "knob.h"
#include "module/feed.h"
#include "module/stream.h"
#include "options.h"

#define MODULE_IMAGE_SIZE 128
#define MODULE_MAX_REGISTERS 128
#define US_PER_S 1000000

enum direction {
	INPUT,
	OUTPUT,
	DIRECTION_COUNT
};

/* `count` cyclic registers whose numbers are `step` apart. A count of 0 ends a list. */
struct register_run {
	enum direction direction;
	unsigned first, step, count, size;
};

struct cyclic_register {
	enum direction direction;
	unsigned number, size;
	size_t offset; /* in the module's image, where it is little-endian */
};

/* The cycle being run. */
struct moment {
	uint64_t time_us; /* at its end, since the simulator started */
	uint32_t cycle_us;
	bool has_client;
};

struct module {
	const struct module_type *type;
	const struct options *options;
	bool started;

	double code;
	double model;
	double printed_registers;
	double broken_wire[INPUT_COUNT];
	double overflow_s[INPUT_COUNT]; /* counts down */
	struct stream_quirks quirks;
	struct feed feed;

	struct cyclic_register registers[MODULE_MAX_REGISTERS * DIRECTION_COUNT];
	size_t register_count;
	uint8_t image[DIRECTION_COUNT][MODULE_IMAGE_SIZE];
	size_t image_size[DIRECTION_COUNT];
};

struct module_type {
	const char *name;
	size_t size;
	const struct knob *knobs;
	/* Sets the code, the model and whatever else has a default of its own. */
	void (*initialise)(struct module *module);
	/* NULL if there is no such function model. */
	const struct register_run *(*layout)(unsigned model);
	/* The rest are optional. A restart calls power_on() again. */
	void (*power_on)(struct module *module);
	void (*release)(struct module *module);
	void (*cycle)(struct module *module, const struct moment *now);
	/* Acyclic registers. -ENOENT: no such register. -ERANGE: the value is refused. */
	int (*read)(struct module *module, unsigned number, uint32_t *ret);
	int (*write)(struct module *module, unsigned number, uint32_t value);
};

extern const struct module_type cm4800x_type, cm4810_type, cmr111_type;

MUST_CHECK int module_new(const char *name, const struct options *options, struct module **ret);
void module_free(struct module *module);
MUST_CHECK int module_set(struct module *module, const char *name, const char *value);

/* Fixes the layout, and powers the module on. */
MUST_CHECK int module_start(struct module *module);
void module_power_on(struct module *module);
void module_cycle(struct module *module, const struct moment *now);

/* Any input register, cyclic or not, and any acyclic output register. */
MUST_CHECK int module_read(struct module *module, unsigned number, uint32_t *ret);
MUST_CHECK int module_write(struct module *module, unsigned number, uint32_t value);

/* -ENOENT unless the register is cyclic. */
MUST_CHECK int module_peek(const struct module *module, enum direction direction, unsigned number,
			   uint32_t *ret);

/* For the module's own use, on registers that its layout has. */
uint32_t module_output(const struct module *module, unsigned number);
void module_show(struct module *module, unsigned number, uint32_t value);
void module_run_stream(struct module *module, struct stream *stream, unsigned input_sequence,
		       unsigned output_sequence, const struct moment *now);

/* Whether a register is one of `count` that lie `step` apart, and which. */
static inline bool register_index(unsigned number, unsigned first, unsigned step, unsigned count,
				  unsigned *ret)
{
	if (number < first || (number - first) % step != 0 || (number - first) / step >= count)
		return false;
	*ret = (number - first) / step;
	return true;
}

/* Whether a multiple of the period fell into this cycle. */
static inline bool period_ended(const struct moment *now, uint64_t period_us)
{
	return now->time_us / period_us != (now->time_us - now->cycle_us) / period_us;
}

/* A share of the full scale, as a signed register that stops at its limits. */
static inline int16_t int16_share(double share)
{
	return (int16_t)fmax(INT16_MIN, fmin(round(share * 32768), INT16_MAX));
}
