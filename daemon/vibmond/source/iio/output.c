/* The iio_output source: one IIO output channel, which an output of the configuration drives. */
#include <errno.h>
#include <stdio.h>

#include "base/clock.h"
#include "source/iio/board.h"

#define LOOK_EVERY_NS (10 * NS_PER_MS)

/* Writing it again shows that the device is there, and undoes what anyone else wrote. */
#define REPEAT_NS (300 * NS_PER_MS)

#define RAW(kind, key, member, ...)                                                                \
	SETTING(kind, key, struct output_settings, member, .min = -2e9, .max = 2e9, __VA_ARGS__)

struct output_settings {
	struct iio_settings board;
	const char *channel;
	int off;
	int on;
	double at_4ma; /* both NaN for a switch */
	double at_20ma;
};

struct port {
	struct board board;
	const struct output_settings *settings;
	long raw;
	int64_t written_ns;
};

static const struct setting output_settings[] = {
	SETTING(STRING, "uri", struct output_settings, board.uri, .fallback_text = LOCAL_URI),
	SETTING(STRING, "device", struct output_settings, board.device, .required = true),
	SETTING(STRING, "channel", struct output_settings, channel, .required = true),
	SETTING(NUMBER, "timeout", struct output_settings, board.timeout_s, .fallback = 1,
		.min = 0.1, .max = 60, .unit = "s"),
	RAW(INT, "off", off),
	RAW(INT, "on", on, .fallback = 1),
	RAW(NUMBER, "at_4ma", at_4ma, .fallback = NAN),
	RAW(NUMBER, "at_20ma", at_20ma, .fallback = NAN),
	{},
};

static void check_current(const struct output_settings *settings, struct config_report *report)
{
	double share = (settings->off - settings->at_4ma) / (settings->at_20ma - settings->at_4ma);

	if (config_is_given(report, &settings->on))
		config_error(report, &settings->on, "belongs to a switch, and this is a current");
	if (!isfinite(share))
		config_error(report, &settings->at_20ma,
			     "a current needs at_4ma and at_20ma, two different raw values");
	else if (share >= 0 && share <= 1)
		config_error(
			report, &settings->off,
			"%d gives %.1f mA, which reads like a measurement; give the raw value of "
			"a current below 4 or above 20 mA",
			settings->off, 4 + 16 * share);
}

static void output_check(const struct source_config *source, const struct config *config,
			 struct config_report *report)
{
	const struct output_settings *settings = source->settings;
	const struct output_config *output = config_output_on(config, source);

	iio_check_uri(&settings->board, report);
	if (!output)
		config_warning(report, &source->name,
			       "no output names it as its source, so it stays off");
	else if (output->point)
		check_current(settings, report);
	else if (!isnan(settings->at_4ma) || !isnan(settings->at_20ma))
		config_error(report, &settings->at_4ma,
			     "belongs to a current, and this is a switch");
	else if (settings->on == settings->off)
		config_error(report, &settings->on, "is the same as off");
}

static size_t output_points(const struct source_config *source,
			    const struct point_description **ret)
{
	static const struct point_description written = { "raw", "", "" };

	(void)source;
	*ret = &written;
	return 1;
}

static long raw_for(const struct output_settings *settings, double demand)
{
	if (isnan(demand))
		return settings->off;
	if (isnan(settings->at_4ma))
		return demand != 0 ? settings->on : settings->off;
	return lround(settings->at_4ma +
		      (demand - 4) / 16 * (settings->at_20ma - settings->at_4ma));
}

static int write_raw(struct port *port, long raw)
{
	char text[32];
	const struct attribute_setting attribute = {
		.channel = port->settings->channel,
		.direction = DIRECTION_OUTPUT,
		.name = "raw",
		.value = text,
	};

	snprintf(text, sizeof(text), "%ld", raw);
	port->raw = raw;
	port->written_ns = monotonic_ns();
	return board_write_attribute(&port->board, &attribute);
}

static int output_open(struct source *source, const void *given, void **ret_state)
{
	const struct output_settings *settings = given;
	const struct source_stream stream = { .timeout_s = 2 * settings->board.timeout_s + 1 };
	struct port *port = calloc(1, sizeof(*port));

	if (!port)
		return source_fail(source, -ENOMEM, "out of memory");
	port->settings = settings;

	int error = board_connect(&port->board, source, &settings->board);

	if (error == 0)
		error = source_start(source, &stream);
	if (error < 0) {
		board_close(&port->board);
		free(port);
		return error;
	}
	*ret_state = port;
	return 0;
}

static int output_read(void *state)
{
	struct port *port = state;
	struct source *source = port->board.source;
	long raw = raw_for(port->settings, source_demand(source));

	if (raw != port->raw || port->written_ns == 0 ||
	    monotonic_ns() - port->written_ns >= REPEAT_NS) {
		int error = write_raw(port, raw);

		if (error < 0)
			return error;
		source_publish(source, &(struct reading){ (float)raw });
	}
	source_sleep_until(source, monotonic_ns() + LOOK_EVERY_NS);
	return 0;
}

static void output_close(void *state)
{
	struct port *port = state;

	/* If this fails too there is nothing more to try, and the first failure has been told. */
	write_raw(port, port->settings->off);
	board_close(&port->board);
	free(port);
}

const struct source_driver iio_output_driver = {
	.type = {
		.name = "iio_output",
		.settings = output_settings,
		.settings_size = sizeof(struct output_settings),
		.drives_switch = true,
		.drives_current = true,
		.check = output_check,
		.points = output_points,
	},
	.open = output_open,
	.read = output_read,
	.close = output_close,
};
