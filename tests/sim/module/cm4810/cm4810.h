/* X20CM4810: four inputs, analysed in the module every 300 ms. Shared by this folder's files. */
#pragma once

#include "analysis/channel.h"
#include "module/module.h"

#define BAND_COUNT 32
#define NOMINAL_MV_PER_G 100
#define MEASURING_CYCLE_US 300000

#define REGISTER_CONTROL 0
#define REGISTER_STATUS 0
#define REGISTER_ANALOG_CONTROL 2
#define REGISTER_ANALOG_INPUT(input) (2 + 2 * (input))
#define REGISTER_SPEED(index) (4 + 2 * (index))
#define REGISTER_CYCLIC_SAMPLES(input) (26 + 4 * (input))

/* The configuration registers. */
enum setup {
	SENSOR_CONFIG,
	AUTOGAIN_DELAY,
	ANALOG_CONFIG,
	ANALOG_SCALE,
	ANALOG_SAMPLES,
	HIGH_PASS = ANALOG_SAMPLES + INPUT_COUNT,
	MAX_RAW,
	MAX_ENVELOPE,
	MIN_RAW,
	MIN_ENVELOPE,
	SETUP_COUNT
};

#define SENSOR_VELOCITY(input) (0x100U << (input))
#define SENSOR_LONG_BUFFERS 0x4000
#define SENSOR_FAST_MASTER 0x8000

enum band_setup {
	BAND_CONFIG,
	BAND_ORDER,
	BAND_TOLERANCE,
	BAND_LOWER,
	BAND_UPPER,
	BAND_SETUP_COUNT
};

/* An input's values, in the order of the stream. */
enum value {
	VALUE_RMS_ACC_RAW,
	VALUE_RMS_VEL_RAW,
	VALUE_RMS_ACC_ENVELOPE,
	VALUE_RMS_VEL_ENVELOPE,
	VALUE_PEAK_HIGH_FREQUENCY,
	VALUE_RMS_HIGH_FREQUENCY,
	VALUE_ISO10816,
	VALUE_CREST_FACTOR_RAW,
	VALUE_KURTOSIS_RAW,
	VALUE_PEAK_RAW,
	VALUE_SKEWNESS_RAW,
	VALUE_RMS_RAW,
	VALUE_COUNT
};

/* A result is an input's value or a band. They too are in the order of the stream. */
#define FIRST_BAND_RESULT ((size_t)INPUT_COUNT * VALUE_COUNT)
#define RESULT_COUNT (FIRST_BAND_RESULT + BAND_COUNT)

struct extremes {
	int64_t min[RESULT_COUNT], max[RESULT_COUNT];
	uint32_t cycles;
};

struct kept_buffer {
	float values[LONG_WAVEFORM_LENGTH];
	size_t count;
};

struct analog_input {
	bool control, running, toggle;
	uint32_t length, count;
	double next_s;
	double sum, square_sum, peak;
	int16_t value;
};

struct sensor_input {
	struct cm4810 *owner;
	struct channel *channel; /* NULL until the next measuring cycle makes one */
	struct channel_settings settings;
	double rate_hz;
	uint64_t next_sample;
	double unsettled_s; /* counts down */
	bool overflow_forced, overflowed;
	struct kept_buffer buffers[BUFFER_KIND_COUNT];
	struct analog_input analog;
};

struct cm4810 {
	struct module module;
	double fixed_values[VALUE_COUNT][INPUT_COUNT];
	double fixed_bands[BAND_COUNT];
	double data_lock_waits;
	double rms_bands_are_fine;
	double noise_bands_are_coarse;

	/* Power-on clears all from here. */
	uint16_t setup[SETUP_COUNT];
	uint16_t bands[BAND_COUNT][BAND_SETUP_COUNT];
	double measured[RESULT_COUNT]; /* in g, mm/s or pure. NaN while there is none */
	int32_t results[RESULT_COUNT];
	struct extremes gathering, latched;
	bool locked, update_bit;
	uint64_t unlocked_us;
	struct stream value_stream, buffer_stream;
	struct sensor_input inputs[INPUT_COUNT];
};

static inline unsigned nibble(unsigned bits, size_t index)
{
	return bits >> 4 * index & 0xF;
}

static inline bool is_fast_master(const struct cm4810 *self)
{
	return self->setup[SENSOR_CONFIG] & SENSOR_FAST_MASTER;
}

static inline bool has_velocity(const struct cm4810 *self, size_t input)
{
	return self->setup[SENSOR_CONFIG] & SENSOR_VELOCITY(input);
}

static inline bool is_blind(const struct cm4810 *self, size_t input)
{
	return self->module.broken_wire[input] || self->inputs[input].unsettled_s > 0;
}

void setup_reset(struct cm4810 *self);
MUST_CHECK int setup_read(const struct cm4810 *self, unsigned number, uint32_t *ret);
MUST_CHECK int setup_write(struct cm4810 *self, unsigned number, uint32_t value);
struct channel_settings setup_of_input(const struct cm4810 *self, size_t input);
double signal_rate_hz(double max_frequency_hz);

/* Analyses the samples up to now, into `measured` and the buffers. */
void measure_input(struct cm4810 *self, size_t index, const struct moment *now);

size_t band_input(const struct cm4810 *self, size_t band);
bool band_is_velocity(const struct cm4810 *self, size_t band);
bool band_is_noise(const struct cm4810 *self, size_t band);
double band_measure(const struct cm4810 *self, size_t band, const struct vibmon_buffer *buffers);

/* Turns what was measured into `results`, and gathers their extremes. */
void results_update(struct cm4810 *self);
void results_latch_extremes(struct cm4810 *self);
void results_send(struct cm4810 *self);
MUST_CHECK int results_read(const struct cm4810 *self, unsigned number, uint32_t *ret);

void analog_cycle(struct cm4810 *self, size_t input, const struct moment *now);

/* The buffer stream's `deliver`. */
void upload_take_request(void *userdata, const uint8_t *request, size_t size);
