#pragma once

#include "config/config.h"

#define PROVIB_MAX_BURST_SAMPLES 4000

enum provib_mode {
	PROVIB_MODE_POLL,
	PROVIB_MODE_BURST,
	PROVIB_MODE_CONTINUOUS,
};

struct provib_settings {
	const char *port;
	int baud;
	int node;
	int mode;
	double timeout_s;

	/* NaN: as the sensor has it. */
	double full_scale_g;
	double shock_threshold_g;
	double shock_duration_s;

	double cycle_s;
	double burst_interval_s;

	/* What the data sheet leaves open. */
	double rate_hz; /* NaN: by the baud rate */
	int full_scale_counts;
	int burst_samples;
	int reply_form;
	int framing;
	int gravity_axis; /* 0: unknown; then +x, -x, +y and so on */
	bool checks_gravity;
};

extern const struct setting provib_setting_table[];

double provib_rate_hz(const struct provib_settings *settings);
void provib_check(const struct source_config *source, const struct config *config,
		  struct config_report *report);
