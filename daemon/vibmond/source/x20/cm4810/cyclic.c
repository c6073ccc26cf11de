#include "source/x20/cm4810/cyclic.h"

#include <string.h>

#include "base/clock.h"

#define VALUE_MTU 13
#define BUFFER_INPUT_MTU 5
#define BUFFER_OUTPUT_MTU 4

#define REQUEST_LOCK 1U
#define PATIENCE_S 0.4
#define MIN_PATIENCE_CYCLES 20

struct inputs {
	uint8_t status[2];
	uint8_t analog[CM4810_INPUTS][2];
	uint8_t value_sequence;
	uint8_t value_bytes[VALUE_MTU];
	uint8_t buffer_sequence;
	uint8_t buffer_bytes[BUFFER_INPUT_MTU];
};

struct outputs {
	uint8_t control[2];
	uint8_t analog_control[2];
	uint8_t speeds[CM4810_INPUTS][2];
	uint8_t analog_samples[CM4810_INPUTS][2];
	uint8_t value_sequence;
	uint8_t buffer_sequence;
	uint8_t buffer_bytes[BUFFER_OUTPUT_MTU];
};

/* Function model 2 needs only the first few of each list. */
#define LOCK_MODEL_INPUTS 1
#define LOCK_MODEL_OUTPUTS 3

static const struct x20_registers input_registers[] = {
	{ 0, 2 },
	{ 2, 2, CM4810_INPUTS, 2, .optional = true },
	{ 320, 1, 1 + VALUE_MTU },
	{ 2368, 1, 1 + BUFFER_INPUT_MTU },
};

static const struct x20_registers output_registers[] = {
	{ 0, 2 },
	{ 2, 2, .optional = true },
	{ 4, 2, CM4810_INPUTS, 2 },
	{ 26, 2, CM4810_INPUTS, 4, .optional = true },
	{ 352, 1 },
	{ 2400, 1, 1 + BUFFER_OUTPUT_MTU },
};

/* A full queue drops its oldest frame, but not what the status said of it. */
static struct cm4810_frame *add_frame(struct cm4810_cyclic *cyclic)
{
	struct cm4810_frame dropped;

	if (cyclic->frame_count == CM4810_QUEUED_FRAMES &&
	    cm4810_cyclic_take_frame(cyclic, &dropped))
		cyclic->frames[cyclic->oldest_frame].status |= dropped.status;

	size_t place = (cyclic->oldest_frame + cyclic->frame_count++) % CM4810_QUEUED_FRAMES;

	cyclic->frames[place] = (struct cm4810_frame){
		.status = cyclic->status,
		.time_s = cyclic->time_s,
		.is_locked = cyclic->awaits_locked_frame,
	};
	cyclic->status = 0;
	cyclic->awaits_locked_frame = false;
	return &cyclic->frames[place];
}

bool cm4810_cyclic_take_frame(struct cm4810_cyclic *cyclic, struct cm4810_frame *ret)
{
	if (cyclic->frame_count == 0)
		return false;
	*ret = cyclic->frames[cyclic->oldest_frame];
	cyclic->oldest_frame = (cyclic->oldest_frame + 1) % CM4810_QUEUED_FRAMES;
	cyclic->frame_count--;
	return true;
}

static void on_values(void *userdata, const uint8_t *message, size_t size)
{
	struct cm4810_cyclic *cyclic = userdata;

	cyclic->wrong_message_size = size == CM4810_MESSAGE_SIZE ? 0 : size;
	if (size == CM4810_MESSAGE_SIZE)
		cm4810_unpack(message, add_frame(cyclic)->counts);
}

static void on_buffer_bytes(void *userdata, const uint8_t *bytes, size_t size)
{
	struct cm4810_download *download = userdata;

	if (download->received + size <= download->expected)
		memcpy(download->bytes + download->received, bytes, size);
	download->received += size;
	download->quiet_cycles = 0;
}

static void on_buffer_loss(void *userdata)
{
	struct cm4810_download *download = userdata;

	download->has_loss = true;
}

static void follow_lock(struct cm4810_cyclic *cyclic, bool is_valid)
{
	if (cyclic->lock == CM4810_LOCK_WANTED && !is_valid) {
		cyclic->lock = CM4810_LOCK_REQUESTED;
	} else if (cyclic->lock == CM4810_LOCK_REQUESTED && is_valid) {
		cyclic->lock = CM4810_LOCK_HELD;
		cyclic->awaits_locked_frame = true;
	} else if (cyclic->lock == CM4810_LOCK_HELD && !is_valid) {
		cyclic->lock = CM4810_LOCK_OFF;
	}
}

static void run_streams(struct cm4810_cyclic *cyclic, const struct x20_cycle *cycle)
{
	const struct inputs *inputs = (const void *)cycle->inputs;
	struct outputs *outputs = (void *)cycle->outputs;
	struct flatstream *buffers = &cyclic->buffer_stream;

	if (cycle->sequences_lost) {
		flatstream_resynchronise(&cyclic->value_stream);
		flatstream_resynchronise(buffers);
	}
	outputs->value_sequence = flatstream_cycle(&cyclic->value_stream, inputs->value_sequence,
						   inputs->value_bytes, NULL);
	outputs->buffer_sequence = flatstream_cycle(buffers, inputs->buffer_sequence,
						    inputs->buffer_bytes, outputs->buffer_bytes);

	if (!flatstream_can_receive(buffers) || !flatstream_can_send(buffers) ||
	    flatstream_is_sending(buffers))
		cyclic->download.quiet_cycles = 0;
	else if (cyclic->download.quiet_cycles < cyclic->patience_cycles)
		cyclic->download.quiet_cycles++;
}

static void on_cycle(void *userdata, const struct x20_cycle *cycle)
{
	struct cm4810_cyclic *cyclic = userdata;
	uint16_t status = x20_get_16(cycle->inputs + offsetof(struct inputs, status));

	if (!cyclic->has_begun)
		cyclic->origin_ns = cycle->time_ns;
	cyclic->has_begun = true;
	cyclic->time_s = s_from_ns(cycle->time_ns - cyclic->origin_ns);
	cyclic->status |= status;

	follow_lock(cyclic, status & CM4810_LOCK_VALID);
	if (cyclic->streams)
		run_streams(cyclic, cycle);
	else if (cyclic->awaits_locked_frame)
		add_frame(cyclic);

	bool requests = cyclic->lock == CM4810_LOCK_REQUESTED || cyclic->lock == CM4810_LOCK_HELD;

	x20_put_16(cycle->outputs + offsetof(struct outputs, control), requests ? REQUEST_LOCK : 0);
	for (size_t i = 0; i < CM4810_INPUTS; i++)
		x20_put_16(cycle->outputs + offsetof(struct outputs, speeds) + 2 * i,
			   cyclic->speeds[i]);
}

static int init_streams(struct cm4810_cyclic *cyclic)
{
	const struct flatstream_receive_settings values = {
		.mtu = VALUE_MTU,
		.timeout_cycles = cyclic->patience_cycles,
		.userdata = cyclic,
		.on_message = on_values,
		.buffer = cyclic->message,
		.buffer_size = sizeof(cyclic->message),
	};
	const struct flatstream_receive_settings buffers = {
		.mtu = BUFFER_INPUT_MTU,
		.timeout_cycles = cyclic->patience_cycles,
		.userdata = &cyclic->download,
		.on_bytes = on_buffer_bytes,
		.on_loss = on_buffer_loss,
	};
	const struct flatstream_send_settings requests = {
		.mtu = BUFFER_OUTPUT_MTU,
		.forward = 1,
		.repeat_cycles = cyclic->patience_cycles,
		.timeout_cycles = 4 * cyclic->patience_cycles,
		.queue = cyclic->request_queue,
		.queue_size = sizeof(cyclic->request_queue),
	};
	int error = flatstream_init(&cyclic->value_stream, &values, NULL);

	return error < 0 ? error : flatstream_init(&cyclic->buffer_stream, &buffers, &requests);
}

int cm4810_cyclic_start(struct cm4810_cyclic *cyclic, struct x20_module *module, bool streams)
{
	const struct x20_exchange exchange = {
		.inputs = input_registers,
		.input_count = streams ? ARRAY_SIZE(input_registers) : LOCK_MODEL_INPUTS,
		.outputs = output_registers,
		.output_count = streams ? ARRAY_SIZE(output_registers) : LOCK_MODEL_OUTPUTS,
		.streams = { { 320, 352 }, { 2368, 2400 } },
		.stream_count = streams ? 2 : 0,
		.on_cycle = on_cycle,
		.userdata = cyclic,
	};

	cyclic->streams = streams;
	cyclic->patience_cycles =
		(unsigned int)fmax(PATIENCE_S / x20_cycle_s(module), MIN_PATIENCE_CYCLES);

	int error = init_streams(cyclic);

	return error < 0 ? error : x20_start(module, &exchange);
}
