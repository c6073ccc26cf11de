/* Sets a device's sample rate, and reads back what its driver made of that. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "source/iio/board.h"

#define RATE "sampling_frequency"
#define RATES_AVAILABLE "sampling_frequency_available"

/* What may have a rate: a channel, or else a device. */
struct holder {
	const struct iio_device *device;
	const struct iio_channel *channel;
};

static bool has(struct holder holder, const char *name)
{
	if (holder.channel)
		return iio_channel_find_attr(holder.channel, name);
	return holder.device && iio_device_find_attr(holder.device, name);
}

static struct holder holder_of(const struct board *board, size_t input)
{
	struct holder channel = { board->device, board->inputs[input].channel };

	return has(channel, RATE) ? channel : (struct holder){ board->device };
}

static int read_rate(const struct board *board, struct holder holder, double *rate_hz)
{
	int error = holder.channel ? iio_channel_attr_read_double(holder.channel, RATE, rate_hz)
				   : iio_device_attr_read_double(holder.device, RATE, rate_hz);

	if (error < 0)
		return board_fail(board, error, "read the rate of %s", board->settings->device);
	return 0;
}

static int refuse_rate(const struct board *board, struct holder holder, int error)
{
	const struct iio_settings *settings = board->settings;
	char rates[NAME_LIST_SIZE];
	ssize_t length = 0;

	if (error == -EINVAL && holder.channel && has(holder, RATES_AVAILABLE))
		length = iio_channel_attr_read(holder.channel, RATES_AVAILABLE, rates,
					       sizeof(rates));
	else if (error == -EINVAL)
		length = iio_device_attr_read(holder.device, RATES_AVAILABLE, rates, sizeof(rates));
	if (length > 0)
		return source_fail(board->source, error,
				   "%s refuses the rate %.9g Hz; it offers %s", settings->device,
				   settings->rate_hz, rates);
	return board_fail(board, error, "set the rate of %s to %.9g Hz", settings->device,
			  settings->rate_hz);
}

/* A rate that is right already is not written, since it may be read-only. */
static int write_rate(const struct board *board, struct holder holder)
{
	double rate_hz;
	char text[32];
	ssize_t result;

	if (board->settings->rate_hz == 0 || !has(holder, RATE))
		return 0;
	if (read_rate(board, holder, &rate_hz) == 0 && rate_hz == board->settings->rate_hz)
		return 0;
	snprintf(text, sizeof(text), "%.9g", board->settings->rate_hz);
	result = holder.channel ? iio_channel_attr_write(holder.channel, RATE, text)
				: iio_device_attr_write(holder.device, RATE, text);
	return result < 0 ? refuse_rate(board, holder, (int)result) : 0;
}

static int read_common_rate(struct board *board)
{
	int error = read_rate(board, holder_of(board, 0), &board->rate_hz);

	for (size_t i = 1; i < board->input_count && error == 0; i++) {
		double rate_hz;

		error = read_rate(board, holder_of(board, i), &rate_hz);
		if (error == 0 && rate_hz != board->rate_hz)
			error = source_fail(board->source, -EINVAL,
					    "%s runs at %.9g Hz but %s at %.9g Hz: set `rate`, or "
					    "list fewer `inputs`",
					    iio_channel_get_id(board->inputs[0].channel),
					    board->rate_hz,
					    iio_channel_get_id(board->inputs[i].channel), rate_hz);
	}
	return error;
}

int board_set_rate(struct board *board)
{
	struct holder timer = { board->trigger };
	int error = write_rate(board, timer);

	for (size_t i = 0; i < board->input_count && error == 0; i++)
		error = write_rate(board, holder_of(board, i));
	if (error < 0)
		return error;

	/* A trigger with a rate is a timer, and sets the pace whatever the device's own is. */
	if (has(timer, RATE))
		return read_rate(board, timer, &board->rate_hz);
	if (has(holder_of(board, 0), RATE))
		return read_common_rate(board);
	board->rate_hz = board->settings->rate_hz;
	if (board->rate_hz == 0)
		return source_fail(board->source, -ENODATA,
				   "%s does not state its rate: set `rate`",
				   board->settings->device);
	return 0;
}
