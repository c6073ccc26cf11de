/* The simulator source: a motor whose bearing wears out. */
#include <errno.h>

#include "source/motor.h"
#include "source/pacer.h"

struct simulator_settings {
	struct motor_settings motor;
	double pace;
};

struct simulator {
	struct source *source;
	struct motor motor;
	struct pacer pacer;
	float acceleration_g[PACER_MAX_BLOCK];
	float tachometer_mv[PACER_MAX_BLOCK];
};

static const char *const fault_words[] = { "none", "outer", "inner", "ball", "cage", NULL };

#define MOTOR_SETTING(kind, name, member, ...)                                                     \
	SETTING(kind, name, struct simulator_settings, motor.member, __VA_ARGS__)

static const struct setting simulator_settings[] = {
	MOTOR_SETTING(NUMBER, "rate", rate_hz, .fallback = 25600, .min = MIN_INPUT_RATE_HZ,
		      .max = MAX_INPUT_RATE_HZ, .unit = "Hz"),
	MOTOR_SETTING(NUMBER, "rpm", rpm, .fallback = MOTOR_NOMINAL_RPM, .max = 30000,
		      .unit = "rpm"),
	MOTOR_SETTING(INT, "seed", seed, .fallback = 1, .max = INT32_MAX),
	MOTOR_SETTING(WORD, "fault", fault, .fallback = MOTOR_FAULT_OUTER, .words = fault_words),
	MOTOR_SETTING(NUMBER, "severity", severity_g, .fallback = 3, .max = 1000, .unit = "g"),
	MOTOR_SETTING(NUMBER, "growth", growth_s, .fallback = 300, .max = 1e9, .unit = "s"),
	MOTOR_SETTING(NUMBER, "imbalance", imbalance_g, .fallback = 0.03, .max = 1000, .unit = "g"),
	MOTOR_SETTING(NUMBER, "noise", noise_g, .fallback = 0.02, .max = 1000, .unit = "g"),
	PACE_SETTING(struct simulator_settings),
	{},
};

static const struct source_input inputs[] = {
	{ "acceleration", .clip_low = -INFINITY, .clip_high = INFINITY },
	{ "tachometer", .is_voltage = true, .clip_low = -INFINITY, .clip_high = INFINITY },
};

static int simulator_open(struct source *source, const void *raw_settings, void **ret_state)
{
	const struct simulator_settings *settings = raw_settings;
	const struct source_stream stream = {
		.inputs = inputs,
		.input_count = ARRAY_SIZE(inputs),
		.rate_hz = settings->motor.rate_hz,
		.pace = settings->pace,
	};
	struct simulator *simulator;
	int error = source_start(source, &stream);

	if (error < 0)
		return error;
	simulator = malloc(sizeof(*simulator));
	if (!simulator)
		return source_fail(source, -ENOMEM, "out of memory");
	simulator->source = source;
	motor_init(&simulator->motor, &settings->motor);
	pacer_init(&simulator->pacer, stream.rate_hz, stream.pace);
	*ret_state = simulator;
	return 0;
}

static int simulator_read(void *state)
{
	struct simulator *simulator = state;
	const float *samples[] = { simulator->acceleration_g, simulator->tachometer_mv };
	size_t count = simulator->pacer.block;

	motor_run(&simulator->motor, simulator->acceleration_g, simulator->tachometer_mv, count);
	if (pacer_wait(&simulator->pacer, simulator->source, count))
		source_deliver(simulator->source, samples, NULL, count);
	return 0;
}

const struct source_driver simulator_driver = {
	.type = {
		.name = "simulator",
		.settings = simulator_settings,
		.settings_size = sizeof(struct simulator_settings),
		.simulated = true,
	},
	.can_wait = true,
	.open = simulator_open,
	.read = simulator_read,
	.close = free,
};
