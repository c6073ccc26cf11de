#include "analysis/derived.h"

struct reading crest_reading(struct reading peak, struct reading rms)
{
	return reading_make(peak.value / fmax(rms.value, MIN_SPREAD_G), peak.flags | rms.flags);
}

struct reading kt_reading(struct reading rms, struct reading peak, double reference_rms_g,
			  double reference_peak_g)
{
	uint32_t flags = rms.flags | peak.flags;

	if (!(reference_rms_g > 0 && reference_peak_g > 0))
		flags |= VIBMON_UNAVAILABLE;
	return reading_make(reference_rms_g * reference_peak_g / rms.value / peak.value, flags);
}
