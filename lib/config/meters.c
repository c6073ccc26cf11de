#include <string.h>

#include "config/names.h"
#include "config/points.h"
#include "config/sections.h"

#define METER(kind, key, member, ...)                                                              \
	SETTING(kind, key, struct meter_config, settings.member, __VA_ARGS__)

static const char *const signals[] = {
	[METER_WIDEBAND] = "wideband",
	[METER_RAW] = "raw",
	[METER_BANDPASS] = "bandpass",
	NULL,
};

static const char *const measures[] = {
	[MEASURE_INSTANT] = "instant", [MEASURE_MEAN] = "mean",   [MEASURE_PEAK] = "peak",
	[MEASURE_RMS] = "rms",         [MEASURE_CREST] = "crest", NULL,
};

static const char *const modes[] = {
	[METER_CONTINUOUS] = "continuous",
	[METER_TRIGGER] = "trigger",
	NULL,
};

static const double pole_counts[] = { 2, 4, 6, 8, NAN };

const struct setting meter_config_settings[] = {
	SETTING_OWN_NAME(struct meter_config),
	SETTING_LABEL(struct meter_config),
	SETTING(NAME, "channel", struct meter_config, channel_name),
	SETTING_ARRAY(STRINGS, "channels", struct meter_config, channel_names, channel_name_count,
		      .max_count = MAX_AXES),
	METER(WORD, "signal", signal, .fallback = METER_WIDEBAND, .words = signals),
	METER(NUMBER, "from", from_hz, .min = 0.05, .max = 1e5, .unit = "Hz"),
	METER(NUMBER, "to", to_hz, .min = 0.05, .max = 1e5, .unit = "Hz"),
	METER(INT, "poles", poles, .fallback = 4, .allowed = pole_counts),
	METER(WORD, "measure", measure, .fallback = MEASURE_INSTANT, .words = measures),
	METER(WORD, "mode", mode, .fallback = METER_CONTINUOUS, .words = modes),
	METER(NUMBER, "length", length_s, .fallback = 0.1, .min = 1e-4, .max = 3600, .unit = "s"),
	METER(INT, "samples", length_samples, .min = 1, .max = 1e8),
	METER(BOOL, "sliding", sliding),
	METER(NUMBER, "interval", interval_s, .fallback = 0.1, .min = FASTEST_METER_FRAME_S,
	      .max = 10, .unit = "s"),
	METER(BOOL, "hold", hold),
	METER(NUMBER, "decay_after", decay_after_s, .max = 86400, .unit = "s"),
	SETTING(BOOL, "enabled", struct meter_config, enabled, .fallback = true),
	{},
};

static void add_channel(struct meter_config *meter, const struct channel_config *channel,
			struct config_report *report)
{
	const struct channel_config *first = meter->channels[0];

	if (!channel)
		return;
	channel_check_samples(channel,
			      meter->channel_name ? (const void *)&meter->channel_name
						  : &meter->channel_names,
			      report);
	for (size_t i = 0; i < meter->channel_count; i++)
		if (meter->channels[i] == channel)
			config_error(report, &meter->channel_names, "\"%s\" is named twice",
				     channel->name);
	if (first && first->source != channel->source)
		config_error(report, &meter->channel_names,
			     "\"%s\" and \"%s\" have different sources; a vector needs samples of "
			     "the same instants",
			     first->name, channel->name);
	else if (first && meter->settings.signal == METER_RAW &&
		 first->analysis.max_frequency_hz != channel->analysis.max_frequency_hz)
		config_error(
			report, &meter->channel_names,
			"\"%s\" and \"%s\" differ in max_frequency, and so in their raw signal",
			first->name, channel->name);
	meter->channels[meter->channel_count++] = channel;
	meter->settings.max_frequency_hz = channel->analysis.max_frequency_hz;
}

static void link_channels(struct meter_config *meter, struct names channels,
			  struct config_report *report)
{
	if (meter->channel_name) {
		refuse_if_given(report, &meter->channel_names,
				"does not go with channel; keep one");
		add_channel(meter, names_link(channels, &meter->channel_name, report), report);
		return;
	}
	if (meter->channel_name_count == 0 && !origin_is_written(report, &meter->channel_name))
		config_error(report, &meter->channel_names,
			     "a meter needs a channel, or a list of up to %d channels", MAX_AXES);
	for (size_t i = 0; i < meter->channel_name_count; i++)
		add_channel(meter,
			    names_link_item(channels, meter->channel_names[i],
					    &meter->channel_names, report),
			    report);
}

static void check_signal(struct meter_settings *settings, struct config_report *report)
{
	static const char bandpass_only[] = "belongs to signal = \"bandpass\"";
	bool has_from = origin_is_written(report, &settings->from_hz);
	bool has_to = origin_is_written(report, &settings->to_hz);

	if ((has_from || has_to) && !origin_is_written(report, &settings->signal))
		settings->signal = METER_BANDPASS;
	if (settings->signal != METER_BANDPASS) {
		refuse_if_given(report, &settings->from_hz, bandpass_only);
		refuse_if_given(report, &settings->to_hz, bandpass_only);
		refuse_if_given(report, &settings->poles, bandpass_only);
	} else if (!has_from || !has_to) {
		config_error(report, has_from ? &settings->to_hz : &settings->from_hz,
			     "a band-pass needs both from and to");
	} else if (settings->to_hz > 0 && settings->from_hz >= settings->to_hz) {
		config_error(report, &settings->from_hz, "%g Hz is not below the band's end, %g Hz",
			     settings->from_hz, settings->to_hz);
	}
}

static void check_length(const struct meter_settings *settings, struct config_report *report)
{
	static const char no_length[] =
		"does not go with measure = \"instant\", which has no length";

	if (settings->measure == MEASURE_INSTANT) {
		refuse_if_given(report, &settings->length_s, no_length);
		refuse_if_given(report, &settings->length_samples, no_length);
	} else if (config_is_given(report, &settings->length_s)) {
		refuse_if_given(report, &settings->length_samples,
				"does not go with length; keep one");
	}
	if (!settings->sliding)
		return;
	if (settings->measure != MEASURE_RMS || settings->mode != METER_CONTINUOUS)
		config_error(report, &settings->sliding, "only a continuous RMS can slide");
	refuse_if_given(report, &settings->length_samples,
			"a sliding RMS takes length, in seconds");
	if (settings->length_s > MAX_SLIDING_S)
		config_error(report, &settings->length_s, "an RMS slides over %g s at most",
			     MAX_SLIDING_S);
}

static void check_pace(struct meter_settings *settings, struct config_report *report)
{
	if (settings->mode == METER_TRIGGER ||
	    (settings->measure != MEASURE_INSTANT && !settings->sliding))
		refuse_if_given(report, &settings->interval_s,
				"belongs to a continuous instant value or a sliding RMS; any other "
				"has a frame for each measurement");
	if (settings->decay_after_s > 0 && !config_is_given(report, &settings->hold))
		settings->hold = true;
	if (settings->hold && settings->measure != MEASURE_PEAK)
		config_error(report, &settings->hold, "only measure = \"peak\" can be held");
	if (!settings->hold)
		refuse_if_given(report, &settings->decay_after_s, "belongs to hold = true");
}

void meters_check(struct config *config, struct config_report *report)
{
	struct names channels = NAMES("channel", config->channels, config->channel_count);

	names_check_unique(NAMES("meter", config->meters, config->meter_count), report);
	for (size_t i = 0; i < config->meter_count; i++) {
		struct meter_config *meter = &config->meters[i];

		points_check_group_name(config, &meter->name, NULL, report);
		check_signal(&meter->settings, report);
		link_channels(meter, channels, report);
		check_length(&meter->settings, report);
		check_pace(&meter->settings, report);
	}
}
