#include "source/x20/cmr111/device.h"

#include <string.h>

#include "base/clock.h"

#define INPUT_MTU 27
#define OUTPUT_MTU 15
#define PATIENCE_S 1.0
#define MIN_PATIENCE_CYCLES 20
#define TICK_S 0.01

#define RESET_REGISTER 134
#define INPUT_FILTER_STEP_S 100e-6
#define EXTERNAL_FILTER_STEP_S 1e-3
#define DEFAULT_RAMP_LIMIT (7U << 8)
#define BOTH_EXTERNALS 0x0101

struct inputs {
	uint8_t humidity[2];
	uint8_t temperature[2];
	uint8_t acceleration[CMR111_AXES][2];
	uint8_t rotation[CMR111_AXES][2];
	uint8_t external[CMR111_EXTERNALS][2];
	uint8_t bits;
	uint8_t external_state[2];
	uint8_t sequence;
	uint8_t bytes[INPUT_MTU];
};

struct outputs {
	uint8_t output;
	uint8_t reset_bits[2];
	uint8_t sequence;
	uint8_t bytes[OUTPUT_MTU];
};

/* Function model 254 has only the first few of each list. */
#define BASIC_INPUTS 3
#define BASIC_OUTPUTS 1

static const struct x20_registers input_registers[] = {
	{ 2, 2, 10, 4 },
	{ CMR111_BITS_REGISTER, 1 },
	{ 46, 2 },
	{ 577, 1, 1 + INPUT_MTU, 2 },
};

static const struct x20_registers output_registers[] = {
	{ 129, 1 },
	{ RESET_REGISTER, 2 },
	{ 641, 1, 1 + OUTPUT_MTU, 2 },
};

static int write_registers(struct cmr111 *device, const uint16_t writes[][2], size_t count)
{
	int error = 0;

	for (size_t i = 0; error == 0 && i < count; i++)
		error = x20_write_register(device->module, writes[i][0], writes[i][1]);
	return error;
}

/* Both external inputs are always on, since the registers cannot be read back to see a restart. */
int cmr111_configure(struct cmr111 *device)
{
	const struct cmr111_settings *settings = device->settings;
	long input_filter = lround(settings->input_filter_s / INPUT_FILTER_STEP_S);
	long external_filter = lround(settings->external_filter_s / EXTERNAL_FILTER_STEP_S);
	const uint16_t stream[][2] = {
		{ 517, FLATSTREAM_STANDARD },
		{ 522, 0 }, /* ForwardDelay */
		{ 519, 1 }, /* Forward */
		{ 513, OUTPUT_MTU },
		{ 515, INPUT_MTU },
	};
	const uint16_t inputs[][2] = {
		{ 794, (uint16_t)input_filter },
		{ 798, (uint16_t)(external_filter ? external_filter | DEFAULT_RAMP_LIMIT : 0) },
		{ 802, BOTH_EXTERNALS },
	};

	/* A reset that was cut short would keep the module from recording anything. */
	int error = cmr111_set_reset_bits(device, 0);

	if (error == 0 && device->has_flash)
		error = write_registers(device, stream, ARRAY_SIZE(stream));
	if (error == 0)
		error = write_registers(device, inputs, ARRAY_SIZE(inputs));
	return error;
}

int cmr111_set_reset_bits(struct cmr111 *device, uint16_t bits)
{
	if (!device->has_flash)
		return x20_write_register(device->module, RESET_REGISTER, bits);

	x20_lock(device->module);
	device->cyclic.reset_bits = bits;
	x20_unlock(device->module);
	return 0;
}

static void get_words(int16_t *words, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		words[i] = (int16_t)x20_get_16(bytes + 2 * i);
}

static struct cmr111_sample unpack(const uint8_t *inputs)
{
	struct cmr111_sample sample = {
		.bits = inputs[offsetof(struct inputs, bits)],
		.external_state = x20_get_16(inputs + offsetof(struct inputs, external_state)),
	};

	get_words(&sample.humidity, inputs + offsetof(struct inputs, humidity), 1);
	get_words(&sample.temperature, inputs + offsetof(struct inputs, temperature), 1);
	get_words(sample.acceleration, inputs + offsetof(struct inputs, acceleration), CMR111_AXES);
	get_words(sample.rotation, inputs + offsetof(struct inputs, rotation), CMR111_AXES);
	get_words(sample.external, inputs + offsetof(struct inputs, external), CMR111_EXTERNALS);
	return sample;
}

static void on_cycle(void *userdata, const struct x20_cycle *cycle)
{
	struct cmr111 *device = userdata;
	struct cmr111_cyclic *cyclic = &device->cyclic;
	struct cmr111_sample sample = unpack(cycle->inputs);

	cmr111_gather(&cyclic->gathering, &sample);
	cyclic->time_ns = cycle->time_ns;

	/* An earlier "on" by hand must not come back when a reload lets go of the output. */
	if (source_is_driven(device->source))
		cyclic->output = false;
	cycle->outputs[offsetof(struct outputs, output)] =
		cyclic->output || source_demand(device->source) == 1;
	if (!device->has_flash)
		return;

	const struct inputs *inputs = (const void *)cycle->inputs;
	struct outputs *outputs = (void *)cycle->outputs;

	x20_put_16(outputs->reset_bits, cyclic->reset_bits);
	if (cycle->sequences_lost)
		flatstream_resynchronise(&cyclic->stream);
	outputs->sequence =
		flatstream_cycle(&cyclic->stream, inputs->sequence, inputs->bytes, outputs->bytes);
}

static void on_answer(void *userdata, const uint8_t *message, size_t size)
{
	struct cmr111_cyclic *cyclic = userdata;

	memcpy(cyclic->answer, message, size);
	cyclic->answer_size = size;
}

int cmr111_init_stream(struct cmr111 *device)
{
	struct cmr111_cyclic *cyclic = &device->cyclic;
	unsigned int patience_cycles =
		(unsigned int)fmax(PATIENCE_S / x20_cycle_s(device->module), MIN_PATIENCE_CYCLES);
	const struct flatstream_receive_settings answers = {
		.mtu = INPUT_MTU,
		.timeout_cycles = patience_cycles,
		.userdata = cyclic,
		.on_message = on_answer,
		.buffer = cyclic->incoming,
		.buffer_size = sizeof(cyclic->incoming),
	};
	const struct flatstream_send_settings requests = {
		.mtu = OUTPUT_MTU,
		.forward = 1,
		.repeat_cycles = patience_cycles,
		.timeout_cycles = patience_cycles,
		.queue = cyclic->queue,
		.queue_size = sizeof(cyclic->queue),
	};

	return flatstream_init(&cyclic->stream, &answers, &requests);
}

int cmr111_start(struct cmr111 *device)
{
	bool has_flash = device->has_flash;
	const struct x20_exchange exchange = {
		.inputs = input_registers,
		.input_count = has_flash ? ARRAY_SIZE(input_registers) : BASIC_INPUTS,
		.outputs = output_registers,
		.output_count = has_flash ? ARRAY_SIZE(output_registers) : BASIC_OUTPUTS,
		.streams = { { 577, 641 } },
		.stream_count = has_flash ? 1 : 0,
		.on_cycle = on_cycle,
		.userdata = device,
	};
	int error = cmr111_init_stream(device);

	device->cyclic.output = device->settings->output;
	device->frame_due_ns = monotonic_ns() + ns_from_s(device->settings->cycle_s);
	return error < 0 ? error : x20_start(device->module, &exchange);
}

struct cmr111_sample cmr111_newest(struct cmr111 *device)
{
	x20_lock(device->module);
	struct cmr111_sample sample = device->cyclic.gathering.newest;
	x20_unlock(device->module);

	return sample;
}

/* A bus that stands still gives no frame, or old values would pass for new ones. */
static bool take_readings(struct cmr111 *device, struct reading readings[CMR111_POINT_COUNT])
{
	struct cmr111_cyclic *cyclic = &device->cyclic;

	x20_lock(device->module);
	bool has_news = cyclic->gathering.has_begun && cyclic->time_ns != device->frame_bus_ns;

	if (has_news)
		cmr111_take_readings(&cyclic->gathering, device->settings->rotation_scale,
				     readings);
	device->frame_bus_ns = cyclic->time_ns;
	x20_unlock(device->module);
	return has_news;
}

void cmr111_publish(struct cmr111 *device)
{
	struct reading readings[CMR111_POINT_COUNT];
	int64_t cycle_ns = ns_from_s(device->settings->cycle_s);
	int64_t late_ns = monotonic_ns() - device->frame_due_ns;

	if (late_ns < 0 || !take_readings(device, readings))
		return;
	device->frame_due_ns += (late_ns / cycle_ns + 1) * cycle_ns;
	source_publish(device->source, readings);
}

int cmr111_tick(struct cmr111 *device)
{
	int error = x20_wait(device->module, TICK_S);

	if (error == 0)
		cmr111_publish(device);
	return error;
}
