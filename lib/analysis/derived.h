/* Values that follow from an RMS and a peak value. Each carries the flags of both. */
#pragma once

#include "analysis/point.h"

/* The least RMS that anything is divided by, so that a silent sensor's noise has no shape. */
#define MIN_SPREAD_G 1e-3

struct reading crest_reading(struct reading peak, struct reading rms);

/* K(t) of VDI 3832. VIBMON_UNAVAILABLE without both references, or if the signal is zero. */
struct reading kt_reading(struct reading rms, struct reading peak, double reference_rms_g,
			  double reference_peak_g);
