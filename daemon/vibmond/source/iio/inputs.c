/* Which of a device's channels are captured, and what their codes mean. */
#include <errno.h>
#include <string.h>

#include "source/iio/board.h"

#define STANDARD_GRAVITY 9.80665

static bool can_stream(const struct iio_channel *channel)
{
	return iio_channel_is_scan_element(channel) && !iio_channel_is_output(channel) &&
	       iio_channel_get_data_format(channel)->repeat <= 1;
}

static bool is_signal(const struct iio_channel *channel)
{
	enum iio_chan_type type = iio_channel_get_type(channel);

	return can_stream(channel) && (type == IIO_VOLTAGE || type == IIO_ACCEL);
}

static struct board_input describe(struct iio_channel *channel)
{
	const struct iio_data_format *format = iio_channel_get_data_format(channel);

	return (struct board_input){
		.channel = channel,
		.is_voltage = iio_channel_get_type(channel) == IIO_VOLTAGE,
		.format = {
			.is_big_endian = format->is_be,
			.is_signed = format->is_signed,
			.bits = format->bits,
			.storage_bits = format->length,
			.shift = format->shift,
		},
	};
}

static int add_input(struct board *board, struct iio_channel *channel)
{
	struct board_input input = describe(channel);

	if (iio_channel_is_enabled(channel))
		return source_fail(board->source, -EINVAL, "`inputs` names %s twice",
				   iio_channel_get_id(channel));
	if (!scan_format_is_sound(&input.format))
		return source_fail(
			board->source, -EPROTO,
			"%s has the impossible format %u/%u>>%u: leave it out of `inputs`",
			iio_channel_get_id(channel), input.format.bits, input.format.storage_bits,
			input.format.shift);
	iio_channel_enable(channel);
	board->inputs[board->input_count++] = input;
	return 0;
}

/* With `name` NULL, all of them. */
static int add_inputs_called(struct board *board, const char *name)
{
	char signals[NAME_LIST_SIZE] = "";
	size_t count_before = board->input_count;

	for (unsigned int i = 0; i < iio_device_get_channels_count(board->device); i++) {
		struct iio_channel *channel = iio_device_get_channel(board->device, i);
		int error = 0;

		if (!is_signal(channel))
			continue;
		name_list_add(signals, iio_channel_get_id(channel));
		if (!name || strcasecmp(name, iio_channel_get_id(channel)) == 0)
			error = add_input(board, channel);
		if (error < 0)
			return error;
	}
	if (board->input_count > count_before)
		return 0;
	if (!signals[0])
		return source_fail(board->source, -ENOTSUP,
				   "%s has no buffered voltage or acceleration input",
				   board->settings->device);
	return source_fail(board->source, -ENXIO, "%s has no input %s, only %s",
			   board->settings->device, name, signals);
}

static void add_timestamp(struct board *board)
{
	struct iio_channel *channel = iio_device_find_channel(board->device, "timestamp", false);
	struct board_input timestamp;

	if (!channel || !can_stream(channel))
		return;
	timestamp = describe(channel);
	if (timestamp.format.bits != 64 || !scan_format_is_sound(&timestamp.format))
		return;
	iio_channel_enable(channel);
	board->timestamp = timestamp;
}

/* The kernel pads a scan to a multiple of its widest channel, which libiio 0.24 overlooks. */
static int check_padding(const struct board *board)
{
	unsigned int widest_bits = 8;

	for (size_t i = 0; i < board->input_count; i++) {
		if (board->inputs[i].format.storage_bits > widest_bits)
			widest_bits = board->inputs[i].format.storage_bits;
	}
	if (iio_device_get_sample_size(board->device) * 8 % (ssize_t)widest_bits == 0)
		return 0;
	return source_fail(board->source, -ENOTSUP,
			   "libiio would misread this mix of sample widths: list channels of one "
			   "width in `inputs`");
}

int board_choose_inputs(struct board *board)
{
	const struct iio_settings *settings = board->settings;
	int error = 0;

	board->inputs =
		calloc(iio_device_get_channels_count(board->device) + 1, sizeof(*board->inputs));
	if (!board->inputs)
		return source_fail(board->source, -ENOMEM, "out of memory");
	if (settings->input_count == 0)
		error = add_inputs_called(board, NULL);
	for (size_t i = 0; i < settings->input_count && error == 0; i++)
		error = add_inputs_called(board, settings->inputs[i]);
	if (error < 0)
		return error;
	add_timestamp(board);
	return check_padding(board);
}

/* Leaves `value` as it is if the channel lacks the attribute. */
static int read_number(const struct board *board, const struct iio_channel *channel,
		       const char *name, double *value)
{
	int error = 0;

	if (iio_channel_find_attr(channel, name))
		error = iio_channel_attr_read_double(channel, name, value);
	if (error == 0 && !isfinite(*value))
		error = -ERANGE;
	if (error < 0)
		return board_fail(board, error, "read the %s of %s", name,
				  iio_channel_get_id(channel));
	return 0;
}

/* The scale that libiio caches has only six decimals when it came over the network. */
static int read_scale(const struct board *board, struct board_input *input)
{
	struct scan_format *format = &input->format;
	int error = read_number(board, input->channel, "offset", &format->offset);

	format->scale = board->settings->scale;
	if (error == 0 && format->scale == 0)
		error = read_number(board, input->channel, "scale", &format->scale);
	if (error < 0)
		return error;
	if (format->scale == 0)
		return source_fail(board->source, -ENODATA,
				   "%s states no scale: set `scale` to the %s of one count",
				   iio_channel_get_id(input->channel),
				   input->is_voltage ? "mV" : "m/s2");
	format->scale /= input->is_voltage ? board->settings->gain : STANDARD_GRAVITY;
	return 0;
}

int board_read_scales(struct board *board)
{
	int error = 0;

	for (size_t i = 0; i < board->input_count && error == 0; i++)
		error = read_scale(board, &board->inputs[i]);
	return error;
}
