#include "source/x20/cm4810/settings.h"

#include <stdio.h>
#include <string.h>

#include "source/x20/cm4810/buffers.h"

#define OWN(kind, key, member, ...) SETTING(kind, key, struct cm4810_settings, member, __VA_ARGS__)

static const double input_numbers[] = { 1, 2, 3, 4, NAN };
static const double divisors[] = { CM4810_COARSE_DIVISOR, CM4810_FINE_DIVISOR, NAN };
static const char *const unit_words[] = { "g", "mg", NULL };

const struct setting cm4810_setting_table[] = {
	X20_LINK_SETTINGS,
	SETTING_ARRAY(NUMBERS, "supply_off", struct cm4810_settings, supply_off, supply_off_count,
		      .allowed = input_numbers, .max_count = CM4810_INPUTS),
	OWN(BOOL, "velocity", velocity, .fallback = true),
	OWN(NUMBER, "autogain_delay", autogain_delay_s, .fallback = 15, .min = CM4810_CYCLE_S,
	    .max = 19660, .unit = "s"),
	OWN(INT, "rms_band_divisor", band_divisors[CM4810_RMS_BAND],
	    .fallback = CM4810_COARSE_DIVISOR, .allowed = divisors),
	OWN(INT, "noise_band_divisor", band_divisors[CM4810_NOISE_BAND],
	    .fallback = CM4810_FINE_DIVISOR, .allowed = divisors),
	OWN(NUMBER, "buffer_interval", buffer_interval_s, .fallback = 60, .max = 1e7, .unit = "s"),
	SETTING_ARRAY(STRINGS, "buffers", struct cm4810_settings, buffers, buffer_count,
		      .max_count = BUFFER_KIND_COUNT),
	OWN(WORD, "buffer_unit", buffer_unit, .words = unit_words),
	{},
};

const char *const cm4810_buffer_names[BUFFER_KIND_COUNT] = {
	[VIBMON_WAVEFORM_RAW] = "waveform_raw",
	[VIBMON_WAVEFORM_ENVELOPE] = "waveform_envelope",
	[VIBMON_SPECTRUM_ACC_RAW] = "spectrum_acc_raw",
	[VIBMON_SPECTRUM_VEL_RAW] = "spectrum_vel_raw",
	[VIBMON_SPECTRUM_ACC_ENVELOPE] = "spectrum_acc_envelope",
	[VIBMON_SPECTRUM_VEL_ENVELOPE] = "spectrum_vel_envelope",
};

bool cm4810_wants_buffer(const struct cm4810_settings *settings, enum vibmon_buffer_kind kind)
{
	if (!settings->velocity && buffer_is_velocity(kind))
		return false;
	for (size_t i = 0; i < settings->buffer_count; i++) {
		if (strcasecmp(settings->buffers[i], cm4810_buffer_names[kind]) == 0)
			return true;
	}
	return settings->buffer_count == 0;
}

/* What the channels that were checked so far have taken of the module. */
struct claims {
	const struct cm4810_settings *settings;
	struct config_report *report;
	const struct channel_config *first;
	const struct channel_config *inputs[CM4810_INPUTS];
	size_t band_count;
};

static void check_buffer_name(const struct claims *claims, const char *name)
{
	char allowed[VIBMON_TEXT_SIZE] = "";

	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
		size_t length = strlen(allowed);

		if (strcasecmp(name, cm4810_buffer_names[kind]) != 0) {
			snprintf(allowed + length, sizeof(allowed) - length, "%s%s",
				 length ? ", " : "", cm4810_buffer_names[kind]);
			continue;
		}
		if (!cm4810_wants_buffer(claims->settings, kind))
			config_error(claims->report, &claims->settings->buffers,
				     "%s needs velocity = true", name);
		return;
	}
	config_error(claims->report, &claims->settings->buffers, "\"%.60s\" is not one of %s", name,
		     allowed);
}

static void check_input(struct claims *claims, const struct channel_config *channel)
{
	int input = cm4810_input(channel);

	if (input < 0)
		config_error(claims->report, &channel->input,
			     "an X20CM4810 has the inputs 1 to 4, or input1 to input4");
	else if (claims->inputs[input])
		config_error(claims->report, &channel->input,
			     "%s has input %d already, and an X20CM4810 analyses each input once",
			     claims->inputs[input]->name, input + 1);
	else
		claims->inputs[input] = channel;
}

static void check_shared(const struct claims *claims, const struct channel_settings *own)
{
	const struct channel_settings *first = &claims->first->analysis;

	if (own->highpass_hz != first->highpass_hz)
		config_error(claims->report, &own->highpass_hz,
			     "an X20CM4810 has one high-pass for all its channels: this is %g Hz, "
			     "but %s has %g Hz",
			     own->highpass_hz, claims->first->name, first->highpass_hz);
	if (own->waveform_length != first->waveform_length)
		config_error(claims->report, &own->waveform_length,
			     "an X20CM4810 has one length for all its channels: this is %d, but %s "
			     "has %d",
			     own->waveform_length, claims->first->name, first->waveform_length);
}

static void check_fixed(const struct claims *claims, const struct channel_settings *own)
{
	if (own->iso_min_frequency_hz != 10)
		config_error(claims->report, &own->iso_min_frequency_hz,
			     "an X20CM4810 always starts at 10 Hz; use a vel_raw band instead");
	if (own->cycle_s != CM4810_CYCLE_S && config_is_given(claims->report, &own->cycle_s))
		config_error(claims->report, &own->cycle_s, "an X20CM4810's cycle is always %g s",
			     CM4810_CYCLE_S);
}

static void check_minimum(const struct claims *claims, const double *min_hz, double max_hz)
{
	double lowest_hz = cm4810_signal(*min_hz, max_hz, false).min_hz;

	if (claims->settings->velocity && cm4810_minimum_code(*min_hz) < 0)
		config_error(claims->report, min_hz,
			     "%g Hz is not one of an X20CM4810's 0.5, 1, 2, 5, 10", *min_hz);
	if (!claims->settings->velocity && config_is_given(claims->report, min_hz))
		config_error(
			claims->report, min_hz,
			"with velocity = false an X20CM4810 always starts at %.3g Hz; remove it",
			lowest_hz);
}

static void check_steps(const struct claims *claims, const double *value, double step)
{
	double rounded = cm4810_steps(*value, step) * step;

	if (*value > UINT16_MAX * step)
		config_error(claims->report, value, "%g is above an X20CM4810's limit, %g", *value,
			     UINT16_MAX * step);
	else if (fabs(rounded - *value) > step * 1e-6 && config_is_given(claims->report, value))
		config_warning(claims->report, value,
			       "an X20CM4810 counts in steps of %g, so %g becomes %g", step, *value,
			       rounded);
}

static void check_band(struct claims *claims, const struct band *band)
{
	if (++claims->band_count == CM4810_BANDS + 1)
		config_error(claims->report, &band->name,
			     "%s is band %zu of its source, and an X20CM4810 has %d for all its "
			     "channels",
			     band->name, claims->band_count, CM4810_BANDS);
	if (band_is_velocity(band) && !claims->settings->velocity)
		config_error(claims->report, &band->signal, "needs velocity = true in its source");

	if (band_follows_speed(band)) {
		check_steps(claims, &band->order, CM4810_ORDER_STEP);
		check_steps(claims, &band->tolerance_hz, CM4810_TOLERANCE_STEP_HZ);
	} else if (band->noise_quadrant == 0) {
		if (band->from_hz > 0)
			check_steps(claims, &band->from_hz, CM4810_EDGE_STEP_HZ);
		check_steps(claims, &band->to_hz, CM4810_EDGE_STEP_HZ);
	}
}

static void check_channel(struct claims *claims, const struct channel_config *channel)
{
	const struct channel_settings *own = &channel->analysis;

	if (!claims->first)
		claims->first = channel;
	check_input(claims, channel);
	check_shared(claims, own);
	check_fixed(claims, own);
	if (machine_has_parts(&own->machine) || own->machine.mains_hz > 0)
		config_error(claims->report, &channel->name,
			     "an X20CM4810 gives no samples for a diagnosis; remove the keys for "
			     "bearing, gear, belt and mains, and use bands with an order");
	check_minimum(claims, &own->min_frequency_hz, own->max_frequency_hz);
	check_minimum(claims, &own->envelope_min_frequency_hz, own->envelope_max_frequency_hz);
	for (size_t i = 0; i < own->band_count; i++)
		check_band(claims, &own->bands[i]);
}

void cm4810_check(const struct source_config *source, const struct config *config,
		  struct config_report *report)
{
	struct claims claims = { source->settings, report };

	x20_check_link(source, config, report);
	for (size_t i = 0; i < claims.settings->buffer_count; i++)
		check_buffer_name(&claims, claims.settings->buffers[i]);
	for (size_t i = 0; i < config->channel_count; i++) {
		if (config->channels[i].source == source)
			check_channel(&claims, &config->channels[i]);
	}
	if (!claims.first)
		config_error(report, &source->name,
			     "no channel has %s as its source, so it has nothing to compute",
			     source->name);
	for (size_t i = 0; i < config->speed_count; i++) {
		if (config->speeds[i].source == source)
			config_error(report, &config->speeds[i].source_name,
				     "an X20CM4810 gives no samples for a tachometer");
	}
}
