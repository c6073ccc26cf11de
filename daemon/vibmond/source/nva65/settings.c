#include "source/nva65/settings.h"

#include <net/if.h>
#include <string.h>

#define KEEP (-1)

#define OWN(kind, key, member, ...) SETTING(kind, key, struct nva65_settings, member, __VA_ARGS__)
#define FILTER(kind, key, member, ...)                                                             \
	SETTING(kind, key, struct nva65_filter_settings, member, __VA_ARGS__)
#define GAIN(key, output)                                                                          \
	OWN(NUMBER, key, gains[output], .fallback = NAN, .min = 0.001, .max = 1000)
#define RELAY(key, relay)                                                                          \
	SETTING_ARRAY(STRINGS, key, struct nva65_settings, relays[relay].trips,                    \
		      relays[relay].count, .max_count = 2 * (size_t)NVA65_FILTERS)

static const struct setting filter_table[] = {
	FILTER(INT, "number", number, .required = true, .min = 1, .max = NVA65_FILTERS),
	FILTER(WORD, "source", source, .fallback = KEEP, .words = nva65_source_words),
	FILTER(WORD, "measure", measure, .fallback = KEEP, .words = nva65_measure_words),
	FILTER(INT, "rate", rate_hz, .fallback = KEEP, .min = 120, .max = 800, .unit = "Hz"),
	FILTER(INT, "peak_time", peak_time_s, .fallback = KEEP, .max = UINT16_MAX, .unit = "s"),
	FILTER(INT, "rms_time", rms_time_s, .fallback = KEEP, .min = 1, .max = 20, .unit = "s"),
	FILTER(NUMBER, "warning", warning_g, .fallback = NAN, .max = 100, .unit = "g"),
	FILTER(NUMBER, "alarm", alarm_g, .fallback = NAN, .max = 100, .unit = "g"),
	{},
};

const struct setting nva65_setting_table[] = {
	OWN(STRING, "interface", interface, .required = true, .max_bytes = IFNAMSIZ - 1),
	OWN(INT, "node", node, .fallback = 1, .min = 1, .max = CANOPEN_MAX_NODE),
	OWN(NUMBER, "serial", serial, .fallback = NAN, .max = UINT32_MAX),
	OWN(BOOL, "master", is_master, .fallback = true),
	OWN(NUMBER, "cycle", cycle_s, .fallback = 1, .min = 0.05, .max = 1, .unit = "s"),
	OWN(NUMBER, "settle", settle_s, .fallback = 5, .max = 600, .unit = "s"),
	OWN(NUMBER, "timeout", timeout_s, .fallback = 0.5, .min = 0.05, .max = 1, .unit = "s"),
	SETTING_ARRAY(LIST, "filters", struct nva65_settings, filters, filter_count,
		      .items = filter_table, .max_count = NVA65_FILTERS),
	GAIN("analog_gain_1", 0),
	GAIN("analog_gain_2", 1),
	RELAY("relay_1", 0),
	RELAY("relay_2", 1),
	RELAY("relay_3", 2),
	RELAY("relay_4", 3),
	{},
};

static void check_filters(const struct nva65_settings *settings, struct config_report *report)
{
	unsigned int seen = 0;

	for (size_t i = 0; i < settings->filter_count; i++) {
		const struct nva65_filter_settings *filter = &settings->filters[i];

		if (filter->number > 0 && seen & 1U << filter->number)
			config_error(report, &filter->number, "filter %d is in the list twice",
				     filter->number);
		seen |= 1U << filter->number;
		if (filter->warning_g > filter->alarm_g)
			config_error(report, &filter->warning_g,
				     "%g g is above the alarm limit of %g g", filter->warning_g,
				     filter->alarm_g);
	}
}

/* Negative if a name is unknown. */
static int relay_mask(const struct nva65_relay_settings *relay)
{
	int mask = 0;

	for (size_t i = 0; i < relay->count; i++)
		mask |= relay->trips[i] ? nva65_trip_bit(relay->trips[i], strlen(relay->trips[i]))
					: 0;
	return mask;
}

static void check_relay(const struct nva65_relay_settings *relay, struct config_report *report)
{
	bool is_empty = relay->count == 0 && config_is_given(report, &relay->trips);

	if (is_empty || relay_mask(relay) < 0)
		config_error(report, &relay->trips,
			     "list what activates the relay, from \"filter_1_warning\" and "
			     "\"filter_1_alarm\" to \"filter_6_alarm\", or \"none\"");
}

static void check_alone(const struct source_config *source, const struct config *config,
			struct config_report *report)
{
	const struct nva65_settings *settings = source->settings;

	for (const struct source_config *each = config->sources; each < source; each++) {
		const struct nva65_settings *other = each->settings;

		if (each->type == source->type && other->node == settings->node &&
		    other->interface && settings->interface &&
		    strcmp(other->interface, settings->interface) == 0)
			config_error(report, &settings->interface,
				     "node %d on %s is the source %s already: give each its `node`",
				     settings->node, settings->interface, each->name);
	}
}

void nva65_check(const struct source_config *source, const struct config *config,
		 struct config_report *report)
{
	const struct nva65_settings *settings = source->settings;

	check_alone(source, config, report);
	check_filters(settings, report);
	for (size_t i = 0; i < NVA65_RELAYS; i++)
		check_relay(&settings->relays[i], report);
	for (size_t i = 0; i < config->channel_count; i++) {
		if (config->channels[i].source == source)
			config_error(
				report, &config->channels[i].source_name,
				"an NVA65 gives no samples for a channel; its values are points "
				"such as %s.filter_1_rms",
				source->name);
	}
	for (size_t i = 0; i < config->speed_count; i++) {
		if (config->speeds[i].source == source)
			config_error(report, &config->speeds[i].source_name,
				     "an NVA65 gives no samples for a tachometer");
	}
}

static double unless_kept(int value)
{
	return value == KEEP ? NAN : (double)value;
}

void nva65_wanted_values(const struct nva65_settings *settings, double values[NVA65_SETTINGS])
{
	for (size_t i = 0; i < NVA65_SETTINGS; i++)
		values[i] = NAN;
	for (size_t i = 0; i < settings->filter_count; i++) {
		const struct nva65_filter_settings *filter = &settings->filters[i];
		double *own = &values[NVA65_FILTER_SETTING((size_t)filter->number - 1, 0)];

		own[NVA65_SOURCE] = unless_kept(filter->source);
		own[NVA65_MEASURE] = unless_kept(filter->measure);
		own[NVA65_RATE] = unless_kept(filter->rate_hz);
		own[NVA65_PEAK_TIME] = unless_kept(filter->peak_time_s);
		own[NVA65_RMS_TIME] = unless_kept(filter->rms_time_s);
		own[NVA65_WARNING] = filter->warning_g;
		own[NVA65_ALARM] = filter->alarm_g;
	}
	for (size_t i = 0; i < NVA65_ANALOG_OUTPUTS; i++)
		values[NVA65_GAIN_SETTING(i)] = settings->gains[i];
	for (size_t i = 0; i < NVA65_RELAYS; i++) {
		if (settings->relays[i].count > 0)
			values[NVA65_RELAY_SETTING(i)] = relay_mask(&settings->relays[i]);
	}
}
