/* Continuous mode: one endless measurement, which is started anew after any loss. */
#include <errno.h>

#include "base/clock.h"
#include "device.h"

/* The module's clock may be this much slower than the bus's without counting as a lag. */
#define SLOWEST_CLOCK 0.999

int cm4800x_start_continuous(struct cm4800x *device)
{
	size_t input = (size_t)cm4800x_first(device->exchange.inputs) - 1;
	int error = cm4800x_begin(device);

	if (error < 0)
		return error;
	device->start_ns = device->view.began_ns;
	device->delivered_ns = device->view.began_ns;
	device->starved_rounds = 0;
	device->lag_s = 0;
	return x20_read_register(device->exchange.module, CM4800X_START_TIME_REGISTER(input),
				 &device->start_nettime_us);
}

/*
 * The two start times give the loss to the sample. After weeks of measuring, the drift between
 * converter and NetTime can outweigh it, and the pause is then the better figure.
 */
static uint64_t count_lost(const struct cm4800x *device, double between_starts_s, double pause_s)
{
	const struct cm4800x_plan *plan = &device->plan;
	double backlog_s =
		(CM4800X_BUFFER_BYTES + CM4800X_GATHERED_BYTES) / plan->needed_bytes_per_s;
	double lost_s = between_starts_s - (double)device->delivered / plan->rate_hz;

	if (lost_s <= 0 || lost_s > pause_s + backlog_s)
		lost_s = pause_s;
	return (uint64_t)fmax(round(lost_s * plan->rate_hz), 1);
}

static int restart(struct cm4800x *device)
{
	uint32_t old_nettime_us = device->start_nettime_us;
	int64_t old_start_ns = device->start_ns;
	double between_starts_s;
	int error;

	device->recovering = true;
	device->bridged_ns = device->delivered_ns;
	error = cm4800x_prepare_again(device);
	if (error == 0)
		error = cm4800x_start_continuous(device);
	if (error < 0)
		return error;
	device->recovering = false;
	between_starts_s = cm4800x_nettime_span_s(old_nettime_us, device->start_nettime_us,
						  s_from_ns(device->start_ns - old_start_ns));
	source_lose(device->source, count_lost(device, between_starts_s,
					       s_from_ns(device->start_ns - device->bridged_ns)));
	device->delivered = 0;
	return 0;
}

/* On a link that is too slow, samples would age for many seconds before the buffer overflows. */
static bool notice_lag(struct cm4800x *device, size_t count)
{
	double passed_s = s_from_ns(device->view.time_ns - device->delivered_ns);

	device->lag_s += passed_s * SLOWEST_CLOCK - (double)count / device->plan.rate_hz;
	device->lag_s = fmax(device->lag_s, 0);
	if (device->lag_s <= device->settings->max_delay_s)
		return false;
	source_remark(
		device->source,
		"samples were dropped: the link fell over %g s behind; lower the rate, or use "
		"bursts",
		device->settings->max_delay_s);
	device->remarks = true;
	device->remark_ns = monotonic_ns();
	return true;
}

static int starve(struct cm4800x *device, unsigned int rounds)
{
	size_t slowest = (size_t)cm4800x_first(device->exchange.inputs) - 1;
	const size_t *gathered = device->view.gathered_bytes;

	device->starved_rounds += rounds;
	if (device->starved_rounds <= CM4800X_PATIENCE)
		return 0;
	for (size_t input = 0; input < CM4800X_INPUTS; input++)
		if (cm4800x_has(device->exchange.inputs, input) &&
		    gathered[input] < gathered[slowest])
			slowest = input;
	return source_fail(device->source, -ETIMEDOUT, "input %zu sends no samples", slowest + 1);
}

int cm4800x_read_continuous(struct cm4800x *device)
{
	int rounds = cm4800x_wait(device);
	size_t count;

	if (rounds < 0)
		return rounds;
	if (cm4800x_notice_loss(device) || cm4800x_lacks_inputs(device))
		return restart(device);
	count = cm4800x_available(device);
	/* No sample is used before the byte order has been judged. */
	if (count < (device->delivered > 0 ? 1 : CM4800X_JUDGED_SAMPLES))
		return starve(device, (unsigned int)rounds);
	if (notice_lag(device, count))
		return restart(device);
	device->starved_rounds = 0;
	device->delivered += count;
	device->delivered_ns = device->view.time_ns;
	return cm4800x_deliver(device, count);
}
