/* X20CMR111: the climate and motion of a cabinet, two PT1000 inputs, and digital I/O. */
#include <errno.h>
#include <math.h>

#include "module/flash.h"
#include "module/logbook.h"

#define MODEL_STANDARD 0
#define MODEL_BUS_CONTROLLER 254
#define RX_BYTES 27
#define TX_BYTES 15
#define PAIR 2

#define REGISTER_VALUE(quantity) (2 + 4 * (quantity))
#define REGISTER_EXTERNAL(input) (34 + 4 * (input))
#define REGISTER_DIGITAL_STATE 41
#define REGISTER_MODULE_STATE 46
#define REGISTER_DIGITAL_OUTPUT 129
#define REGISTER_CLEAR 134
#define REGISTER_STREAM_CONFIG 513
#define REGISTER_INPUT_SEQUENCE 577
#define REGISTER_OUTPUT_SEQUENCE 641
#define REGISTER_CONFIG 794

#define BIT_OUTPUT_STATE 0x10
#define BIT_BAD_SUPPLY 0x80

#define MOTION_PERIOD_US 10000
#define FULL_SCALE_G 16
#define FULL_SCALE_DPS 2000
#define EXTERNAL_MIN_C (-40)
#define EXTERNAL_MAX_C 125

enum config {
	DIGITAL_FILTER,
	ANALOG_FILTER,
	ANALOG_ENABLE,
	CONFIG_COUNT
};

enum external_state {
	IN_RANGE,
	BELOW_RANGE,
	ABOVE_RANGE,
	BROKEN_WIRE
};

struct cmr111 {
	struct module module;
	double humidity_percent, temperature_c, external_c[PAIR];
	double rotation_dps[AXIS_COUNT];
	double digital_inputs[PAIR], bad_supply;

	uint32_t config[CONFIG_COUNT];
	uint32_t acyclic_clear;
	bool has_measured;
	int16_t values[QUANTITY_COUNT];
	struct logbook logbook;
	struct stream stream;
	struct flash flash;
};

#define SETTING(member, name, ...) KNOB(struct cmr111, member, name, __VA_ARGS__)

static const struct knob knobs[] = {
	SETTING(humidity_percent, "humidity", .initial = 45, .range = { 0, 100 }),
	SETTING(temperature_c, "temperature", .initial = 25, .range = { -25, 125 }),
	SETTING(external_c, "external", .initial = 22, .range = { -273, 1000 }),
	SETTING(rotation_dps, "rotation", .range = { -10000, 10000 }),
	SETTING(digital_inputs, "input", .range = { 0, 1, true }),
	SETTING(bad_supply, "supply", WORDS("good", "bad")),
	SETTING(flash.fault, "flash", WORDS("good", "busy", "timeout")),
	SETTING(flash.big_endian, "byte-order", WORDS("little", "big")),
	{},
};

static void initialise(struct module *module)
{
	module->code = 0xF1AE;
	module->model = MODEL_STANDARD;
	for (size_t i = 0; i < INPUT_COUNT; i++)
		module->feed.amplitude_g[i] = 0;
	module->feed.offset_g[2] = 1;
	flash_initialise(&((struct cmr111 *)module)->flash);
}

static const struct register_run *layout(unsigned model)
{
	static const struct register_run standard[] = {
		{ INPUT, REGISTER_VALUE(0), 4, QUANTITY_COUNT + PAIR, 2 },
		{ INPUT, REGISTER_DIGITAL_STATE, 1, 1, 1 },
		{ INPUT, REGISTER_MODULE_STATE, 1, 1, 2 },
		{ INPUT, REGISTER_INPUT_SEQUENCE, 2, 1 + RX_BYTES, 1 },
		{ OUTPUT, REGISTER_DIGITAL_OUTPUT, 1, 1, 1 },
		{ OUTPUT, REGISTER_CLEAR, 1, 1, 2 },
		{ OUTPUT, REGISTER_OUTPUT_SEQUENCE, 2, 1 + TX_BYTES, 1 },
		{},
	};
	static const struct register_run bus_controller[] = {
		{ INPUT, REGISTER_VALUE(0), 4, QUANTITY_COUNT + PAIR, 2 },
		{ INPUT, REGISTER_DIGITAL_STATE, 1, 1, 1 },
		{ INPUT, REGISTER_MODULE_STATE, 1, 1, 2 },
		{ OUTPUT, REGISTER_DIGITAL_OUTPUT, 1, 1, 1 },
		{},
	};

	if (model == MODEL_STANDARD)
		return standard;
	return model == MODEL_BUS_CONTROLLER ? bus_controller : NULL;
}

static void take_request(void *userdata, const uint8_t *message, size_t size)
{
	struct cmr111 *self = userdata;

	flash_obey(&self->flash, message, size, &self->stream);
}

static void release(struct module *module)
{
	stream_reset(&((struct cmr111 *)module)->stream);
}

static void power_on(struct module *module)
{
	struct cmr111 *self = (struct cmr111 *)module;

	release(module);
	self->stream = (struct stream){ RX_BYTES, TX_BYTES, &module->quirks,
					.deliver = take_request, .userdata = self };
	stream_reset(&self->stream);
	self->config[DIGITAL_FILTER] = 0;
	self->config[ANALOG_FILTER] = 0x700 | 100;
	self->config[ANALOG_ENABLE] = 0;
	self->acyclic_clear = 0;
	self->has_measured = false;
	self->logbook.operating.power_cycles++;
}

static void measure(struct cmr111 *self, const struct moment *now)
{
	const struct feed *feed = &self->module.feed;

	if (!self->has_measured || period_ended(now, US_PER_S)) {
		self->values[HUMIDITY] = (int16_t)round(self->humidity_percent);
		self->values[TEMPERATURE] = (int16_t)round(self->temperature_c * 10);
	}
	if (self->has_measured && !period_ended(now, MOTION_PERIOD_US))
		return;
	for (size_t axis = 0; axis < AXIS_COUNT; axis++) {
		double mv = feed_mv_at(feed, axis, (double)now->time_us / US_PER_S);

		self->values[ACCELERATION + axis] =
			int16_share(mv / feed->sensitivity_mv_per_g[axis] / FULL_SCALE_G);
		self->values[ROTATION + axis] =
			int16_share(self->rotation_dps[axis] / FULL_SCALE_DPS);
	}
	self->has_measured = true;
}

static enum external_state external_state(const struct cmr111 *self, unsigned input)
{
	if (self->module.broken_wire[input])
		return BROKEN_WIRE;
	if (self->external_c[input] < EXTERNAL_MIN_C)
		return BELOW_RANGE;
	return self->external_c[input] > EXTERNAL_MAX_C ? ABOVE_RANGE : IN_RANGE;
}

static void show_external(struct cmr111 *self)
{
	uint32_t states = 0;

	for (unsigned i = 0; i < PAIR; i++) {
		enum external_state state = external_state(self, i);
		int value = (int)round(self->external_c[i] * 10);

		if (state != IN_RANGE)
			value = state == BELOW_RANGE ? -INT16_MAX : INT16_MAX;
		if (self->config[ANALOG_ENABLE] & 1U << 8 * i)
			states |= state << 2 * i;
		else
			value = INT16_MIN;
		module_show(&self->module, REGISTER_EXTERNAL(i), (uint16_t)value);
	}
	module_show(&self->module, REGISTER_MODULE_STATE, states);
}

static void show_digital(struct cmr111 *self)
{
	uint32_t state = (uint32_t)self->digital_inputs[0] | (uint32_t)self->digital_inputs[1] << 1;

	if (module_output(&self->module, REGISTER_DIGITAL_OUTPUT) & 1)
		state |= BIT_OUTPUT_STATE;
	if (self->bad_supply)
		state |= BIT_BAD_SUPPLY;
	module_show(&self->module, REGISTER_DIGITAL_STATE, state);
}

static void cycle(struct module *module, const struct moment *now)
{
	struct cmr111 *self = (struct cmr111 *)module;
	uint32_t clear = self->acyclic_clear;

	measure(self, now);
	for (unsigned i = 0; i < QUANTITY_COUNT; i++)
		module_show(module, REGISTER_VALUE(i), (uint16_t)self->values[i]);
	show_external(self);
	show_digital(self);
	if (module->model == MODEL_STANDARD) {
		clear = module_output(module, REGISTER_CLEAR);
		module_run_stream(module, &self->stream, REGISTER_INPUT_SEQUENCE,
				  REGISTER_OUTPUT_SEQUENCE, now);
	}
	logbook_cycle(&self->logbook, self->values, clear, now);
}

static bool is_stream_config(const struct module *module, unsigned number, unsigned *ret)
{
	return module->model == MODEL_STANDARD &&
	       register_index(number, REGISTER_STREAM_CONFIG, 1, STREAM_FORWARD_DELAY + 1, ret);
}

static int read_register(struct module *module, unsigned number, uint32_t *ret)
{
	const struct cmr111 *self = (struct cmr111 *)module;
	unsigned i;

	if (is_stream_config(module, number, &i))
		return stream_read(&self->stream, i, ret);
	if (!register_index(number, REGISTER_CONFIG, 4, CONFIG_COUNT, &i))
		return logbook_read(&self->logbook, number, module->printed_registers != 0, ret);
	*ret = self->config[i];
	return 0;
}

static int write_register(struct module *module, unsigned number, uint32_t value)
{
	struct cmr111 *self = (struct cmr111 *)module;
	uint32_t *place;
	unsigned i;

	if (is_stream_config(module, number, &i))
		return stream_write(&self->stream, i, value);
	if (register_index(number, REGISTER_CONFIG, 4, CONFIG_COUNT, &i))
		place = &self->config[i];
	else if (number == REGISTER_CLEAR && module->model == MODEL_BUS_CONTROLLER)
		place = &self->acyclic_clear;
	else
		return -ENOENT;
	if (value > UINT16_MAX)
		return -ERANGE;
	*place = value;
	return 0;
}

const struct module_type cmr111_type = {
	.name = "x20cmr111",
	.size = sizeof(struct cmr111),
	.knobs = knobs,
	.initialise = initialise,
	.layout = layout,
	.power_on = power_on,
	.release = release,
	.cycle = cycle,
	.read = read_register,
	.write = write_register,
};
