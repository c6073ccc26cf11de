#pragma once

#include "config/config.h"
#include "fieldbus/nva65.h"

/* NaN and -1 leave a setting as the sensor has it. */
struct nva65_filter_settings {
	int number;
	int source;
	int measure;
	int rate_hz;
	int peak_time_s;
	int rms_time_s;
	double warning_g;
	double alarm_g;
};

struct nva65_relay_settings {
	const char **trips;
	size_t count;
};

struct nva65_settings {
	const char *interface;
	int node;
	double serial; /* NaN: any */
	bool is_master;
	double cycle_s;
	double settle_s;
	double timeout_s;

	struct nva65_filter_settings *filters;
	size_t filter_count;
	double gains[NVA65_ANALOG_OUTPUTS];
	struct nva65_relay_settings relays[NVA65_RELAYS];
};

extern const struct setting nva65_setting_table[];

void nva65_check(const struct source_config *source, const struct config *config,
		 struct config_report *report);

/* For nva65_plan(). */
void nva65_wanted_values(const struct nva65_settings *settings, double values[NVA65_SETTINGS]);
