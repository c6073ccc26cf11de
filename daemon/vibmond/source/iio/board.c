#include "source/iio/board.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "source/iio/chatter.h"

void name_list_add(char list[NAME_LIST_SIZE], const char *name)
{
	size_t length = strlen(list);

	snprintf(list + length, NAME_LIST_SIZE - length, "%s%s", length > 0 ? ", " : "", name);
}

/* libiio gives EPIPE for a server that is silent, too. */
static const char *cause_of(int error)
{
	return error == -EPIPE || error == -ECONNRESET ? "iiod does not answer" : strerror(-error);
}

static const char *cure_for(int error)
{
	switch (-error) {
	case EBUSY:
		return "; stop the other program that captures from the device";
	case EACCES:
	case EPERM:
	case EROFS:
		return "; the service needs write access to the device's node and sysfs folder";
	case ECONNREFUSED:
		return "; start iiod on the board";
	case ENODEV:
	case ETIMEDOUT:
	case EHOSTUNREACH:
	case ENETUNREACH:
		return "; check the device and its cable";
	case EPIPE:
	case ECONNRESET:
		return "; check the board and its cable";
	default:
		return "";
	}
}

int board_fail(const struct board *board, int error, const char *action_format, ...)
{
	char action[VIBMON_TEXT_SIZE];
	va_list arguments;

	va_start(arguments, action_format);
	vsnprintf(action, sizeof(action), action_format, arguments);
	va_end(arguments);
	return source_fail(board->source, error, "cannot %s: %s%s", action, cause_of(error),
			   cure_for(error));
}

static int connect_context(struct board *board)
{
	const struct iio_settings *settings = board->settings;
	CLEANUP(free_pointer) char *uri = strdup(settings->uri);
	double timeout_s = settings->timeout_s;
	int error;

	if (!uri)
		return source_fail(board->source, -ENOMEM, "out of memory");
	for (char *letter = uri; *letter && *letter != ':'; letter++)
		*letter = (char)tolower((unsigned char)*letter);

	errno = 0;
	board->context = iio_create_context_from_uri(uri);
	error = errno > 0 ? -errno : -EIO;
	if (!board->context && error == -ENOENT && strcmp(uri, LOCAL_URI) == 0)
		return source_fail(board->source, error,
				   "no device %s: this machine has no IIO devices; load its driver",
				   settings->device);
	/* For a host that cannot be found, only libiio's own words tell the cause. */
	if (!board->context && !cure_for(error)[0] && chatter_last_error()[0])
		return source_fail(board->source, error, "cannot reach %s: %s", uri,
				   chatter_last_error());
	if (!board->context)
		return board_fail(board, error, "reach %s", uri);

	/* iiod waits for the device half as long as its client waits for iiod. */
	if (strcmp(uri, LOCAL_URI) != 0)
		timeout_s *= 2;
	/* Some servers refuse this. The daemon then ends a silent read itself. */
	iio_context_set_timeout(board->context, (unsigned int)(timeout_s * 1000));
	return 0;
}

static bool is_called(const struct iio_device *device, const char *name)
{
	const char *names[] = { iio_device_get_id(device), iio_device_get_label(device),
				iio_device_get_name(device) };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (names[i] && strcmp(names[i], name) == 0)
			return true;
	}
	return false;
}

int board_find_device(const struct board *board, const char *name, struct iio_device **ret)
{
	char all[NAME_LIST_SIZE] = "";
	char matches[NAME_LIST_SIZE] = "";
	size_t match_count = 0;

	for (unsigned int i = 0; i < iio_context_get_devices_count(board->context); i++) {
		struct iio_device *device = iio_context_get_device(board->context, i);

		name_list_add(all, iio_device_get_name(device) ?: iio_device_get_id(device));
		if (!is_called(device, name))
			continue;
		name_list_add(matches, iio_device_get_label(device) ?: iio_device_get_id(device));
		match_count++;
		*ret = device;
	}
	if (match_count == 0)
		return source_fail(board->source, -ENODEV, "no device %s at %s, which has %s", name,
				   board->settings->uri, all[0] ? all : "none");
	/* The first of them could be the sensor of another machine. */
	if (match_count > 1)
		return source_fail(board->source, -ENOTUNIQ,
				   "several devices are called %s: name one of %s", name, matches);
	return 0;
}

/* The kernel calls the data-ready trigger of iio:device3 "NAME-dev3". */
static struct iio_device *own_trigger(const struct board *board)
{
	const char *id = iio_device_get_id(board->device);
	char name[VIBMON_TEXT_SIZE];

	snprintf(name, sizeof(name), "%s-dev%s", iio_device_get_name(board->device) ?: "",
		 id + strcspn(id, "0123456789"));
	return iio_context_find_device(board->context, name);
}

static int set_trigger(struct board *board)
{
	struct iio_device *wanted = NULL;
	int error = iio_device_get_trigger(board->device, &board->trigger);

	if (error < 0)
		board->trigger = NULL;
	if (board->settings->trigger) {
		error = board_find_device(board, board->settings->trigger, &wanted);
		if (error < 0)
			return error;
	} else if (!board->trigger) {
		wanted = own_trigger(board);
	}
	if (!wanted || wanted == board->trigger)
		return 0;

	error = iio_device_set_trigger(board->device, wanted);
	if (error < 0)
		return board_fail(board, error, "make %s the trigger of %s",
				  iio_device_get_name(wanted) ?: iio_device_get_id(wanted),
				  board->settings->device);
	board->trigger = wanted;
	return 0;
}

static int set_up(struct board *board)
{
	int error = board_write_attributes(board);

	if (error == 0)
		error = set_trigger(board);
	if (error == 0)
		error = board_set_rate(board);
	if (error == 0)
		error = board_read_scales(board);
	return error;
}

/* A reader that was killed leaves the buffer running, and the device then refuses any change. */
static void stop_abandoned_buffer(const struct board *board)
{
	struct iio_buffer *buffer = iio_device_create_buffer(board->device, 16, false);

	if (buffer)
		iio_buffer_destroy(buffer);
}

int board_connect(struct board *board, struct source *source, const struct iio_settings *settings)
{
	*board = (struct board){ .source = source, .settings = settings };
	chatter_catch();

	int error = connect_context(board);

	return error < 0 ? error : board_find_device(board, settings->device, &board->device);
}

int board_open(struct board *board, struct source *source, const struct iio_settings *settings)
{
	int error = board_connect(board, source, settings);

	if (error == 0)
		error = board_choose_inputs(board);
	if (error < 0)
		return error;

	error = set_up(board);
	if (error != -EBUSY)
		return error;
	stop_abandoned_buffer(board);
	return set_up(board);
}

void board_close(struct board *board)
{
	if (board->context)
		iio_context_destroy(board->context);
	free(board->inputs);
}
