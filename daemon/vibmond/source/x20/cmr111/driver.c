/* The x20cmr111 source: B&R's cabinet monitoring module, whose readings are its own group. */
#include <errno.h>

#include "base/clock.h"
#include "source/x20/cmr111/command.h"

#define STANDARD_MODEL 0
#define BUS_CONTROLLER_MODEL 254

/* Well past the external inputs' first conversion. */
#define CHECK_EVERY_NS NS_PER_S
#define MAX_PACKING_DOUBTS 3

#define OWN(kind, key, member, ...) SETTING(kind, key, struct cmr111_settings, member, __VA_ARGS__)

static const char *const order_words[] = { "little", "big", NULL };

static const struct setting cmr111_settings[] = {
	X20_LINK_SETTINGS,
	OWN(NUMBER, "cycle", cycle_s, .fallback = 0.3, .min = 0.02, .max = 1, .unit = "s"),
	OWN(INT, "external_sensors", external_sensors, .fallback = CMR111_EXTERNALS,
	    .max = CMR111_EXTERNALS),
	OWN(NUMBER, "external_filter", external_filter_s, .fallback = 0.1, .max = 0.255,
	    .unit = "s"),
	OWN(NUMBER, "input_filter", input_filter_s, .max = 0.025, .unit = "s"),
	OWN(BOOL, "output", output),
	OWN(NUMBER, "rotation_scale", rotation_scale, .fallback = 2000.0 / 32768, .min = 0.05,
	    .max = 0.08, .unit = "°/s"),
	OWN(WORD, "flash_byte_order", flash_byte_order, .words = order_words),
	{},
};

static void cmr111_check(const struct source_config *source, const struct config *config,
			 struct config_report *report)
{
	const struct cmr111_settings *settings = source->settings;

	x20_check_link(source, config, report);
	if (settings->output && config_output_on(config, source))
		config_error(report, &settings->output, "an output drives it; remove this");
	for (size_t i = 0; i < config->channel_count; i++) {
		if (config->channels[i].source == source)
			config_error(report, &config->channels[i].source_name,
				     "an X20CMR111 gives no samples for a channel; its values are "
				     "points such as %s.temperature",
				     source->name);
	}
	for (size_t i = 0; i < config->speed_count; i++) {
		if (config->speeds[i].source == source)
			config_error(report, &config->speeds[i].source_name,
				     "an X20CMR111 gives no samples for a tachometer");
	}
}

static size_t cmr111_own_points(const struct source_config *source,
				const struct point_description **ret)
{
	const struct cmr111_settings *settings = source->settings;

	*ret = cmr111_points;
	return CMR111_EXTERNAL + CMR111_POINTS_PER_EXTERNAL * (size_t)settings->external_sensors;
}

static void cmr111_close(void *state)
{
	struct cmr111 *device = state;

	x20_close(device->module);
	free(device);
}

static int set_up(struct cmr111 *device)
{
	const struct source_stream stream = {
		.timeout_s = device->settings->cycle_s + 2,
		.is_hardware = true,
	};
	unsigned int model = x20_function_model(device->module);

	if (model != STANDARD_MODEL && model != BUS_CONTROLLER_MODEL)
		return source_fail(device->source, -EPROTONOSUPPORT,
				   "the X20CMR111 in slot %u has function model %u: set up the bus "
				   "with 0 (standard) or 254 (bus controller)",
				   x20_slot(device->module), model);
	device->has_flash = model == STANDARD_MODEL;
	device->trusts_packing = !device->settings->link.host;

	int error = cmr111_configure(device);

	if (error == 0)
		error = cmr111_start(device);
	device->checked_ns = monotonic_ns();
	return error < 0 ? error : source_start(device->source, &stream);
}

static int cmr111_open(struct source *source, const void *settings, void **ret_state)
{
	struct cmr111 *device = calloc(1, sizeof(*device));

	if (!device)
		return source_fail(source, -ENOMEM, "out of memory");
	device->source = source;
	device->settings = settings;

	int error = x20_open(source, &device->settings->link, X20CMR111_CODE, &device->module);

	if (error == 0)
		error = set_up(device);
	if (error < 0) {
		cmr111_close(device);
		return error;
	}
	*ret_state = device;
	return 0;
}

/* The wrong half of a Modbus word reads 0, which would pass for inputs that are off. */
static int check_packing(struct cmr111 *device, uint8_t cyclic_bits)
{
	uint32_t bits = 0;

	if (device->trusts_packing)
		return 0;
	device->trusts_packing = cyclic_bits != 0 ||
				 x20_read_register(device->module, CMR111_BITS_REGISTER, &bits) < 0;
	device->packing_doubts = bits != 0 ? device->packing_doubts + 1 : 0;
	if (device->packing_doubts < MAX_PACKING_DOUBTS)
		return 0;
	return source_fail(device->source, -EPROTO,
			   "the X20CMR111 in slot %u has digital inputs on that its image does not "
			   "show: change byte_packing",
			   x20_slot(device->module));
}

/* A fault of the external inputs looks like a restart too, and must not take the rest with it. */
static int cmr111_read(void *state)
{
	struct cmr111 *device = state;
	int error = device->failure < 0 ? device->failure : cmr111_tick(device);

	if (error < 0 || monotonic_ns() - device->checked_ns < CHECK_EVERY_NS)
		return error;

	struct cmr111_sample sample = cmr111_newest(device);

	error = cmr111_is_unconfigured(&sample) ? cmr111_configure(device)
						: check_packing(device, sample.bits);
	device->checked_ns = monotonic_ns();
	return error;
}

const struct source_driver x20cmr111_driver = {
	.type = {
		.name = "x20cmr111",
		.settings = cmr111_settings,
		.settings_size = sizeof(struct cmr111_settings),
		.drives_switch = true,
		.check = cmr111_check,
		.points = cmr111_own_points,
	},
	.open = cmr111_open,
	.read = cmr111_read,
	.close = cmr111_close,
	.command = cmr111_command,
};
