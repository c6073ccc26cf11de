/* The provib source: a PRO-VIB MEMS sensor on RS-485. */
#include "base/clock.h"
#include "source/provib/device.h"

/* Of the commands in one turn, this many may run into their timeout without its failing. */
#define TIMEOUTS_IN_A_TURN 20

static const struct {
	int (*start)(struct provib *device);
	int (*read)(struct provib *device);
} modes[] = {
	[PROVIB_MODE_POLL] = { provib_start_polling, provib_poll },
	[PROVIB_MODE_BURST] = { provib_start_bursts, provib_read_burst },
	[PROVIB_MODE_CONTINUOUS] = { provib_start_stream, provib_read_stream },
};

int provib_fail(struct provib *device, int error)
{
	char text[VIBMON_TEXT_SIZE];

	if (error >= 0 || error == -ECANCELED)
		return error;
	if (!provib_is_line_error(error) && error != -ERANGE)
		provib_bus_retire(&device->seat);
	provib_explain(&device->link, error, text, sizeof(text));
	return source_fail(device->source, error, "%s: %s", device->settings->port, text);
}

static int greet(struct provib *device)
{
	int stated = device->settings->reply_form;
	int error = provib_fail(device, provib_greet(&device->link));

	if (error == 0 && stated != PROVIB_REPLY_UNKNOWN && stated != (int)device->link.form)
		return source_fail(
			device->source, -EPROTO,
			"the sensor's replies have the other form: set reply_form = \"%s\"",
			device->link.form == PROVIB_REPLY_PLAIN ? "plain" : "command");
	return error;
}

static int read_code(struct provib *device, enum provib_parameter parameter)
{
	int code = provib_fail(device, provib_get(&device->link, parameter));

	if (code < 0)
		return code;
	device->codes[parameter] = code;
	return 0;
}

static int write_code(struct provib *device, enum provib_parameter parameter, unsigned int code)
{
	int error = device->codes[parameter] == PROVIB_NOT_READ ? read_code(device, parameter) : 0;

	if (error < 0 || device->codes[parameter] == (int)code)
		return error;
	device->codes[parameter] = (int)code;
	return provib_fail(device, provib_set(&device->link, parameter, code));
}

static int write_threshold(struct provib *device)
{
	double threshold_g = device->settings->shock_threshold_g;
	unsigned int level = provib_threshold_level(threshold_g, device->full_scale_g);

	if (level < 1 || level > PROVIB_MAX_LEVEL)
		return source_fail(
			device->source, -ERANGE,
			"a shock_threshold of %g g does not suit the sensor's full scale "
			"of %g g: set full_scale",
			threshold_g, device->full_scale_g);
	return write_code(device, PROVIB_THRESHOLD, level);
}

/* Alarm packets would break up samples. They go on last, since a low threshold floods the bus. */
static int configure_shocks(struct provib *device)
{
	const struct provib_settings *settings = device->settings;
	int error = read_code(device, PROVIB_INTERRUPT);
	unsigned int reports = (unsigned int)device->codes[PROVIB_INTERRUPT];

	if (error < 0)
		return error;
	if (settings->mode != PROVIB_MODE_POLL)
		return write_code(device, PROVIB_INTERRUPT, reports & ~PROVIB_ALARMS_ON_BUS);
	if (!isnan(settings->shock_duration_s))
		error = write_code(device, PROVIB_DURATION,
				   provib_duration_level(settings->shock_duration_s));
	if (error < 0 || isnan(settings->shock_threshold_g))
		return error;
	error = write_threshold(device);
	return error < 0 ? error
			 : write_code(device, PROVIB_INTERRUPT, reports | PROVIB_ALARMS_ON_BUS);
}

int provib_configure(struct provib *device)
{
	double wanted_g = device->settings->full_scale_g;
	int error = greet(device);

	if (error == 0)
		error = read_code(device, PROVIB_FULL_SCALE);
	if (error == 0 && !isnan(wanted_g))
		error = write_code(device, PROVIB_FULL_SCALE, provib_full_scale_code(wanted_g));
	if (error < 0)
		return error;
	device->full_scale_g = provib_full_scale_g((unsigned int)device->codes[PROVIB_FULL_SCALE]);
	return configure_shocks(device);
}

int provib_verify(struct provib *device, enum provib_parameter parameter)
{
	uint8_t data[PROVIB_MAX_DATA] = {};
	int code = provib_ask(&device->link, provib_parameters[parameter].get, 0, data);

	if (code == 0)
		code = data[0] == device->codes[parameter] ? data[0]
							   : provib_get(&device->link, parameter);
	if (code < 0)
		return provib_fail(device, code);
	if (code != device->codes[parameter])
		return source_fail(device->source, -ESTALE,
				   "the sensor's settings changed: it may have lost its supply");
	return 0;
}

double provib_turn_s(const struct provib *device)
{
	return PROVIB_LONGEST_WAIT_S + TIMEOUTS_IN_A_TURN * device->settings->timeout_s;
}

int provib_take_turn(struct provib *device, int (*step)(struct provib *device))
{
	int error = provib_bus_begin_turn(&device->seat);

	if (error == 0)
		error = step(device);
	provib_bus_end_turn(&device->seat);
	return error;
}

static void provib_close(void *state)
{
	struct provib *device = state;

	provib_bus_leave(&device->seat);
	free(device);
}

static int provib_open(struct source *source, const void *own_settings, void **ret_state)
{
	const struct provib_settings *settings = own_settings;
	struct provib *device = calloc(1, sizeof(*device));

	if (!device)
		return source_fail(source, -ENOMEM, "out of memory");
	device->source = source;
	device->settings = settings;
	device->seat = (struct provib_seat){ .source = source, .settings = settings };
	device->link.stop_fd = source_stop_fd(source);
	device->link.node = (unsigned int)settings->node;
	device->link.timeout_ns = ns_from_s(settings->timeout_s);
	for (size_t i = 0; i < PROVIB_PARAMETER_COUNT; i++)
		device->codes[i] = PROVIB_NOT_READ;

	int error = provib_bus_join(&device->seat, &device->link);

	if (error == 0)
		error = provib_take_turn(device, modes[settings->mode].start);
	if (error < 0)
		provib_close(device);
	else
		*ret_state = device;
	return error;
}

static int provib_read(void *state)
{
	struct provib *device = state;

	return modes[device->settings->mode].read(device);
}

const struct source_driver provib_driver = {
	.type = {
		.name = "provib",
		.settings = provib_setting_table,
		.settings_size = sizeof(struct provib_settings),
		.check = provib_check,
		.points = provib_points,
	},
	.open = provib_open,
	.read = provib_read,
	.close = provib_close,
};
