#include "source/iio/remark.h"

static void remark_on_wire(const struct board *board, size_t input, enum wire_state state)
{
	const struct wire_settings *limits = &board->settings->wire;
	const char *name = iio_channel_get_id(board->inputs[input].channel);

	if (state == WIRE_BIAS_LOW)
		source_remark(board->source,
			      "the bias of %s is below %g V: a short circuit, or no sensor supply",
			      name, limits->bias_min_v);
	else if (state == WIRE_BIAS_HIGH)
		source_remark(board->source,
			      "the bias of %s is above %g V: an open wire, or no sensor", name,
			      limits->bias_max_v);
	else
		source_remark(board->source,
			      "%s is stuck at one code: check the sensor and its cable", name);
}

void board_remark(const struct board *board, const enum wire_state *wires, double deviant_hz)
{
	double asked_hz = board->settings->rate_hz;

	for (size_t i = 0; i < board->input_count; i++) {
		if (wires[i] != WIRE_SOUND && source_wants(board->source, i)) {
			remark_on_wire(board, i, wires[i]);
			return;
		}
	}
	if (deviant_hz > 0)
		source_remark(board->source,
			      "it states %.9g Hz but delivers about %.0f samples a second, so "
			      "frequencies are off by as much",
			      board->rate_hz, deviant_hz);
	else if (asked_hz > 0 && fabs(board->rate_hz / asked_hz - 1) > 1e-6)
		source_remark(board->source, "the device made %.9g Hz of the rate %.9g Hz",
			      board->rate_hz, asked_hz);
	else
		source_clear_remark(board->source);
}
