#include "source/x20/cmr111/readings.h"

#define ZERO_CELSIUS_K 273.15

/* What an external input shows instead of a temperature */
#define EXTERNAL_OFF INT16_MIN
#define EXTERNAL_STATE_BITS 2
#define EXTERNAL_BROKEN_WIRE 3U

const struct point_description cmr111_points[CMR111_POINT_COUNT] = {
	[CMR111_HUMIDITY] = { "humidity", "%", "" },
	[CMR111_TEMPERATURE] = { "temperature", "°C", "" },
	[CMR111_ACCELERATION] = { "acceleration_1", "g", "" },
	{ "acceleration_2", "g", "" },
	{ "acceleration_3", "g", "" },
	[CMR111_ACCELERATION_PEAK] = { "acceleration_peak", "g", "" },
	[CMR111_ROTATION] = { "rotation_1", "°/s", "" },
	{ "rotation_2", "°/s", "" },
	{ "rotation_3", "°/s", "" },
	[CMR111_INPUTS] = { "input_1", "", "" },
	{ "input_2", "", "" },
	[CMR111_OUTPUT] = { "output", "", "" },
	[CMR111_SUPPLY_FAULT] = { "supply_fault", "", "" },
	[CMR111_EXTERNAL] = { "external_temperature_1", "°C", "" },
	{ "external_humidity_1", "%", "" },
	{ "external_temperature_2", "°C", "" },
	{ "external_humidity_2", "%", "" },
};

/* The Magnus formula over the gas law, without the constants that cancel in a ratio. */
static double saturation_density(double celsius)
{
	return exp(17.62 * celsius / (243.12 + celsius)) / (ZERO_CELSIUS_K + celsius);
}

double humidity_at(double other_celsius, double percent, double celsius)
{
	return percent * saturation_density(celsius) / saturation_density(other_celsius);
}

static bool is_at_limit(int16_t count)
{
	return count == INT16_MAX || count == INT16_MIN;
}

void cmr111_gather(struct cmr111_gathering *gathering, const struct cmr111_sample *sample)
{
	double squared = 0;

	for (size_t axis = 0; axis < CMR111_AXES; axis++) {
		squared += (double)sample->acceleration[axis] * sample->acceleration[axis];
		gathering->peak_is_clipped |= is_at_limit(sample->acceleration[axis]);
	}
	gathering->peak_squared = fmax(gathering->peak_squared, squared);

	if (!gathering->has_begun)
		gathering->shown_bits = sample->bits;
	gathering->changed_bits |= sample->bits ^ gathering->shown_bits;
	gathering->newest = *sample;
	gathering->has_begun = true;
}

bool cmr111_is_unconfigured(const struct cmr111_sample *sample)
{
	return sample->external[0] == EXTERNAL_OFF && sample->external[1] == EXTERNAL_OFF;
}

static struct reading motion_reading(int16_t count, double step)
{
	return reading_make(count * step, is_at_limit(count) ? VIBMON_CLIPPED : 0);
}

static struct reading ranged_reading(int16_t count, int low, int high, double step, uint32_t flags)
{
	return reading_make(count >= low && count <= high ? count * step : NAN, flags);
}

/* Out of its range an input shows a mark, not the limit. */
static struct reading external_reading(const struct cmr111_sample *sample, unsigned int input)
{
	unsigned int state =
		sample->external_state >> EXTERNAL_STATE_BITS * input & EXTERNAL_BROKEN_WIRE;

	if (state == EXTERNAL_BROKEN_WIRE)
		return reading_make(NAN, VIBMON_BROKEN_WIRE);
	if (state != 0)
		return reading_make(NAN, VIBMON_CLIPPED);
	return ranged_reading(sample->external[input], -400, 1250, CMR111_CELSIUS_PER_COUNT, 0);
}

static void read_climate(const struct cmr111_sample *sample, struct reading *readings)
{
	struct reading humidity = ranged_reading(sample->humidity, 0, 100, 1, 0);
	struct reading inside =
		ranged_reading(sample->temperature, -250, 1250, CMR111_CELSIUS_PER_COUNT, 0);

	readings[CMR111_HUMIDITY] = humidity;
	readings[CMR111_TEMPERATURE] = inside;

	for (size_t i = 0; i < CMR111_EXTERNALS; i++) {
		struct reading *pair = readings + CMR111_EXTERNAL + CMR111_POINTS_PER_EXTERNAL * i;
		struct reading outside = external_reading(sample, (unsigned int)i);

		pair[0] = outside;
		pair[1] = reading_make(humidity_at(outside.value, humidity.value, inside.value),
				       outside.flags | humidity.flags | inside.flags);
	}
}

static void read_bits(unsigned int bits, struct reading *readings)
{
	readings[CMR111_INPUTS] = reading_make((bits & CMR111_INPUT_1) != 0, 0);
	readings[CMR111_INPUTS + 1] = reading_make((bits & CMR111_INPUT_2) != 0, 0);
	readings[CMR111_OUTPUT] = reading_make((bits & CMR111_OUTPUT_IS_ON) != 0, 0);
	readings[CMR111_SUPPLY_FAULT] = reading_make((bits & CMR111_SUPPLY_IS_BAD) != 0, 0);
}

void cmr111_take_readings(struct cmr111_gathering *gathering, double degrees_per_count,
			  struct reading readings[CMR111_POINT_COUNT])
{
	const struct cmr111_sample sample = gathering->newest;
	uint8_t bits = gathering->shown_bits ^ gathering->changed_bits;

	read_climate(&sample, readings);
	read_bits(bits, readings);
	for (size_t axis = 0; axis < CMR111_AXES; axis++) {
		readings[CMR111_ACCELERATION + axis] =
			motion_reading(sample.acceleration[axis], CMR111_G_PER_COUNT);
		readings[CMR111_ROTATION + axis] =
			motion_reading(sample.rotation[axis], degrees_per_count);
	}
	readings[CMR111_ACCELERATION_PEAK] =
		reading_make(sqrt(gathering->peak_squared) * CMR111_G_PER_COUNT,
			     gathering->peak_is_clipped ? VIBMON_CLIPPED : 0);

	/* A module that has yet to measure shows zeros, while its humidity's range starts at 5 %.
	 */
	if (sample.humidity == 0 && sample.temperature == 0) {
		for (size_t i = 0; i < CMR111_POINT_COUNT; i++)
			readings[i] = reading_make(NAN, VIBMON_SETTLING);
	}

	*gathering = (struct cmr111_gathering){ .has_begun = true, .shown_bits = bits };
	cmr111_gather(gathering, &sample);
}
