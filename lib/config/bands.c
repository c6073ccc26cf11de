#include <string.h>

#include "config/names.h"
#include "config/sections.h"

/* A signal is sampled at this multiple of its highest frequency. */
#define SAMPLES_PER_PERIOD (BASE_RATE_HZ / 10000)

/* Under a Hann window a tone reaches this far to either side. */
#define MAIN_LOBE_LINES 2

#define BAND(kind, key, member, ...) SETTING(kind, key, struct band, member, __VA_ARGS__)

static const char *const signals[] = {
	[BAND_ACC_RAW] = "acc_raw",
	[BAND_VEL_RAW] = "vel_raw",
	[BAND_ACC_ENVELOPE] = "acc_envelope",
	[BAND_VEL_ENVELOPE] = "vel_envelope",
	NULL,
};

const struct setting band_settings[] = {
	SETTING_OWN_NAME(struct band),
	SETTING_LABEL(struct band),
	BAND(WORD, "signal", signal, .fallback = BAND_ACC_RAW, .words = signals),
	BAND(NUMBER, "from", from_hz, .max = 10000, .unit = "Hz"),
	BAND(NUMBER, "to", to_hz, .min = 0.01, .max = 10000, .unit = "Hz"),
	BAND(NUMBER, "order", order, .fallback = NAN, .min = 0.001, .max = 10000),
	BAND(NUMBER, "tolerance", tolerance_hz, .max = 5000, .unit = "Hz"),
	BAND(BOOL, "harmonics", harmonics),
	BAND(INT, "noise_quadrant", noise_quadrant, .min = 1, .max = 4),
	{},
};

/* Where a band's signal is evaluated, and the keys that say so. */
struct signal_range {
	double min_hz;
	double max_hz;
	const char *key_prefix;
};

static struct signal_range signal_range(const struct channel_settings *settings, int signal)
{
	if (signal == BAND_ACC_ENVELOPE || signal == BAND_VEL_ENVELOPE)
		return (struct signal_range){ settings->envelope_min_frequency_hz,
					      settings->envelope_max_frequency_hz, "envelope_" };
	return (struct signal_range){ settings->min_frequency_hz, settings->max_frequency_hz, "" };
}

static void refuse_beside(struct config_report *report, const void *member, const char *other_key)
{
	if (config_is_given(report, member))
		config_error(report, member,
			     "does not go with %s; a band has from and to, or order and tolerance, "
			     "or noise_quadrant",
			     other_key);
}

static void check_noise(const struct band *band, struct config_report *report)
{
	refuse_beside(report, &band->from_hz, "noise_quadrant");
	refuse_beside(report, &band->to_hz, "noise_quadrant");
	refuse_beside(report, &band->order, "noise_quadrant");
	refuse_beside(report, &band->tolerance_hz, "noise_quadrant");
	if (band->harmonics)
		config_error(report, &band->harmonics, "a noise band has none; remove it");
}

static void check_following(struct band *band, const struct channel_config *channel,
			    struct signal_range range, struct config_report *report)
{
	double line_spacing_hz = range.max_hz * SAMPLES_PER_PERIOD / WINDOW_LENGTH;

	refuse_beside(report, &band->from_hz, "order");
	refuse_beside(report, &band->to_hz, "order");
	if (!config_is_given(report, &band->tolerance_hz))
		band->tolerance_hz = MAIN_LOBE_LINES * line_spacing_hz;
	if (!origin_is_written(report, &channel->speed_name))
		config_warning(report, &band->order,
			       "the band has no value until its channel names a speed");
}

static void warn_of_cut(const struct band *band, struct signal_range range,
			struct config_report *report)
{
	if (band->from_hz >= range.max_hz)
		config_warning(report, &band->from_hz,
			       "the band lies above %smax_frequency, %g Hz, and has no value",
			       range.key_prefix, range.max_hz);
	else if (band->to_hz > range.max_hz)
		config_warning(report, &band->to_hz, "the band is cut at %smax_frequency, %g Hz",
			       range.key_prefix, range.max_hz);
	else if (band->to_hz <= range.min_hz)
		config_warning(
			report, &band->to_hz,
			"the band lies below %smin_frequency, %g Hz, where nothing is measured",
			range.key_prefix, range.min_hz);
	else if (band->from_hz > 0 && band->from_hz < range.min_hz)
		config_warning(report, &band->from_hz, "the band is cut at %smin_frequency, %g Hz",
			       range.key_prefix, range.min_hz);
}

static void check_fixed(struct band *band, struct signal_range range, struct config_report *report)
{
	bool has_ends = origin_is_written(report, &band->from_hz) &&
			origin_is_written(report, &band->to_hz);

	if (config_is_given(report, &band->tolerance_hz))
		config_error(report, &band->tolerance_hz,
			     "belongs to a band that follows a speed; add order, or remove it");
	if (band->harmonics && !has_ends)
		config_error(report, &band->harmonics, "needs both from and to, or order");
	if (!config_is_given(report, &band->to_hz))
		band->to_hz = range.max_hz;

	if (band->from_hz < band->to_hz)
		warn_of_cut(band, range, report);
	else
		config_error(report, &band->from_hz, "%g Hz is not below the band's end, %g Hz",
			     band->from_hz, band->to_hz);
}

static void check_name(const struct band *band, const struct channel_settings *settings,
		       struct config_report *report)
{
	for (size_t i = 0; i < CHARACTERISTIC_COUNT; i++)
		if (strcmp(band->name, channel_point(settings, i).name) == 0)
			config_error(
				report, &band->name,
				"\"%s\" is a value that every channel has; choose another name",
				band->name);
}

void bands_check(struct channel_config *channel, struct config_report *report)
{
	struct channel_settings *settings = &channel->analysis;

	names_check_unique(NAMES("band", settings->bands, settings->band_count), report);
	for (size_t i = 0; i < settings->band_count; i++) {
		struct band *band = &settings->bands[i];
		struct signal_range range = signal_range(settings, band->signal);

		check_name(band, settings, report);
		if (origin_is_written(report, &band->noise_quadrant))
			check_noise(band, report);
		else if (origin_is_written(report, &band->order))
			check_following(band, channel, range, report);
		else
			check_fixed(band, range, report);
	}
}
