/* The module's cycle, its locks and its two streams. */
#include "module/cm4810/cm4810.h"

#include <string.h>

#define MODEL_FAST_MASTER 1
#define MODEL_SLOW_MASTER 2

#define VALUE_RX_BYTES 13
#define BUFFER_RX_BYTES 5
#define BUFFER_TX_BYTES 4

#define REGISTER_VALUE_FORWARD 263
#define REGISTER_VALUE_DELAY 270
#define REGISTER_VALUE_INPUT 320
#define REGISTER_VALUE_OUTPUT 352
#define REGISTER_BUFFER_FORWARD 2311
#define REGISTER_BUFFER_DELAY 2318
#define REGISTER_BUFFER_INPUT 2368
#define REGISTER_BUFFER_OUTPUT 2400

#define CONTROL_LOCK 1
#define CONTROL_UPDATE_EXTREMES 2

#define STATUS_BROKEN_WIRE(input) (0x001U << (input))
#define STATUS_LOCKED 0x010U
#define STATUS_OVERFLOW(input) (0x020U << (input))
#define STATUS_TOGGLE(input) (0x200U << (input))

#define FIXED(member, name, lowest)                                                                \
	KNOB(struct cm4810, member, name, .initial = NAN, .range = { lowest, 1e6 })

static const struct knob knobs[] = {
	FIXED(fixed_values[VALUE_RMS_ACC_RAW], "rms_acc_raw", 0),
	FIXED(fixed_values[VALUE_RMS_VEL_RAW], "rms_vel_raw", 0),
	FIXED(fixed_values[VALUE_RMS_ACC_ENVELOPE], "rms_acc_envelope", 0),
	FIXED(fixed_values[VALUE_RMS_VEL_ENVELOPE], "rms_vel_envelope", 0),
	FIXED(fixed_values[VALUE_PEAK_HIGH_FREQUENCY], "peak_high_frequency", 0),
	FIXED(fixed_values[VALUE_RMS_HIGH_FREQUENCY], "rms_high_frequency", 0),
	FIXED(fixed_values[VALUE_ISO10816], "iso10816", 0),
	FIXED(fixed_values[VALUE_CREST_FACTOR_RAW], "crest_factor_raw", 0),
	FIXED(fixed_values[VALUE_KURTOSIS_RAW], "kurtosis_raw", -1e6),
	FIXED(fixed_values[VALUE_PEAK_RAW], "peak_raw", 0),
	FIXED(fixed_values[VALUE_SKEWNESS_RAW], "skewness_raw", -1e6),
	FIXED(fixed_values[VALUE_RMS_RAW], "rms_raw", 0),
	FIXED(fixed_bands, "band", 0),
	KNOB(struct cm4810, data_lock_waits, "data-lock", WORDS("prompt", "after-refill")),
	KNOB(struct cm4810, rms_bands_are_fine, "rms-band-divisor", WORDS("1000", "65536")),
	KNOB(struct cm4810, noise_bands_are_coarse, "noise-band-divisor", WORDS("65536", "1000")),
	{},
};

static void initialise(struct module *module)
{
	module->code = 0xC8F9;
	module->model = module->options->socket_path ? MODEL_FAST_MASTER : MODEL_SLOW_MASTER;
}

static const struct register_run *layout(unsigned model)
{
	static const struct register_run slow[] = {
		{ INPUT, REGISTER_STATUS, 2, 1 + INPUT_COUNT, 2 },
		{ OUTPUT, REGISTER_CONTROL, 2, 2 + INPUT_COUNT, 2 },
		{ OUTPUT, REGISTER_CYCLIC_SAMPLES(0), 4, INPUT_COUNT, 2 },
		{},
	};
	static const struct register_run fast[] = {
		{ INPUT, REGISTER_STATUS, 2, 1 + INPUT_COUNT, 2 },
		{ INPUT, REGISTER_VALUE_INPUT, 1, 1 + VALUE_RX_BYTES, 1 },
		{ INPUT, REGISTER_BUFFER_INPUT, 1, 1 + BUFFER_RX_BYTES, 1 },
		{ OUTPUT, REGISTER_CONTROL, 2, 2 + INPUT_COUNT, 2 },
		{ OUTPUT, REGISTER_CYCLIC_SAMPLES(0), 4, INPUT_COUNT, 2 },
		{ OUTPUT, REGISTER_VALUE_OUTPUT, 1, 1, 1 },
		{ OUTPUT, REGISTER_BUFFER_OUTPUT, 1, 1 + BUFFER_TX_BYTES, 1 },
		{},
	};

	if (model == MODEL_FAST_MASTER)
		return fast;
	return model == MODEL_SLOW_MASTER ? slow : NULL;
}

static void release(struct module *module)
{
	struct cm4810 *self = (struct cm4810 *)module;

	stream_reset(&self->value_stream);
	stream_reset(&self->buffer_stream);
	for (size_t i = 0; i < INPUT_COUNT; i++)
		channel_free(self->inputs[i].channel);
}

/* The MTUs of this module cannot be set. */
static void make_stream(struct cm4810 *self, struct stream *stream, uint32_t rx, uint32_t tx)
{
	*stream = (struct stream){ rx, tx, &self->module.quirks, .userdata = self };
	stream_reset(stream);
	stream->input_mtu = rx;
	stream->output_mtu = tx;
}

static void power_on(struct module *module)
{
	struct cm4810 *self = (struct cm4810 *)module;
	size_t kept = offsetof(struct cm4810, setup);

	release(module);
	memset((char *)self + kept, 0, sizeof(*self) - kept);
	setup_reset(self);
	results_latch_extremes(self);
	self->latched = self->gathering;
	make_stream(self, &self->value_stream, VALUE_RX_BYTES, 0);
	make_stream(self, &self->buffer_stream, BUFFER_RX_BYTES, BUFFER_TX_BYTES);
	self->buffer_stream.deliver = upload_take_request;
	for (size_t i = 0; i < INPUT_COUNT; i++) {
		self->inputs[i].owner = self;
		self->inputs[i].unsettled_s = module->options->settle_s;
	}
}

static bool has_refilled(const struct sensor_input *input, double unlocked_s)
{
	const struct channel_settings *settings = &input->settings;
	double slowest_hz = fmin(settings->max_frequency_hz, settings->envelope_max_frequency_hz);

	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		if (input->buffers[kind].count == 0)
			return false;
	return unlocked_s >= settings->waveform_length / signal_rate_hz(slowest_hz);
}

static bool can_lock(const struct cm4810 *self)
{
	for (size_t i = 0; i < INPUT_COUNT && (is_fast_master(self) || self->data_lock_waits); i++)
		if (!has_refilled(&self->inputs[i], (double)self->unlocked_us / US_PER_S))
			return false;
	return true;
}

static void end_measuring_cycle(struct cm4810 *self, bool lock, const struct moment *now)
{
	for (size_t i = 0; i < INPUT_COUNT; i++)
		measure_input(self, i, now);
	results_update(self);
	for (size_t i = 0; i < INPUT_COUNT; i++)
		self->inputs[i].overflow_forced = false;
	if (is_fast_master(self))
		results_send(self);
	if (lock && can_lock(self))
		self->locked = true;
}

static void watch_sensor(struct cm4810 *self, size_t index, const struct moment *now)
{
	struct sensor_input *input = &self->inputs[index];

	input->unsettled_s = fmax(0, input->unsettled_s - (double)now->cycle_us / US_PER_S);
	if (self->module.broken_wire[index])
		input->unsettled_s = self->module.options->settle_s;
	if (self->module.overflow_s[index] > 0)
		input->overflow_forced = true;
}

static uint32_t status(const struct cm4810 *self)
{
	uint32_t bits = self->locked ? STATUS_LOCKED : 0;

	for (size_t i = 0; i < INPUT_COUNT; i++) {
		bits |= self->module.broken_wire[i] ? STATUS_BROKEN_WIRE(i) : 0;
		bits |= self->inputs[i].overflowed ? STATUS_OVERFLOW(i) : 0;
		bits |= self->inputs[i].analog.toggle ? STATUS_TOGGLE(i) : 0;
	}
	return bits;
}

static void cycle(struct module *module, const struct moment *now)
{
	struct cm4810 *self = (struct cm4810 *)module;
	uint32_t control = module_output(module, REGISTER_CONTROL);
	bool update_bit = control & CONTROL_UPDATE_EXTREMES;

	self->locked = self->locked && (control & CONTROL_LOCK);
	self->unlocked_us = self->locked ? 0 : self->unlocked_us + now->cycle_us;
	if (update_bit != self->update_bit)
		results_latch_extremes(self);
	self->update_bit = update_bit;

	for (size_t i = 0; i < INPUT_COUNT; i++) {
		watch_sensor(self, i, now);
		analog_cycle(self, i, now);
	}
	if (period_ended(now, MEASURING_CYCLE_US))
		end_measuring_cycle(self, control & CONTROL_LOCK, now);
	module_show(module, REGISTER_STATUS, status(self));

	if (module->model != MODEL_FAST_MASTER || !is_fast_master(self))
		return;
	module_run_stream(module, &self->value_stream, REGISTER_VALUE_INPUT, REGISTER_VALUE_OUTPUT,
			  now);
	module_run_stream(module, &self->buffer_stream, REGISTER_BUFFER_INPUT,
			  REGISTER_BUFFER_OUTPUT, now);
}

/* NULL unless the number is a stream's Forward or ForwardDelay. */
static struct stream *find_stream(struct cm4810 *self, unsigned number, unsigned *distance)
{
	bool is_forward = number == REGISTER_VALUE_FORWARD || number == REGISTER_BUFFER_FORWARD;
	bool is_delay = number == REGISTER_VALUE_DELAY || number == REGISTER_BUFFER_DELAY;

	if (self->module.model != MODEL_FAST_MASTER || !(is_forward || is_delay))
		return NULL;
	*distance = is_forward ? STREAM_FORWARD : STREAM_FORWARD_DELAY;
	return number < REGISTER_BUFFER_FORWARD ? &self->value_stream : &self->buffer_stream;
}

static int read_register(struct module *module, unsigned number, uint32_t *ret)
{
	struct cm4810 *self = (struct cm4810 *)module;
	unsigned distance;
	const struct stream *stream = find_stream(self, number, &distance);

	if (stream)
		return stream_read(stream, distance, ret);
	return setup_read(self, number, ret) == 0 ? 0 : results_read(self, number, ret);
}

static int write_register(struct module *module, unsigned number, uint32_t value)
{
	struct cm4810 *self = (struct cm4810 *)module;
	unsigned distance;
	struct stream *stream = find_stream(self, number, &distance);

	return stream ? stream_write(stream, distance, value) : setup_write(self, number, value);
}

const struct module_type cm4810_type = {
	.name = "x20cm4810",
	.size = sizeof(struct cm4810),
	.knobs = knobs,
	.initialise = initialise,
	.layout = layout,
	.power_on = power_on,
	.release = release,
	.cycle = cycle,
	.read = read_register,
	.write = write_register,
};
