/* An x20cm4810 source's settings, and what the module can be asked for. */
#pragma once

#include "source/x20/link.h"

#define CM4810_INPUTS 4
#define CM4810_BANDS 32
#define CM4810_CYCLE_S 0.3

/* What the registers of speeds and bands count in. Each has 16 bits. */
#define CM4810_SPEED_STEP_HZ 0.01
#define CM4810_ORDER_STEP 0.01
#define CM4810_TOLERANCE_STEP_HZ 0.01
#define CM4810_EDGE_STEP_HZ 0.25

/* The counts in a g or mm/s that a band may have. */
#define CM4810_COARSE_DIVISOR 1000
#define CM4810_FINE_DIVISOR 65536

enum cm4810_buffer_unit {
	CM4810_BUFFERS_IN_G,
	CM4810_BUFFERS_IN_MG,
};

enum cm4810_band_kind {
	CM4810_RMS_BAND,
	CM4810_NOISE_BAND,
	CM4810_BAND_KINDS,
};

struct cm4810_settings {
	struct x20_link_settings link;
	double *supply_off; /* inputs, from 1 */
	size_t supply_off_count;
	bool velocity;
	double autogain_delay_s;
	int band_divisors[CM4810_BAND_KINDS];

	double buffer_interval_s; /* 0: only on command */
	const char **buffers;     /* none: all */
	size_t buffer_count;
	int buffer_unit; /* enum cm4810_buffer_unit */
};

extern const struct setting cm4810_setting_table[];

/* By enum vibmon_buffer_kind. */
extern const char *const cm4810_buffer_names[BUFFER_KIND_COUNT];

void cm4810_check(const struct source_config *source, const struct config *config,
		  struct config_report *report);

bool cm4810_wants_buffer(const struct cm4810_settings *settings, enum vibmon_buffer_kind kind);

static inline enum cm4810_band_kind cm4810_band_kind(const struct band *band)
{
	return band->noise_quadrant != 0 ? CM4810_NOISE_BAND : CM4810_RMS_BAND;
}

static inline bool band_is_velocity(const struct band *band)
{
	return band->signal == BAND_VEL_RAW || band->signal == BAND_VEL_ENVELOPE;
}

static inline bool band_is_envelope(const struct band *band)
{
	return band->signal == BAND_ACC_ENVELOPE || band->signal == BAND_VEL_ENVELOPE;
}

static inline bool band_follows_speed(const struct band *band)
{
	return band->noise_quadrant == 0 && !isnan(band->order);
}
