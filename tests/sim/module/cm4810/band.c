/* The frequency bands. Unlike vibmon's, those of one input can follow different speeds. */
#include <string.h>

#include "module/cm4810/cm4810.h"

#define CONFIG_ENVELOPE 0x10
#define CONFIG_ACCELERATION 0x20
#define CONFIG_FOLLOWS_SPEED 0x40
#define CONFIG_HARMONICS 0x80
#define CONFIG_NOISE 0x1000
#define CONFIG_QUADRANT(config) ((config) >> 13 & 3)

size_t band_input(const struct cm4810 *self, size_t band)
{
	return nibble(self->bands[band][BAND_CONFIG], 0);
}

bool band_is_velocity(const struct cm4810 *self, size_t band)
{
	return !(self->bands[band][BAND_CONFIG] & CONFIG_ACCELERATION);
}

bool band_is_noise(const struct cm4810 *self, size_t band)
{
	return self->bands[band][BAND_CONFIG] & CONFIG_NOISE;
}

static enum vibmon_buffer_kind spectrum_of(unsigned config)
{
	bool acceleration = config & CONFIG_ACCELERATION;

	if (config & CONFIG_ENVELOPE)
		return acceleration ? VIBMON_SPECTRUM_ACC_ENVELOPE : VIBMON_SPECTRUM_VEL_ENVELOPE;
	return acceleration ? VIBMON_SPECTRUM_ACC_RAW : VIBMON_SPECTRUM_VEL_RAW;
}

static int compare_floats(const void *left, const void *right)
{
	float a = *(const float *)left;
	float b = *(const float *)right;

	return (a > b) - (a < b);
}

static double median_line(const struct vibmon_buffer *spectrum, unsigned quadrant)
{
	double from_hz = fmax(spectrum->min_hz, spectrum->max_hz * quadrant / 4);
	size_t first = (size_t)ceil(from_hz / spectrum->step);
	size_t count = (size_t)(spectrum->max_hz * (quadrant + 1) / 4 / spectrum->step) + 1 - first;
	float lines[SPECTRUM_LINES];

	memcpy(lines, spectrum->values + first, count * sizeof(*lines));
	qsort(lines, count, sizeof(*lines), compare_floats);
	return (lines[(count - 1) / 2] + lines[count / 2]) / 2;
}

/* The line next to either edge counts by how near it is. */
static void weigh(double *weights, const struct vibmon_buffer *spectrum, double from_hz,
		  double to_hz)
{
	double from = fmax(from_hz, spectrum->min_hz) / spectrum->step;
	double to = fmin(to_hz, spectrum->max_hz) / spectrum->step;

	for (size_t line = (size_t)from; from <= to && line <= (size_t)ceil(to); line++) {
		double distance = fmax(0, fmax(from - (double)line, (double)line - to));

		weights[line] = fmax(weights[line], 1 - distance);
	}
}

static double rms(const struct vibmon_buffer *spectrum, double centre_hz, double reach_hz,
		  bool harmonics)
{
	/* Multiples that lie closer than the lines cover them all, so there is no need for more. */
	double spacing_hz = fmax(centre_hz, spectrum->step);
	size_t count = harmonics ? (size_t)(spectrum->max_hz / spacing_hz) : 1;
	double weights[SPECTRUM_LINES] = {};
	double power = 0;

	weigh(weights, spectrum, centre_hz - reach_hz, centre_hz + reach_hz);
	for (size_t multiple = 2; multiple <= count && centre_hz > 0; multiple++)
		weigh(weights, spectrum, (double)multiple * spacing_hz - reach_hz,
		      (double)multiple * spacing_hz + reach_hz);
	for (size_t line = 0; line < spectrum->count && line < SPECTRUM_LINES; line++)
		if (weights[line] > 0)
			power += weights[line] * spectrum->values[line] * spectrum->values[line];
	/* A Hann window spreads a tone's power over 1.5 lines; the 2 turns peak into RMS. */
	return sqrt(power / (2 * 1.5));
}

double band_measure(const struct cm4810 *self, size_t band, const struct vibmon_buffer *buffers)
{
	const uint16_t *setup = self->bands[band];
	unsigned config = setup[BAND_CONFIG];
	const struct vibmon_buffer *spectrum = &buffers[spectrum_of(config)];
	double shaft_hz = module_output(&self->module, REGISTER_SPEED(nibble(config, 2))) / 100.0;
	double lower_hz = setup[BAND_LOWER] / 4.0;
	double upper_hz = setup[BAND_UPPER] / 4.0;
	bool harmonics = config & CONFIG_HARMONICS;

	if (spectrum->count == 0)
		return NAN;
	if (config & CONFIG_NOISE)
		return median_line(spectrum, CONFIG_QUADRANT(config));
	if (config & CONFIG_FOLLOWS_SPEED)
		return rms(spectrum, shaft_hz * setup[BAND_ORDER] / 100,
			   setup[BAND_TOLERANCE] / 100.0, harmonics);
	return rms(spectrum, (lower_hz + upper_hz) / 2, (upper_hz - lower_hz) / 2, harmonics);
}
