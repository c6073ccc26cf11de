/* Judges from an input's samples whether a sensor is there. No I/O, no clock. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct wire_settings {
	double stuck_time_s; /* 0: never stuck */

	/* At the sensor. */
	bool bias_check;
	double bias_min_v;
	double bias_max_v;
	double bias_offset_v; /* the voltage that reads as 0 */
};

enum wire_state {
	WIRE_SOUND,
	WIRE_STUCK,
	WIRE_BIAS_LOW,
	WIRE_BIAS_HIGH,
};

struct wire {
	const struct wire_settings *settings;

	size_t stuck_length; /* 0: never */
	size_t repeats;
	float last;

	size_t mean_length; /* 0: no bias check */
	size_t summed;
	double sum_mv;
	enum wire_state bias;
};

/* It keeps the pointer. Only a voltage has a bias. */
void wire_init(struct wire *wire, const struct wire_settings *settings, double rate_hz,
	       bool is_voltage);

/* The state after these samples, which should span less than the stuck time. */
enum wire_state wire_judge(struct wire *wire, const float *samples, size_t count);
