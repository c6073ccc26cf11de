#include "source/x20/cm4810/plan.h"

#include <string.h>

#define SAMPLES_PER_PERIOD (BASE_RATE_HZ / 10000)
#define LOWEST_LINE 3

/* SensorConfig */
#define SUPPLY_BIT 0
#define VELOCITY_BIT 8
#define LONG_BUFFERS (1U << 14)
#define FAST_MASTER (1U << 15)

/* FrequencyBandConfig */
#define SIGNAL_SHIFT 4
#define FOLLOWS_SPEED (1U << 6)
#define HARMONICS (1U << 7)
#define SPEED_SHIFT 8
#define NOISE (1U << 12)
#define QUADRANT_SHIFT 13

/* A band's registers are these, plus BAND_STRIDE times its number from 1. */
#define BAND_CONFIG 506
#define BAND_ORDER 514
#define BAND_TOLERANCE 518
#define BAND_LOWER 522
#define BAND_UPPER 526
#define BAND_STRIDE 24
#define BAND_READ_OFFSET 688

/* A minimum frequency reads back as this where the module has raised it to three lines. */
#define MINIMUM_WAS_RAISED 0xfU

/* In the order of writing: the minimum frequencies depend on those before them. */
enum general_register {
	SENSOR_CONFIG,
	HIGHPASS,
	MAX_RAW,
	MAX_ENVELOPE,
	MIN_RAW,
	MIN_ENVELOPE,
	AUTOGAIN_DELAY,
};

/* An input without a channel keeps 0, the shortest window, so that it delays no lock. */
static const struct planned_register general_registers[CM4810_GENERAL_REGISTERS] = {
	[SENSOR_CONFIG] = { 514, 514 },
	[HIGHPASS] = { 1302, 550, .initial = 1 },
	[MAX_RAW] = { 526, 554, .initial = 0x2222 },
	[MAX_ENVELOPE] = { 1306, 558 },
	[MIN_RAW] = { 518, 562, .is_minimum = true },
	[MIN_ENVELOPE] = { 522, 566, .is_minimum = true },
	[AUTOGAIN_DELAY] = { 1310, 526, .initial = 50 },
};

/* A frequency's code is its place. */
static const double highpasses_hz[] = { 2000, 1000, 500, NAN };
static const double raw_maxima_hz[] = { 10000, 5000, 2000, 1000, 500, 200, NAN };
static const double envelope_maxima_hz[] = { 2000, 1000, 500, 200, NAN };
static const double minima_hz[] = { 10, 5, 2, 1, 0.5, NAN };

static const unsigned int signal_codes[] = {
	[BAND_VEL_RAW] = 0,
	[BAND_VEL_ENVELOPE] = 1,
	[BAND_ACC_RAW] = 2,
	[BAND_ACC_ENVELOPE] = 3,
};

static int code_of(const double *choices_hz, double hz)
{
	for (int code = 0; !isnan(choices_hz[code]); code++) {
		if (choices_hz[code] == hz)
			return code;
	}
	return -1;
}

int cm4810_minimum_code(double min_hz)
{
	return code_of(minima_hz, min_hz);
}

struct cm4810_signal cm4810_signal(double min_hz, double max_hz, bool velocity)
{
	double rate_hz = max_hz * SAMPLES_PER_PERIOD;

	return (struct cm4810_signal){
		.min_hz = fmax(velocity ? min_hz : 0, LOWEST_LINE * rate_hz / WINDOW_LENGTH),
		.max_hz = max_hz,
		.rate_hz = rate_hz,
		.window_s = WINDOW_LENGTH / rate_hz,
	};
}

int cm4810_input(const struct channel_config *channel)
{
	const char *name = channel->input ? channel->input : "1";

	if (strncasecmp(name, "input", strlen("input")) == 0)
		name += strlen("input");
	return name[0] >= '1' && name[0] < '1' + CM4810_INPUTS && name[1] == '\0' ? name[0] - '1'
										  : -1;
}

uint16_t cm4810_steps(double value, double step)
{
	return (uint16_t)fmin(fmax(round(value / step), 1), UINT16_MAX);
}

void cm4810_plan_init(struct cm4810_plan *plan, const struct cm4810_settings *settings,
		      bool streams)
{
	*plan = (struct cm4810_plan){ .count = CM4810_GENERAL_REGISTERS };
	memcpy(plan->registers, general_registers, sizeof(general_registers));
	plan->registers[SENSOR_CONFIG].value = streams ? FAST_MASTER : 0;
	plan->registers[AUTOGAIN_DELAY].value =
		cm4810_steps(settings->autogain_delay_s, CM4810_CYCLE_S);
	plan->settings = settings;
}

static void add_band_register(struct cm4810_plan *plan, unsigned int base, unsigned int value)
{
	size_t number = base + BAND_STRIDE * plan->band_count;

	plan->registers[plan->count++] = (struct planned_register){
		.number = (uint16_t)number,
		.read_number = (uint16_t)(number + BAND_READ_OFFSET),
		.value = (uint16_t)value,
	};
}

static void add_band(struct cm4810_plan *plan, const struct band *band, unsigned int input)
{
	unsigned int config = input | signal_codes[band->signal] << SIGNAL_SHIFT;

	plan->band_count++;
	if (band->harmonics)
		config |= HARMONICS;

	if (band->noise_quadrant != 0) {
		config |= NOISE | (unsigned int)(band->noise_quadrant - 1) << QUADRANT_SHIFT;
	} else if (band_follows_speed(band)) {
		config |= FOLLOWS_SPEED | input << SPEED_SHIFT;
		add_band_register(plan, BAND_ORDER, cm4810_steps(band->order, CM4810_ORDER_STEP));
		add_band_register(plan, BAND_TOLERANCE,
				  cm4810_steps(band->tolerance_hz, CM4810_TOLERANCE_STEP_HZ));
	} else {
		add_band_register(plan, BAND_LOWER,
				  cm4810_steps(band->from_hz, CM4810_EDGE_STEP_HZ));
		add_band_register(plan, BAND_UPPER, cm4810_steps(band->to_hz, CM4810_EDGE_STEP_HZ));
	}
	add_band_register(plan, BAND_CONFIG, config);
}

static void set_nibble(struct planned_register *planned, unsigned int input, int code)
{
	planned->value |= (uint16_t)((unsigned int)code << 4 * input);
}

static bool is_supplied(const struct cm4810_settings *settings, unsigned int input)
{
	for (size_t i = 0; i < settings->supply_off_count; i++) {
		if (settings->supply_off[i] == input + 1)
			return false;
	}
	return true;
}

size_t cm4810_plan_add(struct cm4810_plan *plan, const struct channel_config *channel)
{
	const struct channel_settings *own = &channel->analysis;
	struct planned_register *general = plan->registers;
	uint16_t *sensors = &general[SENSOR_CONFIG].value;
	unsigned int input = (unsigned int)cm4810_input(channel) % CM4810_INPUTS;
	size_t first_band = plan->band_count;

	if (is_supplied(plan->settings, input))
		*sensors |= 1U << (SUPPLY_BIT + input);
	if (own->waveform_length == LONG_WAVEFORM_LENGTH && (*sensors & FAST_MASTER))
		*sensors |= LONG_BUFFERS;
	if (plan->settings->velocity) {
		*sensors |= 1U << (VELOCITY_BIT + input);
		set_nibble(&general[MIN_RAW], input, cm4810_minimum_code(own->min_frequency_hz));
		set_nibble(&general[MIN_ENVELOPE], input,
			   cm4810_minimum_code(own->envelope_min_frequency_hz));
	}
	general[HIGHPASS].value = (uint16_t)code_of(highpasses_hz, own->highpass_hz);
	set_nibble(&general[MAX_RAW], input, code_of(raw_maxima_hz, own->max_frequency_hz));
	set_nibble(&general[MAX_ENVELOPE], input,
		   code_of(envelope_maxima_hz, own->envelope_max_frequency_hz));

	for (size_t i = 0; i < own->band_count; i++)
		add_band(plan, &own->bands[i], input);
	return first_band;
}

int cm4810_plan_add_whole_band(struct cm4810_plan *plan, unsigned int input)
{
	const struct band whole = { .signal = BAND_ACC_RAW,
				    .to_hz = raw_maxima_hz[0],
				    .order = NAN };

	if (plan->band_count == CM4810_BANDS)
		return -1;
	add_band(plan, &whole, input);
	return (int)plan->band_count - 1;
}

bool cm4810_plan_agrees(const struct planned_register *planned, uint32_t value)
{
	uint32_t compared = UINT16_MAX;

	for (unsigned int shift = 0; planned->is_minimum && shift < 16; shift += 4) {
		if ((value >> shift & 0xf) == MINIMUM_WAS_RAISED)
			compared &= ~(0xfU << shift);
	}
	return ((value ^ planned->value) & compared) == 0;
}

const struct planned_register *cm4810_plan_witness(const struct cm4810_plan *plan)
{
	for (size_t i = 0; i < plan->count; i++) {
		const struct planned_register *planned = &plan->registers[i];

		if (planned->value != planned->initial && !planned->is_minimum)
			return planned;
	}
	return NULL;
}
