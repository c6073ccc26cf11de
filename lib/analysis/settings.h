/* What a channel computes, and the points that this gives it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "analysis/point.h"
#include "diagnosis/machine.h"

#define BASE_RATE_HZ 25781.25
#define WINDOW_LENGTH 8192
#define LONG_WAVEFORM_LENGTH 65535
#define SPECTRUM_LINES (WINDOW_LENGTH / 2)
#define MIN_INPUT_RATE_HZ 100.0
#define SLOWEST_RATE_HZ 95.0 /* that a device which is set to the minimum may turn out to have */
#define MAX_INPUT_RATE_HZ 1e6
#define MAX_BANDS 256
#define MAX_FAULT_POINTS 14
#define MAX_CHANNEL_POINTS (CHARACTERISTIC_COUNT + MAX_BANDS + MAX_FAULT_POINTS + 1)
#define ZONE_LIMITS 3
#define ZONE_POINT "zone"

/* A channel's points are these, in this order, then its bands, its machine's faults and its zone.
 */
enum characteristic {
	RMS_RAW,
	PEAK_RAW,
	CREST_FACTOR_RAW,
	SKEWNESS_RAW,
	KURTOSIS_RAW,
	RMS_ACC_RAW,
	RMS_VEL_RAW,
	RMS_HIGH_FREQUENCY,
	PEAK_HIGH_FREQUENCY,
	CREST_FACTOR_HIGH_FREQUENCY,
	RMS_ACC_ENVELOPE,
	RMS_VEL_ENVELOPE,
	ISO10816,
	VDI3832_KT_RAW,
	VDI3832_KT_HIGH_FREQUENCY,
	CHARACTERISTIC_COUNT,
};

enum band_signal {
	BAND_ACC_RAW,
	BAND_VEL_RAW,
	BAND_ACC_ENVELOPE,
	BAND_VEL_ENVELOPE,
};

/* Noise if noise_quadrant is not 0, else following the speed if order is not NaN, else fixed. */
struct band {
	const char *name;
	const char *label;
	int signal; /* enum band_signal */
	double from_hz;
	double to_hz;
	double order;
	double tolerance_hz;
	bool harmonics;
	int noise_quadrant;
};

/* For K(t). NaN where there is none. */
struct references {
	double rms_raw_g;
	double peak_raw_g;
	double rms_high_frequency_g;
	double peak_high_frequency_g;
};

#define NO_REFERENCES ((struct references){ NAN, NAN, NAN, NAN })

struct channel_settings {
	double cycle_s;
	double max_frequency_hz;
	double min_frequency_hz;
	double envelope_max_frequency_hz;
	double envelope_min_frequency_hz;
	double highpass_hz;
	double iso_min_frequency_hz;
	int waveform_length; /* WINDOW_LENGTH or LONG_WAVEFORM_LENGTH */
	struct band *bands;
	size_t band_count;
	double zone_limits_mm_per_s[ZONE_LIMITS]; /* A/B, B/C and C/D; zeros without zones */
	bool has_speed;                           /* so the zone is unknown while that is */
	struct machine machine;
};

static inline bool has_zones(const struct channel_settings *settings)
{
	return settings->zone_limits_mm_per_s[0] > 0;
}

size_t zone_index(const struct channel_settings *settings);

extern const struct channel_settings channel_defaults;

size_t channel_point_count(const struct channel_settings *settings);
struct point_description channel_point(const struct channel_settings *settings, size_t index);

/* Whether its machine gives the channel a point of that name. */
bool channel_has_fault_point(const struct channel_settings *settings, const char *name);
