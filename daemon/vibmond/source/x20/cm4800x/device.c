#include "device.h"

#include <errno.h>
#include <string.h>

#include "base/clock.h"

#define CONFIG_REGISTER(input) (uint16_t)(770 + 4 * (input))
#define CONFIG_ENABLE 0x01
#define CONFIG_SUPPLY 0x02
#define CONFIG_RESOLUTION_SHIFT 2
#define CONFIG_RATE_SHIFT 4

#define OUTPUT_MTU_REGISTER 1281
#define INPUT_MTU_REGISTER 1283
#define MODE_REGISTER 1285
#define FORWARD_REGISTER 1287
#define FORWARD_DELAY_REGISTER 1290
#define STREAM_REGISTER_STEP 16

#define WAIT_S 0.02
#define MIN_ROUND_S 0.01
#define MIN_ROUND_CYCLES 3
/* Many times the longest round trip, so a buffer that is not empty would have sent a byte. */
#define EMPTY_ROUNDS 8
#define REMARK_NS (600 * NS_PER_S)
/* The end of a loss is left for NetTime to count. */
#define UNBRIDGED_S 0.1

/* A drain can take many seconds, for which the last value would stand if time did not go on. */
static void bridge(struct cm4800x *device)
{
	double rate_hz = device->plan.rate_hz;
	double open_s = s_from_ns(device->view.time_ns - device->bridged_ns) - UNBRIDGED_S;
	/* One at least, which tells the daemon that the source lives. */
	size_t lost = (size_t)fmax(open_s * rate_hz, 1);

	source_deliver(device->source, NULL, NULL, lost);
	device->delivered += lost;
	device->bridged_ns += ns_from_s((double)lost / rate_hz);
}

int cm4800x_wait(struct cm4800x *device)
{
	struct x20_module *module = device->exchange.module;
	double round_s = fmax(MIN_ROUND_S, MIN_ROUND_CYCLES * x20_cycle_s(module));
	uint64_t received = device->view.received_bytes;
	int error = x20_wait(module, WAIT_S);

	if (error < 0)
		return error;
	if (device->recovering)
		bridge(device);
	if (device->remarks && monotonic_ns() - device->remark_ns > REMARK_NS) {
		source_clear_remark(device->source);
		device->remarks = false;
	}
	device->view = cm4800x_look(&device->exchange);
	if (device->view.received_bytes != received)
		device->quiet_rounds = 0;
	if (s_from_ns(device->view.time_ns - device->round_ns) < round_s)
		return 0;
	device->round_ns = device->view.time_ns;
	device->quiet_rounds++;
	return 1;
}

static unsigned int wanted_inputs(struct cm4800x *device)
{
	unsigned int inputs = 0;

	for (size_t input = 0; input < CM4800X_INPUTS; input++)
		inputs |= (unsigned int)source_wants(device->source, input) << input;
	return inputs;
}

bool cm4800x_lacks_inputs(struct cm4800x *device)
{
	return wanted_inputs(device) & ~device->wanted;
}

static uint16_t config_of(const struct cm4800x *device, size_t input)
{
	const struct cm4800x_settings *settings = device->settings;
	unsigned int resolution = 4 - (unsigned int)device->plan.format.width;
	unsigned int supply = cm4800x_has(device->wanted, input) ? CONFIG_SUPPLY : 0;
	unsigned int rate = 0;

	if (!cm4800x_has(device->exchange.inputs, input))
		return 0;
	while (cm4800x_rates_hz[rate] != device->plan.rate_hz)
		rate++;
	for (size_t i = 0; i < settings->supply_off_count; i++)
		if (settings->supply_off[i] == (double)input + 1)
			supply = 0;
	return (uint16_t)(CONFIG_ENABLE | supply | resolution << CONFIG_RESOLUTION_SHIFT |
			  rate << CONFIG_RATE_SHIFT);
}

static int configure_stream(struct cm4800x *device, size_t input)
{
	const uint32_t writes[][2] = {
		{ OUTPUT_MTU_REGISTER, CM4800X_TX_BYTES },
		{ MODE_REGISTER, FLATSTREAM_STANDARD },
		{ FORWARD_REGISTER, device->plan.forward },
		{ FORWARD_DELAY_REGISTER, 0 },
		{ INPUT_MTU_REGISTER, (uint32_t)device->settings->mtu },
	};
	int error = 0;

	for (size_t i = 0; error == 0 && i < ARRAY_SIZE(writes); i++)
		error = x20_write_register(device->exchange.module,
					   (uint16_t)(writes[i][0] + STREAM_REGISTER_STEP * input),
					   writes[i][1]);
	return error;
}

static int verify_configuration(struct cm4800x *device, const char *trouble)
{
	for (size_t input = 0; input < CM4800X_INPUTS; input++) {
		uint32_t config;
		int error;

		if (!cm4800x_has(device->exchange.inputs, input))
			continue;
		error = x20_read_register(device->exchange.module, CONFIG_REGISTER(input), &config);
		if (error < 0)
			return error;
		if ((uint16_t)config != config_of(device, input))
			return source_fail(device->source, -EIO,
					   "%s: input %zu's configuration reads 0x%04X, not 0x%04X",
					   trouble, input + 1, (uint16_t)config,
					   config_of(device, input));
	}
	return 0;
}

static int configure(struct cm4800x *device)
{
	int error = 0;

	for (size_t input = 0; error == 0 && input < CM4800X_INPUTS; input++) {
		error = x20_write_register(device->exchange.module, CONFIG_REGISTER(input),
					   config_of(device, input));
		if (error == 0 && cm4800x_has(device->exchange.inputs, input))
			error = configure_stream(device, input);
	}
	return error < 0 ? error : verify_configuration(device, "the module ignores its settings");
}

static int explain_drain(struct cm4800x *device)
{
	const struct cm4800x_view *view = &device->view;
	unsigned int closed = device->exchange.inputs & ~view->synchronised;

	if (closed)
		return source_fail(device->source, -ETIMEDOUT,
				   "input %d's Flatstream does not synchronise%s",
				   cm4800x_first(closed),
				   device->settings->link.host ? ": check byte_packing" : "");
	if (view->overflowing)
		return source_fail(device->source, -EIO, "input %d's overflow does not clear",
				   cm4800x_first(view->overflowing));
	return source_fail(device->source, -EIO, "the module does not stop measuring");
}

int cm4800x_drain(struct cm4800x *device)
{
	const struct cm4800x_view *view = &device->view;
	uint64_t most_bytes =
		view->received_bytes + (uint64_t)CM4800X_INPUTS * CM4800X_GATHERED_BYTES;
	unsigned int idle_rounds = 0;

	device->quiet_rounds = 0;
	while (idle_rounds < EMPTY_ROUNDS || device->quiet_rounds < EMPTY_ROUNDS) {
		int rounds = cm4800x_wait(device);

		if (rounds < 0)
			return rounds;
		idle_rounds += (unsigned int)rounds;
		if (view->running || view->overflowing ||
		    view->synchronised != device->exchange.inputs)
			idle_rounds = 0;
		if (device->quiet_rounds > 2 * CM4800X_PATIENCE ||
		    view->received_bytes > most_bytes)
			return explain_drain(device);
	}
	return 0;
}

/* Nothing in a stream marks a sample's first byte, so it has to be empty before a start. */
int cm4800x_prepare(struct cm4800x *device)
{
	int error;

	x20_stop(device->exchange.module);
	device->wanted = wanted_inputs(device);
	/* With no listener one input runs unpowered, so that the status still shows the link. */
	device->exchange.inputs = device->wanted ? device->wanted : 1;
	error = configure(device);
	if (error == 0)
		error = cm4800x_start_exchange(&device->exchange, (size_t)device->settings->mtu);
	if (error < 0)
		return error;
	device->view = cm4800x_look(&device->exchange);
	return cm4800x_drain(device);
}

int cm4800x_prepare_again(struct cm4800x *device)
{
	int error = verify_configuration(device, "the module has restarted");

	return error < 0 ? error : cm4800x_prepare(device);
}

int cm4800x_begin(struct cm4800x *device)
{
	int rounds = 0;

	memset(device->judges, 0, sizeof(device->judges));
	cm4800x_measure(&device->exchange, device->plan.burst_length_s);
	do {
		int result = cm4800x_wait(device);

		if (result < 0)
			return result;
		rounds += result;
		if (!device->view.began && rounds > CM4800X_PATIENCE)
			return source_fail(
				device->source, -ETIMEDOUT, "input %d does not start measuring",
				cm4800x_first(device->exchange.inputs & ~device->view.running));
	} while (!device->view.began);
	return 0;
}

size_t cm4800x_available(const struct cm4800x *device)
{
	size_t bytes = SIZE_MAX;

	for (size_t input = 0; input < CM4800X_INPUTS; input++)
		if (cm4800x_has(device->exchange.inputs, input) &&
		    device->view.gathered_bytes[input] < bytes)
			bytes = device->view.gathered_bytes[input];
	return bytes / device->plan.format.width;
}

static int decode(struct cm4800x *device, size_t input, size_t count)
{
	struct cm4800x_format format = device->plan.format;
	enum cm4800x_verdict verdict;

	cm4800x_take(&device->exchange, input, device->bytes, count * format.width);
	verdict = cm4800x_judge(&device->judges[input], format, device->bytes, count);
	if (verdict == CM4800X_OTHER_ORDER)
		return source_fail(device->source, -EILSEQ,
				   "input %zu's samples are in the other byte order: "
				   "set byte_order = \"%s\"",
				   input + 1, cm4800x_order_words[!format.big_endian]);
	if (verdict == CM4800X_LOW_BYTE_SET)
		return source_fail(device->source, -EILSEQ,
				   "input %zu's bytes are not 32-bit samples in either byte order",
				   input + 1);
	cm4800x_decode(format, device->bytes, count, device->samples_mv[input]);
	return 0;
}

static int deliver_block(struct cm4800x *device, size_t count, unsigned int broken)
{
	const float *samples[CM4800X_INPUTS] = {};
	uint32_t flags[CM4800X_INPUTS] = {};

	for (size_t input = 0; input < CM4800X_INPUTS; input++) {
		int error;

		if (!cm4800x_has(device->exchange.inputs, input))
			continue;
		error = decode(device, input, count);
		if (error < 0)
			return error;
		samples[input] = device->samples_mv[input];
		flags[input] = cm4800x_has(broken, input) ? VIBMON_BROKEN_WIRE : 0;
	}
	source_deliver(device->source, samples, flags, count);
	return 0;
}

int cm4800x_deliver(struct cm4800x *device, size_t count)
{
	unsigned int broken = cm4800x_take_broken(&device->exchange);
	int error = 0;

	while (error == 0 && count > 0) {
		size_t block = count < CM4800X_BLOCK ? count : CM4800X_BLOCK;

		error = deliver_block(device, block, broken);
		count -= block;
	}
	return error;
}

void cm4800x_deliver_gap(struct cm4800x *device)
{
	static const float missing = NAN;
	const float *samples[CM4800X_INPUTS] = { &missing, &missing, &missing, &missing };

	source_deliver(device->source, samples, NULL, 1);
}

bool cm4800x_notice_loss(struct cm4800x *device)
{
	const struct cm4800x_view *view = &device->view;

	if (view->overflowed)
		source_remark(device->source, "samples were lost: input %d's buffer overflowed",
			      cm4800x_first(view->overflowed));
	else if (view->interrupted)
		source_remark(device->source,
			      "samples were lost: input %d's stream was interrupted",
			      cm4800x_first(view->interrupted));
	else
		return false;
	device->remarks = true;
	device->remark_ns = monotonic_ns();
	return true;
}
