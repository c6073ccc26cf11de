/* Our channels' settings as the module's configuration registers. It does no I/O. */
#pragma once

#include "source/x20/cm4810/settings.h"

#define CM4810_GENERAL_REGISTERS 7
#define CM4810_REGISTERS_PER_BAND 3

struct planned_register {
	uint16_t number;
	uint16_t read_number; /* where it is read back */
	uint16_t value;
	uint16_t initial; /* after a restart */
	bool is_minimum;
};

struct cm4810_plan {
	const struct cm4810_settings *settings;
	struct planned_register
		registers[CM4810_GENERAL_REGISTERS + CM4810_BANDS * CM4810_REGISTERS_PER_BAND];
	size_t count;
	size_t band_count;
};

/* The raw signal or the envelope, as the module evaluates it. */
struct cm4810_signal {
	double min_hz;
	double max_hz;
	double rate_hz;
	double window_s;
};

struct cm4810_signal cm4810_signal(double min_hz, double max_hz, bool velocity);

/* From 0, or -1 if the module has no such input. */
int cm4810_input(const struct channel_config *channel);

/* -1 if the module has no such minimum frequency. */
int cm4810_minimum_code(double min_hz);

/* The nearest that a band's register holds, which is 1 at least. */
uint16_t cm4810_steps(double value, double step);

void cm4810_plan_init(struct cm4810_plan *plan, const struct cm4810_settings *settings,
		      bool streams);

/*
 * Takes a channel that passed cm4810_check(). Its bands get the next numbers, of which the first is
 * returned, and follow the speed that has the number of its input.
 */
size_t cm4810_plan_add(struct cm4810_plan *plan, const struct channel_config *channel);

/*
 * After all channels: adds a band over an input's whole raw acceleration, and returns its number.
 * -1 if the module has none left.
 */
int cm4810_plan_add_whole_band(struct cm4810_plan *plan, unsigned int input);

/* Whether a register that was read back shows that the module took it. */
bool cm4810_plan_agrees(const struct planned_register *planned, uint32_t value);

/* A register that a restart would change, or NULL if a restart would change nothing. */
const struct planned_register *cm4810_plan_witness(const struct cm4810_plan *plan);
