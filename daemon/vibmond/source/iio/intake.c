#include "source/iio/intake.h"

#include <string.h>

#include "base/clock.h"
#include "source/iio/loss.h"
#include "source/iio/rate_meter.h"
#include "source/iio/remark.h"

struct intake {
	const struct board *board;
	struct loss_meter loss;
	struct rate_meter rate;
	bool has_started;
	uint64_t dropped;       /* around a loss that is yet to be reported */
	int64_t *timestamps_ns; /* of one block */

	/* `room` samples for each input. Those from `start` to `end` are yet to be handed over. */
	float *samples;
	size_t room;
	size_t start;
	size_t end;

	/* For each input */
	struct wire *wires;
	enum wire_state *states;
	uint32_t *flags;
	const float **columns;
};

static double drift_of(const struct board *board)
{
	return board->settings->rate_tolerance_percent / 100;
}

struct intake *intake_new(const struct board *board, size_t block, size_t capacity)
{
	struct intake *intake = calloc(1, sizeof(*intake));
	size_t inputs = board->input_count;

	if (!intake)
		return NULL;
	intake->board = board;
	loss_meter_init_arrivals(&intake->loss, board->rate_hz, drift_of(board), block, capacity);
	rate_meter_init(&intake->rate, board->rate_hz, monotonic_ns());

	/* Timestamps leave fewer samples in doubt than arrivals do. */
	intake->room = intake->loss.max_doubtful + block;
	intake->samples = calloc(inputs * intake->room, sizeof(*intake->samples));
	intake->timestamps_ns = calloc(block, sizeof(*intake->timestamps_ns));
	intake->wires = calloc(inputs, sizeof(*intake->wires));
	intake->states = calloc(inputs, sizeof(*intake->states));
	intake->flags = calloc(inputs, sizeof(*intake->flags));
	intake->columns = calloc(inputs, sizeof(*intake->columns));
	if (!intake->samples || !intake->timestamps_ns || !intake->wires || !intake->states ||
	    !intake->flags || !intake->columns) {
		intake_free(intake);
		return NULL;
	}
	for (size_t i = 0; i < inputs; i++)
		wire_init(&intake->wires[i], &board->settings->wire, board->rate_hz,
			  board->inputs[i].is_voltage);
	return intake;
}

void intake_free(struct intake *intake)
{
	if (!intake)
		return;
	free(intake->samples);
	free(intake->timestamps_ns);
	free(intake->wires);
	free(intake->states);
	free(intake->flags);
	free(intake->columns);
	free(intake);
}

static float *column(const struct intake *intake, size_t input)
{
	return intake->samples + input * intake->room;
}

static void decode(struct intake *intake, const struct iio_buffer *buffer, size_t count)
{
	for (size_t i = 0; i < intake->board->input_count; i++) {
		const struct board_input *input = &intake->board->inputs[i];
		float *samples = column(intake, i) + intake->end;

		scan_decode(&input->format, iio_buffer_first(buffer, input->channel),
			    (size_t)iio_buffer_step(buffer), count, samples);
		intake->states[i] = wire_judge(&intake->wires[i], samples, count);
		/* Samples that were held back go out together, and the worst of them counts. */
		if (intake->end == 0 || intake->loss.by_timestamps)
			intake->flags[i] = 0;
		if (intake->states[i] != WIRE_SOUND)
			intake->flags[i] = VIBMON_BROKEN_WIRE;
	}
	intake->end += count;
}

/* The first block decides whether the timestamps are of any use. */
static void read_timestamps(struct intake *intake, const struct iio_buffer *buffer, size_t count)
{
	const struct board *board = intake->board;
	const uint8_t *first = iio_buffer_first(buffer, board->timestamp.channel);
	size_t step = (size_t)iio_buffer_step(buffer);

	for (size_t i = 0; i < count; i++)
		intake->timestamps_ns[i] = scan_code(&board->timestamp.format, first + i * step);
	if (!intake->has_started &&
	    timestamps_are_regular(intake->timestamps_ns, count, board->rate_hz))
		loss_meter_init_timestamps(&intake->loss, board->rate_hz, drift_of(board));
}

static void deliver_until(struct intake *intake, size_t end)
{
	if (end <= intake->start)
		return;
	for (size_t i = 0; i < intake->board->input_count; i++)
		intake->columns[i] = column(intake, i) + intake->start;
	source_deliver(intake->board->source, intake->columns, intake->flags, end - intake->start);
	intake->start = end;
}

/* Judges the `count` samples before `end`. Returns where those known to be good now end. */
static size_t judge(struct intake *intake, size_t good_end, size_t end, size_t count,
		    int64_t time_ns)
{
	enum loss_verdict verdict = loss_meter_judge(&intake->loss, count, time_ns);

	if (verdict == LOSS_NONE)
		return end;
	if (verdict == LOSS_IN_DOUBT)
		return good_end;
	deliver_until(intake, good_end);
	if (verdict != LOSS_BEFORE) {
		intake->dropped += end - intake->start;
		intake->start = end;
	}
	if (verdict != LOSS_ONGOING) {
		source_lose(intake->board->source, intake->loss.missing + intake->dropped);
		intake->dropped = 0;
	}
	return end;
}

static void keep_doubtful(struct intake *intake)
{
	size_t count = intake->end - intake->start;

	for (size_t i = 0; i < intake->board->input_count && intake->start > 0; i++)
		memmove(column(intake, i), column(intake, i) + intake->start,
			count * sizeof(float));
	intake->start = 0;
	intake->end = count;
}

void intake_take_scans(struct intake *intake, const struct iio_buffer *buffer, size_t count)
{
	int64_t now_ns = monotonic_ns();
	size_t first = intake->end;
	size_t good_end = 0;

	decode(intake, buffer, count);
	if (intake->board->timestamp.channel)
		read_timestamps(intake, buffer, count);
	intake->has_started = true;

	if (intake->loss.by_timestamps) {
		for (size_t i = 0; i < count; i++)
			good_end =
				judge(intake, good_end, first + i + 1, 1, intake->timestamps_ns[i]);
	} else {
		good_end = judge(intake, good_end, intake->end, count, now_ns);
	}
	rate_meter_count(&intake->rate, count, now_ns);
	board_remark(intake->board, intake->states, intake->rate.deviant_hz);
	deliver_until(intake, good_end);
	keep_doubtful(intake);
}
