/* The iio source's part of the configuration. */
#pragma once

#include "config/config.h"
#include "source/iio/wire.h"

#define LOCAL_URI "local:"

enum direction {
	DIRECTION_AUTO,
	DIRECTION_INPUT,
	DIRECTION_OUTPUT,
};

struct attribute_setting {
	const char *device;  /* NULL: the source's */
	const char *channel; /* NULL: it is the device's own attribute */
	int direction;       /* enum direction */
	const char *name;
	const char *value;
};

struct iio_settings {
	const char *uri;
	const char *device;
	const char *trigger; /* or NULL */
	const char **inputs; /* none: all */
	size_t input_count;
	double rate_hz; /* 0: as the device has it */
	double rate_tolerance_percent;
	double timeout_s;
	double scale; /* 0: the device's */
	double gain;
	struct wire_settings wire;
	struct attribute_setting *attributes;
	size_t attribute_count;
};

extern const struct setting iio_setting_table[];

void iio_check_uri(const struct iio_settings *settings, struct config_report *report);
void iio_settings_check(const struct source_config *source, const struct config *config,
			struct config_report *report);
