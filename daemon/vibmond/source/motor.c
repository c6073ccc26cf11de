#include "source/motor.h"

#include <complex.h>
#include <stdbool.h>

/* The 6205: nine balls of 7.94 mm on a circle of 39.04 mm. Orders are per turn of the shaft. */
#define BALLS 9
#define BALL_RATIO (7.94 / 39.04)
#define CAGE_ORDER ((1 - BALL_RATIO) / 2)
#define BALL_SPIN_ORDER ((1 - BALL_RATIO * BALL_RATIO) / (2 * BALL_RATIO))

#define RESONANCE_HZ 3400.0
#define RESONANCE_DAMPING 0.04
#define NOISE_BANDWIDTH_HZ 10000.0
#define PASS_BAND 0.45 /* of the rate: a converter's filter removes what lies above */

#define SLIP 0.01            /* standard deviation of the time between impacts, as a share of it */
#define IMPACT_SCATTER 0.1   /* likewise, of their strength */
#define NEW_FAULT_SHARE 0.02 /* of the grown fault's strength */
#define LOAD_ZONE_DEPTH 0.8

#define PULSE_WIDTH 0.1 /* of a turn */
#define EDGE_SAMPLES 4

static const double impact_orders[] = {
	[MOTOR_FAULT_NONE] = 0,
	[MOTOR_FAULT_OUTER] = BALLS * CAGE_ORDER,
	[MOTOR_FAULT_INNER] = BALLS * (1 - CAGE_ORDER),
	[MOTOR_FAULT_BALL] = 2 * BALL_SPIN_ORDER, /* a pit strikes both races */
	[MOTOR_FAULT_CAGE] = CAGE_ORDER,
};

/* Imbalance, and what a little misalignment adds to it. */
static const double harmonic_shares[MOTOR_HARMONICS] = { 1, 0.4, 0.15 };

static uint64_t step_from_turns(double turns)
{
	return (uint64_t)(fmod(turns, 1) * 0x1p64);
}

/* From 0 to 1. */
static double turn_at(uint64_t step, uint64_t sample)
{
	return (double)((step * sample) >> 11) * 0x1p-53;
}

static bool passes(const struct motor_settings *settings, double frequency_hz)
{
	return frequency_hz < PASS_BAND * settings->rate_hz;
}

static void init_resonance(struct motor *motor)
{
	const struct motor_settings *settings = &motor->settings;
	double radians = 2 * M_PI * RESONANCE_HZ / settings->rate_hz;
	double order = impact_orders[settings->fault];

	motor->impact_interval = INFINITY;
	if (passes(settings, RESONANCE_HZ)) {
		motor->pole = radians * (I - RESONANCE_DAMPING);
		motor->decay = cexp(motor->pole);
		/* At its peak the resonance raises the noise about fourfold. */
		motor->rumble_gain = 8 * RESONANCE_DAMPING * radians;
		if (order > 0 && settings->rpm > 0)
			motor->impact_interval = settings->rate_hz * 60 / (order * settings->rpm);
	}
	motor->until_impact = motor->impact_interval;
}

void motor_init(struct motor *motor, const struct motor_settings *settings)
{
	double shaft_hz = settings->rpm / 60;
	double speed = settings->rpm / MOTOR_NOMINAL_RPM;

	*motor = (struct motor){
		.settings = *settings,
		.random = { (uint64_t)settings->seed },
		.shaft_step = step_from_turns(shaft_hz / settings->rate_hz),
		.cage_step = step_from_turns(CAGE_ORDER * shaft_hz / settings->rate_hz),
		.noise_g = settings->noise_g * sqrt(settings->rate_hz / 2 / NOISE_BANDWIDTH_HZ),
	};
	/* The force of an imbalance grows with the square of the speed. */
	for (int i = 0; i < MOTOR_HARMONICS; i++)
		if (passes(settings, (i + 1) * shaft_hz))
			motor->harmonic_g[i] =
				settings->imbalance_g * harmonic_shares[i] * speed * speed;
	init_resonance(motor);
}

static double grown_share(const struct motor *motor)
{
	double age_s = (double)motor->sample / motor->settings.rate_hz;

	if (age_s >= motor->settings.growth_s)
		return 1;
	return NEW_FAULT_SHARE + (1 - NEW_FAULT_SHARE) * age_s / motor->settings.growth_s;
}

/* A pit that travels with the shaft or the cage strikes hardest in the load zone. */
static double load_share(const struct motor *motor)
{
	uint64_t step = 0;

	if (motor->settings.fault == MOTOR_FAULT_INNER)
		step = motor->shaft_step;
	else if (motor->settings.fault == MOTOR_FAULT_BALL)
		step = motor->cage_step;
	return (1 + LOAD_ZONE_DEPTH * cos(2 * M_PI * turn_at(step, motor->sample))) /
	       (1 + LOAD_ZONE_DEPTH);
}

static void strike(struct motor *motor)
{
	double speed = motor->settings.rpm / MOTOR_NOMINAL_RPM;
	double strength_g = motor->settings.severity_g * speed * grown_share(motor);

	strength_g *= load_share(motor) * (1 + IMPACT_SCATTER * random_gaussian(&motor->random));
	/* The impact fell between two samples, and has rung since. */
	motor->ring += strength_g * cexp(motor->pole * -motor->until_impact);
	motor->until_impact +=
		motor->impact_interval * (1 + SLIP * random_gaussian(&motor->random));
}

static double shaft_vibration(const struct motor *motor, double turn)
{
	double sine = sin(2 * M_PI * turn);
	double cosine = cos(2 * M_PI * turn);

	return motor->harmonic_g[0] * sine + motor->harmonic_g[1] * 2 * sine * cosine +
	       motor->harmonic_g[2] * sine * (3 - 4 * sine * sine);
}

/* Its edges slope, so that they can be timed more finely than a sample. */
static float tachometer(const struct motor *motor, double turn)
{
	double edge = EDGE_SAMPLES * (double)motor->shaft_step * 0x1p-64;
	double from_middle = fabs(turn - 0.5);
	double level;

	if (motor->shaft_step == 0)
		return 0;
	level = 0.5 + (PULSE_WIDTH / 2 - from_middle) / edge;
	if (level <= 0)
		return 0;
	return level >= 1 ? MOTOR_TACHOMETER_MV : MOTOR_TACHOMETER_MV * (float)level;
}

void motor_run(struct motor *motor, float *acceleration_g, float *tachometer_mv, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		double turn = turn_at(motor->shaft_step, motor->sample);
		double noise_g = motor->noise_g * random_gaussian(&motor->random);

		motor->ring = motor->ring * motor->decay + motor->rumble_gain * noise_g;
		while (motor->until_impact <= 0)
			strike(motor);
		acceleration_g[i] =
			(float)(shaft_vibration(motor, turn) + cimag(motor->ring) + noise_g);
		tachometer_mv[i] = tachometer(motor, turn);
		motor->until_impact--;
		motor->sample++;
	}
}
