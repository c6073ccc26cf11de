/* The settings of an x20cm4800x source, and what they ask of the link. */
#pragma once

#include "../link.h"
#include "samples.h"

#define CM4800X_INPUTS 4
#define CM4800X_RX_BYTES 25
#define CM4800X_TX_BYTES 3
#define CM4800X_BUFFER_BYTES 50000

enum cm4800x_mode {
	CM4800X_CONTINUOUS,
	CM4800X_BURST
};

/* A 0 stands for a default that depends on the others: see struct cm4800x_plan. */
struct cm4800x_settings {
	struct x20_link_settings link;
	double rate_hz;
	int resolution_bits;
	int byte_order;
	double *supply_off;
	size_t supply_off_count;
	int mode; /* enum cm4800x_mode */
	double burst_length_s;
	double burst_interval_s;
	double max_delay_s;
	double bus_cycle_s;
	int mtu;
	int forward;
};

struct cm4800x_plan {
	double rate_hz;
	struct cm4800x_format format;
	double burst_length_s; /* 0: continuous */
	double bus_cycle_s;
	unsigned int forward;
	double sequence_s; /* from one Flatstream sequence to the next */
	/* Both for each input, since each has a stream of its own. */
	double needed_bytes_per_s;
	double carried_bytes_per_s;
};

extern const struct setting cm4800x_setting_table[];
extern const char *const cm4800x_order_words[];
/* In the order of their codes in the module's configuration. */
extern const double cm4800x_rates_hz[];

/* `bus_cycle_s` is 0 where only the settings say what it is. */
struct cm4800x_plan cm4800x_make_plan(const struct cm4800x_settings *settings, double bus_cycle_s);

/* False, with the arithmetic and the ways out in `text`, if the samples would pile up. */
bool cm4800x_link_carries(const struct cm4800x_settings *settings, const struct cm4800x_plan *plan,
			  char *text, size_t size);

void cm4800x_check(const struct source_config *source, const struct config *config,
		   struct config_report *report);
