#include "analysis/validity.h"

#define MIN_CYCLE_S 0.02
#define MAX_CYCLE_S 0.3

static bool within(double value, double low, double high)
{
	return value >= low && value <= high;
}

static bool is_envelope_maximum(double hz)
{
	return hz == 2000 || hz == 1000 || hz == 500 || hz == 200;
}

static bool is_raw_maximum(double hz)
{
	return hz == 10000 || hz == 5000 || is_envelope_maximum(hz);
}

static bool is_highpass(double hz)
{
	return hz == 500 || hz == 1000 || hz == 2000;
}

static bool band_is_valid(const struct band *band)
{
	if (!within(band->signal, BAND_ACC_RAW, BAND_VEL_ENVELOPE))
		return false;
	if (band->noise_quadrant != 0)
		return within(band->noise_quadrant, 1, 4);
	if (isnan(band->order))
		return isfinite(band->to_hz) && within(band->from_hz, 0, band->to_hz);
	return isfinite(band->order) && band->order > 0 && isfinite(band->tolerance_hz) &&
	       band->tolerance_hz >= 0;
}

static bool machine_is_valid(const struct machine *machine)
{
	if (machine_has_bearing(machine) && bearing_objection(&machine->bearing))
		return false;
	return machine->gear_teeth >= 0 && within(machine->belt_order, 0, 1) &&
	       (machine->mains_hz == 0 || machine->mains_hz == 50 || machine->mains_hz == 60);
}

bool settings_are_valid(const struct channel_settings *settings)
{
	if (settings->band_count > MAX_BANDS || !machine_is_valid(&settings->machine))
		return false;
	for (size_t i = 0; i < settings->band_count; i++)
		if (!band_is_valid(&settings->bands[i]))
			return false;

	return within(settings->cycle_s, MIN_CYCLE_S, MAX_CYCLE_S) &&
	       is_raw_maximum(settings->max_frequency_hz) &&
	       is_envelope_maximum(settings->envelope_max_frequency_hz) &&
	       is_highpass(settings->highpass_hz) &&
	       within(settings->min_frequency_hz, 0, settings->max_frequency_hz) &&
	       within(settings->envelope_min_frequency_hz, 0,
		      settings->envelope_max_frequency_hz) &&
	       (settings->iso_min_frequency_hz == 10 || settings->iso_min_frequency_hz == 2) &&
	       (settings->waveform_length == WINDOW_LENGTH ||
		settings->waveform_length == LONG_WAVEFORM_LENGTH);
}

bool input_is_valid(const struct channel_input *input)
{
	return within(input->rate_hz, SLOWEST_RATE_HZ, MAX_INPUT_RATE_HZ) &&
	       within(input->settle_s, 0, MAX_SIGNAL_TIME_S) &&
	       input->clip_low_g < input->clip_high_g;
}
