/* A motor on a 6205 ball bearing, as an accelerometer on its housing feels it. No I/O, no clock. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/random.h"

#define MOTOR_NOMINAL_RPM 1797.0
#define MOTOR_TACHOMETER_MV 5000.0F

enum motor_fault {
	MOTOR_FAULT_NONE,
	MOTOR_FAULT_OUTER,
	MOTOR_FAULT_INNER,
	MOTOR_FAULT_BALL,
	MOTOR_FAULT_CAGE,
};

struct motor_settings {
	double rate_hz;
	double rpm;
	int seed;
	int fault;          /* enum motor_fault */
	double severity_g;  /* of the grown fault's impacts, at the nominal speed */
	double growth_s;    /* until the fault has grown; 0: from the start */
	double imbalance_g; /* peak, at the nominal speed */
	double noise_g;     /* RMS, up to 10 kHz */
};

#define MOTOR_HARMONICS 3

struct motor {
	struct motor_settings settings;
	struct random random;
	uint64_t sample; /* the next one's number */

	/* In 2^-64 turns a sample, so that an angle is exact however long the motor has run. */
	uint64_t shaft_step;
	uint64_t cage_step;

	double harmonic_g[MOTOR_HARMONICS];
	double noise_g;

	/* The housing's resonance: each sample turns and damps `ring` by e^pole. */
	_Complex double pole;
	_Complex double decay;
	_Complex double ring;
	double rumble_gain;

	/* In samples. Infinite without a fault. */
	double impact_interval;
	double until_impact;
};

void motor_init(struct motor *motor, const struct motor_settings *settings);

/* The next `count` samples. The size of the blocks changes nothing. */
void motor_run(struct motor *motor, float *acceleration_g, float *tachometer_mv, size_t count);
