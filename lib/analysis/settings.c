#include "analysis/settings.h"

#include <string.h>

#include "analysis/faults.h"

const struct channel_settings channel_defaults = {
	.cycle_s = 0.3,
	.max_frequency_hz = 2000,
	.min_frequency_hz = 10,
	.envelope_max_frequency_hz = 2000,
	.envelope_min_frequency_hz = 10,
	.highpass_hz = 1000,
	.iso_min_frequency_hz = 10,
	.waveform_length = WINDOW_LENGTH,
};

static const struct point_description characteristics[CHARACTERISTIC_COUNT] = {
	[RMS_RAW] = { "rms_raw", "g", "" },
	[PEAK_RAW] = { "peak_raw", "g", "" },
	[CREST_FACTOR_RAW] = { "crest_factor_raw", "", "" },
	[SKEWNESS_RAW] = { "skewness_raw", "", "" },
	[KURTOSIS_RAW] = { "kurtosis_raw", "", "" },
	[RMS_ACC_RAW] = { "rms_acc_raw", "g", "" },
	[RMS_VEL_RAW] = { "rms_vel_raw", "mm/s", "" },
	[RMS_HIGH_FREQUENCY] = { "rms_high_frequency", "g", "" },
	[PEAK_HIGH_FREQUENCY] = { "peak_high_frequency", "g", "" },
	[CREST_FACTOR_HIGH_FREQUENCY] = { "crest_factor_high_frequency", "", "" },
	[RMS_ACC_ENVELOPE] = { "rms_acc_envelope", "g", "" },
	[RMS_VEL_ENVELOPE] = { "rms_vel_envelope", "mm/s", "" },
	[ISO10816] = { "iso10816", "mm/s", "" },
	[VDI3832_KT_RAW] = { "vdi3832_kt_raw", "", "" },
	[VDI3832_KT_HIGH_FREQUENCY] = { "vdi3832_kt_high_frequency", "", "" },
};

size_t zone_index(const struct channel_settings *settings)
{
	return CHARACTERISTIC_COUNT + settings->band_count + fault_point_count(&settings->machine);
}

size_t channel_point_count(const struct channel_settings *settings)
{
	return zone_index(settings) + has_zones(settings);
}

struct point_description channel_point(const struct channel_settings *settings, size_t index)
{
	if (index < CHARACTERISTIC_COUNT)
		return characteristics[index];
	if (index == zone_index(settings))
		return (struct point_description){ ZONE_POINT, "", "" };
	if (index >= CHARACTERISTIC_COUNT + settings->band_count)
		return fault_point(&settings->machine,
				   index - CHARACTERISTIC_COUNT - settings->band_count);

	const struct band *band = &settings->bands[index - CHARACTERISTIC_COUNT];
	bool velocity = band->signal == BAND_VEL_RAW || band->signal == BAND_VEL_ENVELOPE;

	return (struct point_description){
		.name = band->name,
		.unit = velocity ? "mm/s" : "g",
		.label = band->label ? band->label : "",
	};
}

bool channel_has_fault_point(const struct channel_settings *settings, const char *name)
{
	for (size_t i = 0; i < fault_point_count(&settings->machine); i++)
		if (strcmp(name, fault_point(&settings->machine, i).name) == 0)
			return true;
	return false;
}
