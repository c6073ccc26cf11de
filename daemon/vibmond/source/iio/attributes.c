/* Writes the attributes that the configuration lists. */
#include <errno.h>
#include <string.h>

#include "source/iio/board.h"

#define TIMESTAMP_CLOCK "current_timestamp_clock"

static bool is_called(const struct iio_channel *channel, const char *name)
{
	char label[VIBMON_TEXT_SIZE];

	if (strcmp(iio_channel_get_id(channel), name) == 0 ||
	    strcmp(iio_channel_get_name(channel) ?: "", name) == 0)
		return true;
	return iio_channel_find_attr(channel, "label") &&
	       iio_channel_attr_read(channel, "label", label, sizeof(label)) > 0 &&
	       strcmp(label, name) == 0;
}

/* An input and an output often share an id. The one with the attribute wins, then the output. */
static int rank(const struct iio_channel *channel, const struct attribute_setting *attribute)
{
	bool is_output = iio_channel_is_output(channel);

	if (attribute->direction == (is_output ? DIRECTION_INPUT : DIRECTION_OUTPUT) ||
	    !is_called(channel, attribute->channel))
		return 0;
	return 1 + is_output + (iio_channel_find_attr(channel, attribute->name) ? 2 : 0);
}

static const struct iio_channel *find_channel(const struct iio_device *device,
					      const struct attribute_setting *attribute,
					      char channels[NAME_LIST_SIZE])
{
	const struct iio_channel *best = NULL;
	int best_rank = 0;

	for (unsigned int i = 0; i < iio_device_get_channels_count(device); i++) {
		const struct iio_channel *channel = iio_device_get_channel(device, i);
		int its_rank = rank(channel, attribute);

		name_list_add(channels, iio_channel_get_id(channel));
		if (its_rank > best_rank) {
			best = channel;
			best_rank = its_rank;
		}
	}
	return best;
}

static int write_on_channel(const struct board *board, const struct iio_device *device,
			    const char *device_name, const struct attribute_setting *attribute)
{
	char channels[NAME_LIST_SIZE] = "";
	char names[NAME_LIST_SIZE] = "";
	const struct iio_channel *channel = find_channel(device, attribute, channels);
	ssize_t result;

	if (!channel)
		return source_fail(board->source, -ENXIO, "%s has no channel %s; it has %s",
				   device_name, attribute->channel,
				   channels[0] ? channels : "none");
	for (unsigned int i = 0; i < iio_channel_get_attrs_count(channel); i++)
		name_list_add(names, iio_channel_get_attr(channel, i));
	if (!iio_channel_find_attr(channel, attribute->name))
		return source_fail(board->source, -ENOENT, "%s %s has no attribute %s; it has %s",
				   device_name, attribute->channel, attribute->name,
				   names[0] ? names : "none");

	result = iio_channel_attr_write(channel, attribute->name, attribute->value);
	if (result < 0)
		return board_fail(board, (int)result, "set %s of %s %s to %s", attribute->name,
				  device_name, attribute->channel, attribute->value);
	return 0;
}

static int write_on_device(const struct board *board, const struct iio_device *device,
			   const char *device_name, const struct attribute_setting *attribute)
{
	char names[NAME_LIST_SIZE] = "";
	ssize_t result;

	for (unsigned int i = 0; i < iio_device_get_attrs_count(device); i++)
		name_list_add(names, iio_device_get_attr(device, i));
	if (!iio_device_find_attr(device, attribute->name))
		return source_fail(board->source, -ENOENT,
				   "%s has no attribute %s: name its `channel`, or one of %s",
				   device_name, attribute->name, names[0] ? names : "none");

	result = iio_device_attr_write(device, attribute->name, attribute->value);
	if (result < 0)
		return board_fail(board, (int)result, "set %s of %s to %s", attribute->name,
				  device_name, attribute->value);
	return 0;
}

int board_write_attribute(const struct board *board, const struct attribute_setting *attribute)
{
	const char *device_name = attribute->device ?: board->settings->device;
	struct iio_device *device;
	int error = board_find_device(board, device_name, &device);

	if (error < 0)
		return error;
	if (attribute->channel)
		return write_on_channel(board, device, device_name, attribute);
	return write_on_device(board, device, device_name, attribute);
}

/* Timestamps follow the wall clock by default, whose steps would look like lost samples. */
static int steady_timestamps(const struct board *board)
{
	if (!board->timestamp.channel || !iio_device_find_attr(board->device, TIMESTAMP_CLOCK))
		return 0;
	if (iio_device_attr_write(board->device, TIMESTAMP_CLOCK, "monotonic") == -EBUSY)
		return board_fail(board, -EBUSY, "set up %s", board->settings->device);
	return 0;
}

int board_write_attributes(struct board *board)
{
	int error = steady_timestamps(board);

	for (size_t i = 0; i < board->settings->attribute_count && error == 0; i++)
		error = board_write_attribute(board, &board->settings->attributes[i]);
	return error;
}
