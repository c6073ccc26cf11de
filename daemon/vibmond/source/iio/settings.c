#include "source/iio/settings.h"

#include <string.h>

#define MAX_INPUTS 256
#define MAX_ATTRIBUTES 256

static const char *const direction_words[] = { "auto", "input", "output", NULL };

static const struct setting attribute_table[] = {
	SETTING(STRING, "device", struct attribute_setting, device),
	SETTING(STRING, "channel", struct attribute_setting, channel),
	SETTING(WORD, "direction", struct attribute_setting, direction, .words = direction_words),
	SETTING(STRING, "name", struct attribute_setting, name, .required = true),
	SETTING(TEXT, "value", struct attribute_setting, value, .required = true),
	{},
};

#define IIO_SETTING(kind, name, member, ...)                                                       \
	SETTING(kind, name, struct iio_settings, member, __VA_ARGS__)
#define BIAS_SETTING(name, member, volts)                                                          \
	IIO_SETTING(NUMBER, name, wire.member, .fallback = (volts), .min = -60, .max = 60,         \
		    .unit = "V")

const struct setting iio_setting_table[] = {
	IIO_SETTING(STRING, "uri", uri, .fallback_text = LOCAL_URI),
	IIO_SETTING(STRING, "device", device, .required = true),
	IIO_SETTING(STRING, "trigger", trigger),
	SETTING_ARRAY(STRINGS, "inputs", struct iio_settings, inputs, input_count,
		      .max_count = MAX_INPUTS),
	IIO_SETTING(NUMBER, "rate", rate_hz, .min = MIN_INPUT_RATE_HZ, .max = MAX_INPUT_RATE_HZ,
		    .unit = "Hz"),
	IIO_SETTING(NUMBER, "rate_tolerance", rate_tolerance_percent, .fallback = 2, .min = 0.001,
		    .max = 100, .unit = "%"),
	IIO_SETTING(NUMBER, "timeout", timeout_s, .fallback = 2, .min = 0.5, .max = 60,
		    .unit = "s"),
	IIO_SETTING(NUMBER, "scale", scale, .min = 1e-15, .max = 1e6),
	IIO_SETTING(NUMBER, "gain", gain, .fallback = 1, .min = -1e6, .max = 1e6),
	IIO_SETTING(NUMBER, "stuck_time", wire.stuck_time_s, .fallback = 0.25, .max = 3600,
		    .unit = "s"),
	IIO_SETTING(BOOL, "bias_check", wire.bias_check),
	BIAS_SETTING("bias_min", bias_min_v, 8),
	BIAS_SETTING("bias_max", bias_max_v, 14),
	BIAS_SETTING("bias_offset", bias_offset_v, 0),
	SETTING_ARRAY(LIST, "attributes", struct iio_settings, attributes, attribute_count,
		      .items = attribute_table, .max_count = MAX_ATTRIBUTES),
	{},
};

/* With nothing after the colon, libiio would take whichever board it finds first. */
static bool is_uri(const char *uri)
{
	static const char *const schemes[] = { "ip:", "usb:", "serial:" };

	for (size_t i = 0; i < ARRAY_SIZE(schemes); i++) {
		size_t length = strlen(schemes[i]);

		if (strncasecmp(uri, schemes[i], length) == 0)
			return uri[length] != '\0';
	}
	return strcasecmp(uri, LOCAL_URI) == 0;
}

static void check_wire(const struct wire_settings *wire, struct config_report *report)
{
	const double *biases[] = { &wire->bias_min_v, &wire->bias_max_v, &wire->bias_offset_v };
	const double *limit = config_is_given(report, biases[0]) ? biases[0] : biases[1];

	if (wire->bias_min_v >= wire->bias_max_v)
		config_error(report, limit, "bias_min (%g V) has to be below bias_max (%g V)",
			     wire->bias_min_v, wire->bias_max_v);
	for (size_t i = 0; i < ARRAY_SIZE(biases); i++) {
		if (!config_is_given(report, &wire->bias_check) &&
		    config_is_given(report, biases[i]))
			config_warning(report, biases[i],
				       "has no effect without bias_check = true");
	}
}

/* Each would stop the other's stream whenever it tried to start. */
static void check_sharing(const struct source_config *source, const struct config *config,
			  struct config_report *report)
{
	const struct iio_settings *settings = source->settings;

	for (const struct source_config *other = config->sources; other != source; other++) {
		const struct iio_settings *theirs = other->settings;

		if (other->type != source->type || !theirs || !theirs->device || !theirs->uri)
			continue;
		if (strcasecmp(theirs->uri, settings->uri) != 0 ||
		    strcmp(theirs->device, settings->device) != 0)
			continue;
		config_error(
			report, &settings->device,
			"the source %s reads this device already: let the channels share that one",
			other->name);
		return;
	}
}

void iio_check_uri(const struct iio_settings *settings, struct config_report *report)
{
	if (settings->uri && !is_uri(settings->uri))
		config_error(report, &settings->uri,
			     "has to be \"local:\", \"ip:HOST\", \"ip:HOST:PORT\", \"usb:ADDRESS\" "
			     "or \"serial:PORT\"");
}

void iio_settings_check(const struct source_config *source, const struct config *config,
			struct config_report *report)
{
	const struct iio_settings *settings = source->settings;

	iio_check_uri(settings, report);
	if (fabs(settings->gain) < 1e-6)
		config_error(report, &settings->gain,
			     "cannot be 0: it is the converter's voltage over the sensor's, such "
			     "as 0.8");
	check_wire(&settings->wire, report);
	if (settings->uri && settings->device)
		check_sharing(source, config, report);
}
