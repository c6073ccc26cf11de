/* Burst mode: measure into the module's buffer, stop, and fetch it at the link's own speed. */
#include <errno.h>

#include "base/clock.h"
#include "device.h"

/* How far the count of samples may be from what the time stamps say. */
#define COUNT_TOLERANCE 0.01
#define COUNT_SLACK 4

static size_t burst_samples(const struct cm4800x *device)
{
	return (size_t)lround(device->plan.burst_length_s * device->plan.rate_hz);
}

/* Missing or extra bytes would otherwise pass as a signal. */
static int verify_count(struct cm4800x *device, size_t input)
{
	struct x20_module *module = device->exchange.module;
	size_t count = device->view.gathered_bytes[input] / device->plan.format.width;
	uint32_t start_us = 0;
	uint32_t stop_us = 0;
	double expected;
	int error = x20_read_register(module, CM4800X_START_TIME_REGISTER(input), &start_us);

	if (error == 0)
		error = x20_read_register(module, CM4800X_STOP_TIME_REGISTER(input), &stop_us);
	if (error < 0)
		return error;
	expected = 1 + device->plan.rate_hz * cm4800x_nettime_span_s(start_us, stop_us, 0);
	if (fabs((double)count - expected) > COUNT_SLACK + COUNT_TOLERANCE * expected)
		return source_fail(
			device->source, -EIO,
			"input %zu sent %zu samples of a burst that has %.0f by its NetTime",
			input + 1, count, expected);
	return 0;
}

static int deliver_burst(struct cm4800x *device)
{
	size_t count = cm4800x_available(device);
	int error = 0;

	for (size_t input = 0; error == 0 && input < CM4800X_INPUTS; input++)
		if (cm4800x_has(device->exchange.inputs, input))
			error = verify_count(device, input);
	if (error == 0)
		error = cm4800x_deliver(
			device, count < burst_samples(device) ? count : burst_samples(device));
	if (error == 0)
		source_end_burst(device->source);
	return error;
}

static int drop_burst(struct cm4800x *device)
{
	int error = cm4800x_prepare_again(device);

	if (error < 0)
		return error;
	cm4800x_deliver_gap(device);
	source_lose(device->source, burst_samples(device));
	cm4800x_deliver_gap(device);
	source_end_burst(device->source);
	return 0;
}

static int capture(struct cm4800x *device)
{
	int result = cm4800x_begin(device);

	while (result >= 0 && device->view.measuring && !device->view.interrupted)
		result = cm4800x_wait(device);
	if (result < 0)
		return result;
	/* A burst that is known to be spoilt is not worth its drain. */
	if (cm4800x_notice_loss(device))
		return drop_burst(device);
	result = cm4800x_drain(device);
	if (result < 0)
		return result;
	return cm4800x_notice_loss(device) ? drop_burst(device) : deliver_burst(device);
}

int cm4800x_read_burst(struct cm4800x *device)
{
	int result = cm4800x_wait(device);

	if (result < 0)
		return result;
	if (cm4800x_lacks_inputs(device) || device->view.interrupted)
		return cm4800x_prepare_again(device);
	if (monotonic_ns() < device->next_burst_ns)
		return 0;
	device->next_burst_ns = monotonic_ns() + ns_from_s(device->settings->burst_interval_s);
	return capture(device);
}
