/* The x20cm4800x source: raw samples from B&R's four-input IEPE module. */
#include <errno.h>
#include <stdio.h>

#include "device.h"

#define CONTINUOUS_TIMEOUT_S 3
/* The driver notices a drain that has stalled. This only has to outlast one that is slow. */
#define BURST_MARGIN_S 10
#define SLOW_DRAIN 5

static double timeout_s(const struct cm4800x *device)
{
	const struct cm4800x_plan *plan = &device->plan;
	double drain_s = CM4800X_BUFFER_BYTES / plan->carried_bytes_per_s;

	if (plan->burst_length_s == 0)
		return CONTINUOUS_TIMEOUT_S;
	return device->settings->burst_interval_s + plan->burst_length_s + SLOW_DRAIN * drain_s +
	       BURST_MARGIN_S;
}

static int announce(struct cm4800x *device)
{
	float limit_mv = cm4800x_full_scale_mv(device->plan.format);
	struct source_input inputs[CM4800X_INPUTS];
	const struct source_stream stream = {
		.inputs = inputs,
		.input_count = CM4800X_INPUTS,
		.rate_hz = device->plan.rate_hz,
		.timeout_s = timeout_s(device),
		.is_hardware = true,
		.bursts = device->plan.burst_length_s > 0,
	};

	for (size_t i = 0; i < CM4800X_INPUTS; i++) {
		inputs[i] = (struct source_input){
			.is_voltage = true,
			.clip_low = -limit_mv,
			.clip_high = limit_mv,
		};
		snprintf(inputs[i].name, sizeof(inputs[i].name), "input%zu", i + 1);
	}
	return source_start(device->source, &stream);
}

static int set_up(struct cm4800x *device)
{
	const struct cm4800x_settings *settings = device->settings;
	char shortfall[256];
	int error = x20_open(device->source, &settings->link, X20CM4800X_CODE,
			     &device->exchange.module);

	if (error < 0)
		return error;
	/* A socket's master has told its cycle, which a bus controller does not. */
	device->plan = cm4800x_make_plan(
		settings, settings->link.host ? 0 : x20_cycle_s(device->exchange.module));
	if (!cm4800x_link_carries(settings, &device->plan, shortfall, sizeof(shortfall)))
		return source_fail(device->source, -ERANGE, "%s", shortfall);
	error = announce(device);
	if (error == 0)
		error = cm4800x_prepare(device);
	if (error == 0 && settings->mode == CM4800X_CONTINUOUS)
		error = cm4800x_start_continuous(device);
	return error;
}

static void cm4800x_close(void *state)
{
	struct cm4800x *device = state;

	x20_close(device->exchange.module);
	free(device);
}

static int cm4800x_open(struct source *source, const void *settings, void **ret_state)
{
	struct cm4800x *device = calloc(1, sizeof(*device));
	int error;

	if (!device)
		return source_fail(source, -ENOMEM, "out of memory");
	device->source = source;
	device->settings = settings;
	error = set_up(device);
	if (error < 0) {
		cm4800x_close(device);
		return error;
	}
	*ret_state = device;
	return 0;
}

static int cm4800x_read(void *state)
{
	struct cm4800x *device = state;

	if (device->settings->mode == CM4800X_BURST)
		return cm4800x_read_burst(device);
	return cm4800x_read_continuous(device);
}

const struct source_driver x20cm4800x_driver = {
	.type = {
		.name = "x20cm4800x",
		.settings = cm4800x_setting_table,
		.settings_size = sizeof(struct cm4800x_settings),
		.check = cm4800x_check,
	},
	.open = cm4800x_open,
	.read = cm4800x_read,
	.close = cm4800x_close,
};
