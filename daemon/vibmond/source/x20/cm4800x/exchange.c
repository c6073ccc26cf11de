#include "exchange.h"

#include <assert.h>
#include <string.h>

#include "base/clock.h"

#define CONTROL_REGISTER 1
#define STATUS_REGISTER 2
#define SEQUENCE_REGISTER(input) (1536 + 256 * (input))
#define OVERFLOW_SHIFT 4 /* in both the status and the control register */
#define BROKEN_WIRE_SHIFT 8

#define STREAM_TIMEOUT_S 1.0
#define MIN_TIMEOUT_CYCLES 50

static void on_bytes(void *userdata, const uint8_t *bytes, size_t size)
{
	struct cm4800x_lane *lane = userdata;
	struct cm4800x_view *view = &lane->exchange->view;
	size_t *gathered = &view->gathered_bytes[lane->input];

	view->received_bytes += size;
	if (!lane->exchange->gathers)
		return;
	if (size > sizeof(lane->bytes) - *gathered) {
		view->interrupted |= 1U << lane->input;
		return;
	}
	memcpy(lane->bytes + *gathered, bytes, size);
	*gathered += size;
}

static void on_loss(void *userdata)
{
	struct cm4800x_lane *lane = userdata;

	lane->exchange->view.interrupted |= 1U << lane->input;
}

static void run_stream(struct cm4800x_lane *lane, const struct x20_cycle *cycle)
{
	const uint8_t *in = cycle->inputs + 2 + lane->input * (1 + CM4800X_RX_BYTES);
	uint8_t *out = cycle->outputs + 1 + lane->input * (1 + CM4800X_TX_BYTES);

	if (cycle->sequences_lost)
		flatstream_resynchronise(&lane->stream);
	out[0] = flatstream_cycle(&lane->stream, in[0], in + 1, out + 1);
	if (flatstream_can_receive(&lane->stream))
		lane->exchange->view.synchronised |= 1U << lane->input;
}

static void follow_measurement(struct cm4800x_exchange *exchange)
{
	struct cm4800x_view *view = &exchange->view;

	if (!view->began && view->running == exchange->inputs) {
		view->began = true;
		view->began_ns = view->time_ns;
	}
	if (!view->began)
		return;
	view->interrupted |= exchange->inputs & ~view->running;
	if (exchange->length_ns > 0 && view->time_ns - view->began_ns >= exchange->length_ns)
		view->measuring = false;
}

static void on_cycle(void *userdata, const struct x20_cycle *cycle)
{
	struct cm4800x_exchange *exchange = userdata;
	struct cm4800x_view *view = &exchange->view;
	unsigned int status = x20_get_16(cycle->inputs);

	view->time_ns = cycle->time_ns;
	view->running = status & exchange->inputs;
	view->overflowing = status >> OVERFLOW_SHIFT & exchange->inputs;
	view->overflowed |= view->overflowing;
	exchange->broken_now = status >> BROKEN_WIRE_SHIFT & exchange->inputs;
	exchange->broken |= exchange->broken_now;
	view->synchronised = 0;
	for (size_t input = 0; input < CM4800X_INPUTS; input++)
		if (cm4800x_has(exchange->inputs, input))
			run_stream(&exchange->lanes[input], cycle);
	if (view->measuring)
		follow_measurement(exchange);

	/* An overflow is acknowledged only when the buffer has stopped filling. */
	if (view->measuring)
		cycle->outputs[0] = (uint8_t)exchange->inputs;
	else
		cycle->outputs[0] =
			(uint8_t)((view->overflowing & ~view->running) << OVERFLOW_SHIFT);
}

static void reset_lane(struct cm4800x_exchange *exchange, size_t input, size_t mtu)
{
	struct cm4800x_lane *lane = &exchange->lanes[input];
	double timeout = fmax(STREAM_TIMEOUT_S / x20_cycle_s(exchange->module), MIN_TIMEOUT_CYCLES);
	const struct flatstream_receive_settings receive = {
		.mtu = mtu,
		.timeout_cycles = (unsigned int)timeout,
		.userdata = lane,
		.on_bytes = on_bytes,
		.on_loss = on_loss,
	};
	/* Nothing is ever sent, but a module may wait until both directions are open. */
	const struct flatstream_send_settings send = {
		.mtu = CM4800X_TX_BYTES,
		.forward = 1,
		.repeat_cycles = (unsigned int)timeout,
		.timeout_cycles = (unsigned int)timeout,
	};

	lane->exchange = exchange;
	lane->input = input;
	if (flatstream_init(&lane->stream, &receive, &send) < 0)
		assert(!"the settings allow only a valid MTU");
}

int cm4800x_start_exchange(struct cm4800x_exchange *exchange, size_t mtu)
{
	struct x20_registers in[1 + 2 * CM4800X_INPUTS] = { { STATUS_REGISTER, 2 } };
	struct x20_registers out[1 + CM4800X_INPUTS] = { { CONTROL_REGISTER, 1 } };
	struct x20_exchange lists = {
		in, 1, out, 1, .on_cycle = on_cycle, .userdata = exchange,
	};

	exchange->view = (struct cm4800x_view){ .time_ns = exchange->view.time_ns };
	exchange->gathers = false;
	for (size_t input = 0; input < CM4800X_INPUTS; input++) {
		uint16_t sequence = (uint16_t)SEQUENCE_REGISTER(input);
		bool unused = !cm4800x_has(exchange->inputs, input);

		reset_lane(exchange, input, mtu);
		in[lists.input_count++] = (struct x20_registers){ sequence, 1, (uint16_t)(1 + mtu),
								  .optional = unused };
		if (mtu < CM4800X_RX_BYTES)
			in[lists.input_count++] =
				(struct x20_registers){ (uint16_t)(sequence + 1 + mtu), 1,
							(uint16_t)(CM4800X_RX_BYTES - mtu),
							.optional = true };
		out[lists.output_count++] =
			(struct x20_registers){ sequence, 1, 1 + CM4800X_TX_BYTES,
						.optional = unused };
		if (!unused)
			lists.streams[lists.stream_count++] =
				(struct x20_stream){ sequence, sequence };
	}
	return x20_start(exchange->module, &lists);
}

void cm4800x_measure(struct cm4800x_exchange *exchange, double length_s)
{
	struct cm4800x_view *view = &exchange->view;

	x20_lock(exchange->module);
	view->measuring = true;
	view->began = false;
	view->overflowed = 0;
	view->interrupted = exchange->inputs & ~view->synchronised;
	memset(view->gathered_bytes, 0, sizeof(view->gathered_bytes));
	exchange->length_ns = ns_from_s(length_s);
	exchange->gathers = true;
	x20_unlock(exchange->module);
}

struct cm4800x_view cm4800x_look(struct cm4800x_exchange *exchange)
{
	struct cm4800x_view view;

	x20_lock(exchange->module);
	view = exchange->view;
	x20_unlock(exchange->module);
	return view;
}

unsigned int cm4800x_take_broken(struct cm4800x_exchange *exchange)
{
	unsigned int broken;

	x20_lock(exchange->module);
	broken = exchange->broken;
	exchange->broken = exchange->broken_now;
	x20_unlock(exchange->module);
	return broken;
}

void cm4800x_take(struct cm4800x_exchange *exchange, size_t input, uint8_t *bytes, size_t size)
{
	uint8_t *gathered = exchange->lanes[input].bytes;
	size_t *left = &exchange->view.gathered_bytes[input];

	x20_lock(exchange->module);
	memcpy(bytes, gathered, size);
	*left -= size;
	memmove(gathered, gathered + size, *left);
	x20_unlock(exchange->module);
}
