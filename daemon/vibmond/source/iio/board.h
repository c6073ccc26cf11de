/* An IIO context, and the device in it that a source captures from. */
#pragma once

#include <iio.h>

#include "source/driver.h"
#include "source/iio/scan.h"
#include "source/iio/settings.h"

#define NAME_LIST_SIZE 160

struct board_input {
	struct iio_channel *channel;
	struct scan_format format; /* its scale gives mV at the sensor, or g */
	bool is_voltage;
};

struct board {
	struct source *source;
	const struct iio_settings *settings;
	struct iio_context *context;
	struct iio_device *device;

	struct board_input *inputs;
	size_t input_count;
	struct board_input timestamp; /* its channel is NULL if there is none */

	const struct iio_device *trigger; /* or NULL */
	double rate_hz;
};

/* Connects, sets the device up and enables its channels. Close the board after a failure too. */
MUST_CHECK int board_open(struct board *board, struct source *source,
			  const struct iio_settings *settings);
void board_close(struct board *board);

/* The steps of board_open(). Like it, each that fails has set the source's message. */
MUST_CHECK int board_connect(struct board *board, struct source *source,
			     const struct iio_settings *settings);
MUST_CHECK int board_choose_inputs(struct board *board);
MUST_CHECK int board_write_attributes(struct board *board);
MUST_CHECK int board_set_rate(struct board *board);
MUST_CHECK int board_read_scales(struct board *board);

int board_write_attribute(const struct board *board, const struct attribute_setting *attribute);

/* By id, label or name. */
MUST_CHECK int board_find_device(const struct board *board, const char *name,
				 struct iio_device **ret);

/* Fails with "cannot ACTION: ", the error, and its cure if one is known. */
PRINTF_LIKE(3) int board_fail(const struct board *board, int error, const char *action_format, ...);

/* Adds to a list for a message, which begins as "". */
void name_list_add(char list[NAME_LIST_SIZE], const char *name);
