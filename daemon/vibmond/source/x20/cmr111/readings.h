/* The module's cyclic registers as points. It does no I/O. */
#pragma once

#include <stdbool.h>

#include "analysis/point.h"

#define CMR111_AXES 3
#define CMR111_EXTERNALS 2
#define CMR111_POINTS_PER_EXTERNAL 2

#define CMR111_G_PER_COUNT (16.0 / 32768)
#define CMR111_CELSIUS_PER_COUNT 0.1

#define CMR111_BITS_REGISTER 41
#define CMR111_INPUT_1 (1U << 0)
#define CMR111_INPUT_2 (1U << 1)
#define CMR111_OUTPUT_IS_ON (1U << 4)
#define CMR111_SUPPLY_IS_BAD (1U << 7)

/* The external sensors come last, so that a source can leave out those that it lacks. */
enum cmr111_point {
	CMR111_HUMIDITY,
	CMR111_TEMPERATURE,
	CMR111_ACCELERATION,
	CMR111_ACCELERATION_PEAK = CMR111_ACCELERATION + CMR111_AXES,
	CMR111_ROTATION,
	CMR111_INPUTS = CMR111_ROTATION + CMR111_AXES,
	CMR111_OUTPUT = CMR111_INPUTS + 2,
	CMR111_SUPPLY_FAULT,
	CMR111_EXTERNAL,
	CMR111_POINT_COUNT = CMR111_EXTERNAL + CMR111_EXTERNALS * CMR111_POINTS_PER_EXTERNAL,
};

extern const struct point_description cmr111_points[CMR111_POINT_COUNT];

struct cmr111_sample {
	int16_t humidity;
	int16_t temperature;
	int16_t acceleration[CMR111_AXES];
	int16_t rotation[CMR111_AXES];
	int16_t external[CMR111_EXTERNALS];
	uint8_t bits;
	uint16_t external_state;
};

/* Every bus cycle since the last frame, so that a shock or a pulse between two frames shows. */
struct cmr111_gathering {
	bool has_begun;
	struct cmr111_sample newest;
	double peak_squared; /* in counts */
	bool peak_is_clipped;
	uint8_t shown_bits;
	uint8_t changed_bits;
};

void cmr111_gather(struct cmr111_gathering *gathering, const struct cmr111_sample *sample);

/* Makes a frame, and begins to gather for the next. */
void cmr111_take_readings(struct cmr111_gathering *gathering, double degrees_per_count,
			  struct reading readings[CMR111_POINT_COUNT]);

/* Whether both external inputs are switched off, as they are after a restart. */
bool cmr111_is_unconfigured(const struct cmr111_sample *sample);

/* The relative humidity that the same absolute humidity has at another temperature. */
double humidity_at(double other_celsius, double percent, double celsius);
