/* Values that follow from others. Each carries the flags of those. */
#pragma once

#include "analysis/settings.h"

/* The least RMS that anything is divided by, so that a silent sensor's noise has no shape. */
#define MIN_SPREAD_G 1e-3

struct reading crest_reading(struct reading peak, struct reading rms);

/* K(t) of VDI 3832. VIBMON_UNAVAILABLE without both references, or if the signal is zero. */
struct reading kt_reading(struct reading rms, struct reading peak, double reference_rms_g,
			  double reference_peak_g);

/* 1 to 4 for the zones A to D of ISO 10816. VIBMON_UNAVAILABLE if the shaft is below the band. */
struct reading zone_reading(const struct channel_settings *settings, struct reading iso10816,
			    double shaft_hz);
