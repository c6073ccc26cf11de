/* X20CM4800X: four inputs, each sampled into a buffer that a Flatstream of its own drains. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "bytes.h"
#include "module/module.h"

#define BUFFER_SIZE 50000
#define FULL_SCALE_MV 10000.0
#define FULL_SCALE_COUNTS 8388607
#define RX_BYTES 25
#define TX_BYTES 3

#define REGISTER_CONTROL 1
#define REGISTER_STATUS 2
#define REGISTER_CONFIG 770
#define REGISTER_START_TIME 788
#define REGISTER_STOP_TIME 820
#define REGISTER_STREAM_CONFIG 1281
#define REGISTER_SEQUENCE(input) (1536 + 256 * (input))

/* The bits of the first input. */
#define BIT_MEASURING 0x001
#define BIT_OVERFLOW 0x010
#define BIT_BROKEN_WIRE 0x100

#define CONFIG_ENABLED 1
#define CONFIG_RESOLUTION(config) ((config) >> 2 & 3)
#define CONFIG_RATE(config) ((config) >> 4)

static const unsigned rates_hz[] = { 50000, 25000, 10000, 5000, 2500, 2000, 1000, 500, 200 };
static const size_t sample_sizes[] = { 4, 3, 2 };

struct input {
	struct cm4800x *owner;
	uint32_t config;
	bool measuring, overflowed, start_seen;
	uint64_t start_us, sample_count;
	uint32_t start_nettime, stop_nettime;
	uint8_t buffer[BUFFER_SIZE];
	size_t buffered;
	struct stream stream;
};

struct cm4800x {
	struct module module;
	double big_endian, message_size, discards_after_stop;
	struct input inputs[INPUT_COUNT];
};

static const struct knob knobs[] = {
	KNOB(struct cm4800x, big_endian, "byte-order", WORDS("little", "big")),
	KNOB(struct cm4800x, message_size, "message-size", .initial = 239,
	     .range = { 1, BUFFER_SIZE, true }),
	KNOB(struct cm4800x, discards_after_stop, "after-stop", WORDS("keep", "discard")),
	{},
};

static void initialise(struct module *module)
{
	module->code = 0xF1C5;
	module->model = 1;
}

static const struct register_run *layout(unsigned model)
{
	static const struct register_run runs[] = {
		{ INPUT, REGISTER_STATUS, 1, 1, 2 },
		{ INPUT, REGISTER_SEQUENCE(0), 1, 1 + RX_BYTES, 1 },
		{ INPUT, REGISTER_SEQUENCE(1), 1, 1 + RX_BYTES, 1 },
		{ INPUT, REGISTER_SEQUENCE(2), 1, 1 + RX_BYTES, 1 },
		{ INPUT, REGISTER_SEQUENCE(3), 1, 1 + RX_BYTES, 1 },
		{ OUTPUT, REGISTER_CONTROL, 1, 1, 1 },
		{ OUTPUT, REGISTER_SEQUENCE(0), 1, 1 + TX_BYTES, 1 },
		{ OUTPUT, REGISTER_SEQUENCE(1), 1, 1 + TX_BYTES, 1 },
		{ OUTPUT, REGISTER_SEQUENCE(2), 1, 1 + TX_BYTES, 1 },
		{ OUTPUT, REGISTER_SEQUENCE(3), 1, 1 + TX_BYTES, 1 },
		{},
	};

	return model == 1 ? runs : NULL;
}

static void make_message(void *userdata)
{
	struct input *input = userdata;
	size_t size = MIN(input->buffered, (size_t)input->owner->message_size);

	if (size == 0)
		return;
	memcpy(stream_queue(&input->stream, size), input->buffer, size);
	input->buffered -= size;
	memmove(input->buffer, input->buffer + size, input->buffered);
}

static void release(struct module *module)
{
	for (size_t i = 0; i < INPUT_COUNT; i++)
		stream_reset(&((struct cm4800x *)module)->inputs[i].stream);
}

static void power_on(struct module *module)
{
	struct cm4800x *self = (struct cm4800x *)module;

	release(module);
	for (struct input *input = self->inputs; input < self->inputs + INPUT_COUNT; input++) {
		*input = (struct input){
			.owner = self,
			.stream = { RX_BYTES, TX_BYTES, &module->quirks, .refill = make_message,
				    .userdata = input },
		};
		stream_reset(&input->stream);
	}
}

static unsigned rate_of(const struct input *input)
{
	return rates_hz[CONFIG_RATE(input->config)];
}

static uint32_t nettime_of_sample(const struct input *input, uint64_t number)
{
	uint64_t time_us = input->start_us + number * US_PER_S / rate_of(input);

	return (uint32_t)((uint64_t)input->owner->module.options->nettime_us + time_us);
}

static void start(struct input *input, const struct moment *now)
{
	double recorded_hz = feed_rate_hz(&input->owner->module.feed, rate_of(input));

	if (recorded_hz != rate_of(input))
		fprintf(stderr, "x20sim: a recording of %g Hz plays at %u Hz\n", recorded_hz,
			rate_of(input));
	input->measuring = true;
	input->buffered = 0;
	input->sample_count = 0;
	input->start_us = now->time_us;
	input->start_nettime = nettime_of_sample(input, 0);
}

static void stop(struct input *input)
{
	input->measuring = false;
	input->stop_nettime = nettime_of_sample(input, input->sample_count - 1);
	if (input->owner->discards_after_stop)
		input->buffered = 0;
}

static void store_sample(struct input *input, double mv, size_t size)
{
	double counts = round(mv / FULL_SCALE_MV * FULL_SCALE_COUNTS);
	int32_t limited = (int32_t)fmax(-FULL_SCALE_COUNTS - 1, fmin(counts, FULL_SCALE_COUNTS));
	uint32_t bits = (uint32_t)limited << 8 >> 8 * (4 - size);

	if (input->owner->big_endian)
		put_big(input->buffer + input->buffered, size, bits);
	else
		put_little(input->buffer + input->buffered, size, bits);
	input->buffered += size;
}

static void measure(struct input *input, size_t index, const struct moment *now)
{
	const struct module *module = &input->owner->module;
	size_t size = sample_sizes[CONFIG_RESOLUTION(input->config)];
	uint64_t due = (now->time_us - input->start_us) * rate_of(input) / US_PER_S + 1;

	for (; input->sample_count < due; input->sample_count++) {
		size_t used = input->buffered + input->stream.sender.queued_bytes;
		double mv =
			feed_sample_mv(&module->feed, index, input->sample_count, rate_of(input));

		if (used + size > BUFFER_SIZE || module->overflow_s[index] > 0)
			input->overflowed = true;
		else
			store_sample(input, module->broken_wire[index] ? 0 : mv, size);
	}
}

static void obey(struct input *input, uint32_t control, const struct moment *now)
{
	bool wanted = control & BIT_MEASURING;

	if (wanted && !input->start_seen && (input->config & CONFIG_ENABLED))
		start(input, now);
	if (!wanted && input->measuring)
		stop(input);
	input->start_seen = wanted && (input->start_seen || input->measuring);
	if (control & BIT_OVERFLOW)
		input->overflowed = false;
}

static void cycle(struct module *module, const struct moment *now)
{
	uint32_t control = module_output(module, REGISTER_CONTROL);
	uint32_t status = 0;

	for (unsigned i = 0; i < INPUT_COUNT; i++) {
		struct input *input = &((struct cm4800x *)module)->inputs[i];

		obey(input, control >> i, now);
		if (input->measuring) {
			measure(input, i, now);
			status |= BIT_MEASURING << i;
		}
		if (input->overflowed)
			status |= BIT_OVERFLOW << i;
		if (module->broken_wire[i] && (input->config & CONFIG_ENABLED))
			status |= BIT_BROKEN_WIRE << i;
		module_run_stream(module, &input->stream, REGISTER_SEQUENCE(i),
				  REGISTER_SEQUENCE(i), now);
	}
	module_show(module, REGISTER_STATUS, status);
}

static int read_register(struct module *module, unsigned number, uint32_t *ret)
{
	const struct input *inputs = ((struct cm4800x *)module)->inputs;
	unsigned i;

	if (register_index(number, REGISTER_STREAM_CONFIG, 1, 16 * INPUT_COUNT, &i))
		return stream_read(&inputs[i / 16].stream, i % 16, ret);
	if (register_index(number, REGISTER_CONFIG, 4, INPUT_COUNT, &i))
		*ret = inputs[i].config;
	else if (register_index(number, REGISTER_START_TIME, 8, INPUT_COUNT, &i))
		*ret = inputs[i].start_nettime;
	else if (register_index(number, REGISTER_STOP_TIME, 8, INPUT_COUNT, &i))
		*ret = inputs[i].stop_nettime;
	else
		return -ENOENT;
	return 0;
}

static int write_register(struct module *module, unsigned number, uint32_t value)
{
	struct input *inputs = ((struct cm4800x *)module)->inputs;
	unsigned i;

	if (register_index(number, REGISTER_STREAM_CONFIG, 1, 16 * INPUT_COUNT, &i))
		return stream_write(&inputs[i / 16].stream, i % 16, value);
	if (!register_index(number, REGISTER_CONFIG, 4, INPUT_COUNT, &i))
		return -ENOENT;
	if (CONFIG_RATE(value) >= ARRAY_SIZE(rates_hz) ||
	    CONFIG_RESOLUTION(value) >= ARRAY_SIZE(sample_sizes))
		return -ERANGE;

	if (inputs[i].measuring)
		stop(&inputs[i]);
	inputs[i].config = value;
	inputs[i].buffered = 0;
	stream_drop_messages(&inputs[i].stream);
	return 0;
}

const struct module_type cm4800x_type = {
	.name = "x20cm4800x",
	.size = sizeof(struct cm4800x),
	.knobs = knobs,
	.initialise = initialise,
	.layout = layout,
	.power_on = power_on,
	.release = release,
	.cycle = cycle,
	.read = read_register,
	.write = write_register,
};
