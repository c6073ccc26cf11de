#include "source/provib/settings.h"

#include <string.h>

#include "fieldbus/provib_frames.h"
#include "serial/serial.h"

#define SLOW_MODEL_RATE_HZ 400
#define FAST_MODEL_RATE_HZ 1250
#define BITS_PER_BYTE 10

static const double full_scales_g[] = { 2, 4, 8, 16, NAN };
static const char *const mode_words[] = { "poll", "burst", "continuous", NULL };
static const char *const reply_words[] = { "auto", "plain", "command", NULL };
static const char *const framing_words[] = { "auto", "plain", "marked", NULL };
static const char *const axis_words[] = { "auto", "+x", "-x", "+y", "-y", "+z", "-z", NULL };

#define OWN(kind, key, member, ...) SETTING(kind, key, struct provib_settings, member, __VA_ARGS__)

const struct setting provib_setting_table[] = {
	OWN(PATH, "port", port, .required = true),
	OWN(INT, "baud", baud, .fallback = PROVIB_SLOW_BAUD, .allowed = serial_baud_rates),
	OWN(INT, "node", node, .max = PROVIB_MAX_NODE),
	OWN(WORD, "mode", mode, .words = mode_words),
	OWN(NUMBER, "timeout", timeout_s, .fallback = 0.5, .min = 0.05, .max = 5, .unit = "s"),
	OWN(NUMBER, "full_scale", full_scale_g, .fallback = NAN, .allowed = full_scales_g,
	    .unit = "g"),
	OWN(NUMBER, "shock_threshold", shock_threshold_g, .fallback = NAN, .min = 0.015,
	    .max = 15.875, .unit = "g"),
	OWN(NUMBER, "shock_duration", shock_duration_s, .fallback = NAN, .max = 0.3175,
	    .unit = "s"),
	OWN(NUMBER, "cycle", cycle_s, .fallback = 0.3, .min = 0.1, .max = 2, .unit = "s"),
	OWN(NUMBER, "burst_interval", burst_interval_s, .max = 86400, .unit = "s"),
	OWN(NUMBER, "rate", rate_hz, .fallback = NAN, .min = 100, .max = 10000, .unit = "Hz"),
	OWN(INT, "full_scale_counts", full_scale_counts, .fallback = PROVIB_FULL_SCALE_COUNTS,
	    .min = 128, .max = PROVIB_FULL_SCALE_COUNTS),
	OWN(INT, "burst_samples", burst_samples, .fallback = 1000, .min = 64,
	    .max = PROVIB_MAX_BURST_SAMPLES),
	OWN(WORD, "reply_form", reply_form, .words = reply_words),
	OWN(WORD, "framing", framing, .words = framing_words),
	OWN(WORD, "gravity_axis", gravity_axis, .words = axis_words),
	OWN(BOOL, "gravity_check", checks_gravity, .fallback = true),
	{},
};

double provib_rate_hz(const struct provib_settings *settings)
{
	if (!isnan(settings->rate_hz))
		return settings->rate_hz;
	return settings->baud == PROVIB_FAST_BAUD ? FAST_MODEL_RATE_HZ : SLOW_MODEL_RATE_HZ;
}

static void check_keys_suit_mode(const struct provib_settings *settings,
				 struct config_report *report)
{
	const struct {
		const void *member;
		enum provib_mode mode;
	} keys[] = {
		{ &settings->shock_threshold_g, PROVIB_MODE_POLL },
		{ &settings->shock_duration_s, PROVIB_MODE_POLL },
		{ &settings->cycle_s, PROVIB_MODE_POLL },
		{ &settings->burst_interval_s, PROVIB_MODE_BURST },
		{ &settings->burst_samples, PROVIB_MODE_BURST },
		{ &settings->gravity_axis, PROVIB_MODE_CONTINUOUS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (config_is_given(report, keys[i].member) && settings->mode != (int)keys[i].mode)
			config_error(report, keys[i].member, "applies only with mode = \"%s\"",
				     mode_words[keys[i].mode]);
}

static void check_ranges(const struct provib_settings *settings, struct config_report *report)
{
	double full_scale_g = settings->full_scale_g;
	double most_hz = (double)settings->baud / BITS_PER_BYTE / PROVIB_PLAIN_STRIDE;

	if (!isnan(full_scale_g) && !isnan(settings->shock_threshold_g)) {
		unsigned int level =
			provib_threshold_level(settings->shock_threshold_g, full_scale_g);

		if (level < 1 || level > PROVIB_MAX_LEVEL)
			config_error(report, &settings->shock_threshold_g,
				     "must be from %g to %g g at a full_scale of %g g",
				     provib_threshold_g(1, full_scale_g),
				     provib_threshold_g(PROVIB_MAX_LEVEL, full_scale_g),
				     full_scale_g);
	}
	if (settings->mode == PROVIB_MODE_CONTINUOUS && provib_rate_hz(settings) > most_hz)
		config_error(report, &settings->rate_hz, "%d baud carry at most %g Hz, not %g",
			     settings->baud, most_hz, provib_rate_hz(settings));
}

static void check_neighbour(const struct provib_settings *settings,
			    const struct source_config *neighbour, struct config_report *report)
{
	const struct provib_settings *other = neighbour->settings;

	if (strcmp(settings->port, other->port) != 0)
		return;
	if (settings->mode == PROVIB_MODE_CONTINUOUS || other->mode == PROVIB_MODE_CONTINUOUS)
		config_error(report, &settings->port,
			     "%s has this port too, but continuous mode takes the whole bus: use "
			     "mode = \"burst\", or a port for each",
			     neighbour->name);
	else if (settings->baud != other->baud)
		config_error(report, &settings->baud, "must be %d, as for %s on the same port",
			     other->baud, neighbour->name);
	else if (settings->node == other->node)
		config_error(report, &settings->node,
			     "%s is node %d on this port too: give each sensor its own address",
			     neighbour->name, other->node);
}

static void check_input(const struct source_config *source, const char *const *source_name,
			const char *const *input, struct config_report *report)
{
	const struct provib_settings *settings = source->settings;

	if (settings->mode == PROVIB_MODE_POLL)
		config_error(
			report, source_name,
			"a PRO-VIB gives samples only with mode = \"burst\" or \"continuous\"; "
			"when polled, its values are points such as %s.x",
			source->name);
	else if (*input && (strlen(*input) != 1 || !strchr("xyzXYZ123", **input)))
		config_error(report, input, "a PRO-VIB has the inputs x, y and z, or 1 to 3");
}

void provib_check(const struct source_config *source, const struct config *config,
		  struct config_report *report)
{
	check_keys_suit_mode(source->settings, report);
	check_ranges(source->settings, report);
	for (const struct source_config *other = config->sources; other < source; other++)
		if (other->type == source->type)
			check_neighbour(source->settings, other, report);
	for (size_t i = 0; i < config->channel_count; i++) {
		const struct channel_config *channel = &config->channels[i];

		if (channel->source == source)
			check_input(source, &channel->source_name, &channel->input, report);
	}
	for (size_t i = 0; i < config->speed_count; i++) {
		const struct speed_config *speed = &config->speeds[i];

		if (speed->source == source)
			check_input(source, &speed->source_name, &speed->input, report);
	}
}
