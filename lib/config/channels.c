#include "config/names.h"
#include "config/sections.h"

#define CHANNEL(kind, key, member, ...)                                                            \
	SETTING(kind, key, struct channel_config, member, __VA_ARGS__)
#define FREQUENCY(key, member, ...) CHANNEL(NUMBER, key, analysis.member, .unit = "Hz", __VA_ARGS__)
#define REFERENCE(key, member)                                                                     \
	CHANNEL(NUMBER, key, references.member, .fallback = NAN, .min = 1e-6, .max = 1e4,          \
		.unit = "g")
#define LENGTH(key, member)                                                                        \
	CHANNEL(NUMBER, key, machine.member, .min = 0.01, .max = 1e6, .unit = "mm")

static const double max_frequencies[] = { 200, 500, 1000, 2000, 5000, 10000, NAN };
static const double envelope_max_frequencies[] = { 200, 500, 1000, 2000, NAN };
static const double highpasses[] = { 500, 1000, 2000, NAN };
static const double iso_min_frequencies[] = { 2, 10, NAN };
static const char *const supports[] = {
	[SUPPORT_RIGID] = "rigid", [SUPPORT_FLEXIBLE] = "flexible", NULL
};
static const double mains_frequencies[] = { 50, 60, NAN };
static const double waveform_lengths[] = { WINDOW_LENGTH, LONG_WAVEFORM_LENGTH, NAN };

const struct setting channel_config_settings[] = {
	SETTING_OWN_NAME(struct channel_config),
	SETTING_LABEL(struct channel_config),
	CHANNEL(NAME, "source", source_name, .required = true),
	CHANNEL(TEXT, "input", input, .max_bytes = VIBMON_TEXT_SIZE - 1),
	CHANNEL(NUMBER, "sensitivity", sensitivity_mv_per_g, .fallback = 100, .min = 0.001,
		.max = 1e5, .unit = "mV/g"),
	CHANNEL(NUMBER, "settle", settle_s, .fallback = NAN, .max = 3600, .unit = "s"),
	CHANNEL(NAME, "speed", speed_name),
	SETTING_CYCLE(struct channel_config, analysis.cycle_s),
	FREQUENCY("max_frequency", max_frequency_hz, .fallback = 2000, .allowed = max_frequencies),
	FREQUENCY("min_frequency", min_frequency_hz, .fallback = 10, .max = 10000),
	FREQUENCY("envelope_max_frequency", envelope_max_frequency_hz, .fallback = 2000,
		  .allowed = envelope_max_frequencies),
	FREQUENCY("envelope_min_frequency", envelope_min_frequency_hz, .fallback = 10, .max = 2000),
	FREQUENCY("highpass", highpass_hz, .fallback = 1000, .allowed = highpasses),
	FREQUENCY("iso_min_frequency", iso_min_frequency_hz, .fallback = 10,
		  .allowed = iso_min_frequencies),
	CHANNEL(INT, "waveform_length", analysis.waveform_length, .fallback = WINDOW_LENGTH,
		.allowed = waveform_lengths),
	REFERENCE("reference_rms_raw", rms_raw_g),
	REFERENCE("reference_peak_raw", peak_raw_g),
	REFERENCE("reference_rms_high_frequency", rms_high_frequency_g),
	REFERENCE("reference_peak_high_frequency", peak_high_frequency_g),
	CHANNEL(TEXT, "machine_group", machine_group, .max_bytes = VIBMON_NAME_SIZE - 1),
	CHANNEL(WORD, "support", support, .words = supports),
	SETTING_ARRAY(NUMBERS, "bearing_orders", struct channel_config, machine.bearing_orders,
		      machine.bearing_order_count),
	CHANNEL(INT, "bearing_elements", machine.bearing_elements, .min = 3, .max = 150),
	LENGTH("bearing_element_diameter", element_diameter_mm),
	LENGTH("bearing_pitch_diameter", pitch_diameter_mm),
	CHANNEL(NUMBER, "bearing_contact_angle", machine.contact_angle_deg, .max = 90,
		.unit = "degrees"),
	CHANNEL(INT, "gear_teeth", analysis.machine.gear_teeth, .min = 2, .max = 10000),
	LENGTH("belt_length", belt_length_mm),
	LENGTH("belt_pulley_diameter", pulley_diameter_mm),
	FREQUENCY("mains_frequency", machine.mains_hz, .allowed = mains_frequencies),
	SETTING_ARRAY(LIST, "bands", struct channel_config, analysis.bands, analysis.band_count,
		      .items = band_settings, .max_count = MAX_BANDS),
	{},
};

static void check_range(struct config_report *report, const double *min_hz, double max_hz,
			const char *max_key)
{
	if (*min_hz >= max_hz)
		config_error(report, min_hz, "%g Hz is not below %s, %g Hz", *min_hz, max_key,
			     max_hz);
}

static void check_references(struct config_report *report, const double *rms_g,
			     const double *peak_g, const char *signal)
{
	bool has_rms = origin_is_written(report, rms_g);

	if (has_rms != origin_is_written(report, peak_g))
		config_warning(report, has_rms ? rms_g : peak_g,
			       "K(t) has no value without reference_%s_%s too",
			       has_rms ? "peak" : "rms", signal);
	if (*peak_g < *rms_g)
		config_warning(report, peak_g,
			       "%g g is below reference_rms_%s, %g g, which no signal's peak is",
			       *peak_g, signal, *rms_g);
}

/* Channels and devices are both groups, and share the groups' names. */
static void check_name(const struct channel_config *channel, struct names sources,
		       struct config_report *report)
{
	const struct source_config *namesake = names_find(sources, channel->name);
	const struct point_description *points;

	if (namesake && source_own_points(namesake, &points) > 0)
		config_error(report, &channel->name,
			     "\"%s\" is the source on line %u, which publishes its own values "
			     "under that name; choose another",
			     channel->name, origin_line(report, &namesake->name));
}

static void check_analysis(struct channel_config *channel, struct config_report *report)
{
	const struct channel_settings *analysis = &channel->analysis;
	const struct references *references = &channel->references;

	check_range(report, &analysis->min_frequency_hz, analysis->max_frequency_hz,
		    "max_frequency");
	check_range(report, &analysis->envelope_min_frequency_hz,
		    analysis->envelope_max_frequency_hz, "envelope_max_frequency");
	check_references(report, &references->rms_raw_g, &references->peak_raw_g, "raw");
	check_references(report, &references->rms_high_frequency_g,
			 &references->peak_high_frequency_g, "high_frequency");
	bands_check(channel, report);
	zones_check(channel, report);
	machine_check(channel, report);
}

void channel_check_samples(const struct channel_config *channel, const void *member,
			   struct config_report *report)
{
	const struct source_type *type = channel && channel->source ? channel->source->type : NULL;

	if (type && type->analyses)
		config_error(report, member,
			     "\"%s\" is on an %s, which gives values but no samples", channel->name,
			     type->name);
}

void channels_check(struct config *config, struct config_report *report)
{
	struct names sources = NAMES("source", config->sources, config->source_count);
	struct names speeds = NAMES("speed", config->speeds, config->speed_count);

	names_check_unique(NAMES("channel", config->channels, config->channel_count), report);
	for (size_t i = 0; i < config->channel_count; i++) {
		struct channel_config *channel = &config->channels[i];

		channel->source = names_link(sources, &channel->source_name, report);
		channel->speed = names_link(speeds, &channel->speed_name, report);
		if (!config_is_given(report, &channel->analysis.cycle_s))
			channel->analysis.cycle_s = config->cycle_s;
		source_check_input(report, &channel->input);
		check_name(channel, sources, report);
		check_analysis(channel, report);
	}
}
