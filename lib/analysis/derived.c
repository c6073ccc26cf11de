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

struct reading zone_reading(const struct channel_settings *settings, struct reading iso10816,
			    double shaft_hz)
{
	int zone = 1;

	if (settings->has_speed && !(shaft_hz >= settings->iso_min_frequency_hz))
		return reading_make(NAN, iso10816.flags);
	for (size_t i = 0; i < ZONE_LIMITS; i++)
		zone += iso10816.value > (float)settings->zone_limits_mm_per_s[i];
	return reading_make(zone, iso10816.flags);
}
