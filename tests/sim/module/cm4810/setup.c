/* The configuration registers. Each is written at one number and read at another. */
#include <errno.h>

#include "module/cm4810/cm4810.h"

#define REGISTER_BAND_WRITE 530
#define REGISTER_BAND_READ 1218
#define BAND_REGISTER_SPACING 24
#define MAX_BAND_QUARTER_HZ 40000
#define MAX_ANALOG_SAMPLES 8191
#define LIMITED_TO_LOWEST 15U
#define LOWEST_LINE 3

static const double max_raw_hz[] = { 10000, 5000, 2000, 1000, 500, 200 };
static const double max_envelope_hz[] = { 2000, 1000, 500, 200 };
static const double min_hz[] = { 10, 5, 2, 1, 0.5 };
static const double high_pass_hz[] = { 2000, 1000, 500 };

static const struct setup_register {
	unsigned write, read;
	uint16_t initial;
	unsigned lowest_nibble, nibble_choices; /* without choices, it is not made of nibbles */
} registers[SETUP_COUNT] = {
	[SENSOR_CONFIG] = { 514, 514 },
	[AUTOGAIN_DELAY] = { 1310, 526, 50 },
	[ANALOG_CONFIG] = { 1330, 570 },
	[ANALOG_SCALE] = { 1298, 546, 0x8888, 1, 8 },
	[ANALOG_SAMPLES] = { 1314, 530 },
	[ANALOG_SAMPLES + 1] = { 1318, 534 },
	[ANALOG_SAMPLES + 2] = { 1322, 538 },
	[ANALOG_SAMPLES + 3] = { 1326, 542 },
	[HIGH_PASS] = { 1302, 550, 1 },
	[MAX_RAW] = { 526, 554, 0x2222, 0, ARRAY_SIZE(max_raw_hz) },
	[MAX_ENVELOPE] = { 1306, 558, 0, 0, ARRAY_SIZE(max_envelope_hz) },
	[MIN_RAW] = { 518, 562, 0, 0, ARRAY_SIZE(min_hz) },
	[MIN_ENVELOPE] = { 522, 566, 0, 0, ARRAY_SIZE(min_hz) },
};

void setup_reset(struct cm4810 *self)
{
	for (size_t i = 0; i < SETUP_COUNT; i++)
		self->setup[i] = registers[i].initial;
}

double signal_rate_hz(double max_frequency_hz)
{
	return BASE_RATE_HZ * max_frequency_hz / max_raw_hz[0];
}

static double max_frequency_hz(const struct cm4810 *self, bool envelope, size_t input)
{
	if (envelope)
		return max_envelope_hz[nibble(self->setup[MAX_ENVELOPE], input)];
	return max_raw_hz[nibble(self->setup[MAX_RAW], input)];
}

static double lowest_hz(const struct cm4810 *self, bool envelope, size_t input)
{
	return LOWEST_LINE * signal_rate_hz(max_frequency_hz(self, envelope, input)) /
	       WINDOW_LENGTH;
}

static double wanted_min_hz(const struct cm4810 *self, bool envelope, size_t input)
{
	return min_hz[nibble(self->setup[envelope ? MIN_ENVELOPE : MIN_RAW], input)];
}

static double min_frequency_hz(const struct cm4810 *self, bool envelope, size_t input)
{
	double wanted_hz = has_velocity(self, input) ? wanted_min_hz(self, envelope, input) : 0;

	return fmax(wanted_hz, lowest_hz(self, envelope, input));
}

struct channel_settings setup_of_input(const struct cm4810 *self, size_t input)
{
	struct channel_settings settings = channel_defaults;

	settings.max_frequency_hz = max_frequency_hz(self, false, input);
	settings.min_frequency_hz = min_frequency_hz(self, false, input);
	settings.envelope_max_frequency_hz = max_frequency_hz(self, true, input);
	settings.envelope_min_frequency_hz = min_frequency_hz(self, true, input);
	settings.highpass_hz = high_pass_hz[self->setup[HIGH_PASS]];
	if (self->setup[SENSOR_CONFIG] & SENSOR_LONG_BUFFERS)
		settings.waveform_length = LONG_WAVEFORM_LENGTH;
	return settings;
}

static uint32_t read_back(const struct cm4810 *self, enum setup setup)
{
	bool envelope = setup == MIN_ENVELOPE;
	uint32_t value = self->setup[setup];

	for (size_t i = 0; i < INPUT_COUNT && (setup == MIN_RAW || envelope); i++)
		if (wanted_min_hz(self, envelope, i) < lowest_hz(self, envelope, i))
			value |= LIMITED_TO_LOWEST << 4 * i;
	return value;
}

static bool find_band_register(unsigned number, unsigned first, unsigned *band,
			       enum band_setup *field)
{
	static const unsigned distances[BAND_SETUP_COUNT] = { 0, 8, 12, 16, 20 };

	for (*field = 0; *field < BAND_SETUP_COUNT; ++*field)
		if (register_index(number, first + distances[*field], BAND_REGISTER_SPACING,
				   BAND_COUNT, band))
			return true;
	return false;
}

int setup_read(const struct cm4810 *self, unsigned number, uint32_t *ret)
{
	enum band_setup field;
	unsigned band;

	for (enum setup each = 0; each < SETUP_COUNT; each++) {
		if (registers[each].read == number) {
			*ret = read_back(self, each);
			return 0;
		}
	}
	if (!find_band_register(number, REGISTER_BAND_READ, &band, &field))
		return -ENOENT;
	*ret = self->bands[band][field];
	return 0;
}

static bool is_valid(enum setup setup, uint32_t value)
{
	const struct setup_register *place = &registers[setup];

	for (size_t i = 0; i < INPUT_COUNT && place->nibble_choices; i++)
		if (nibble(value, i) - place->lowest_nibble >= place->nibble_choices)
			return false;
	if (setup == AUTOGAIN_DELAY)
		return value > 0;
	if (setup == HIGH_PASS)
		return value < ARRAY_SIZE(high_pass_hz);
	if (setup >= ANALOG_SAMPLES && setup < ANALOG_SAMPLES + INPUT_COUNT)
		return (value & INT16_MAX) <= MAX_ANALOG_SAMPLES;
	return true;
}

static bool is_valid_for_band(enum band_setup field, uint32_t value)
{
	if (field == BAND_CONFIG)
		return nibble(value, 0) < INPUT_COUNT && nibble(value, 2) < INPUT_COUNT;
	return field < BAND_LOWER || value <= MAX_BAND_QUARTER_HZ;
}

static int store(uint16_t *place, uint32_t value, bool valid)
{
	if (!valid || value > UINT16_MAX)
		return -ERANGE;
	*place = (uint16_t)value;
	return 0;
}

int setup_write(struct cm4810 *self, unsigned number, uint32_t value)
{
	enum band_setup field;
	unsigned band;

	for (enum setup each = 0; each < SETUP_COUNT; each++)
		if (registers[each].write == number)
			return store(&self->setup[each], value, is_valid(each, value));
	if (!find_band_register(number, REGISTER_BAND_WRITE, &band, &field))
		return -ENOENT;
	return store(&self->bands[band][field], value, is_valid_for_band(field, value));
}
