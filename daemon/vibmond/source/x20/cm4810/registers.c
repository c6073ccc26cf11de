/* The module's acyclic registers: its configuration, and the values of function model 2. */
#include <errno.h>

#include "source/x20/cm4810/device.h"

#define VALUE_FORWARD 263
#define VALUE_FORWARD_DELAY 270
#define BUFFER_FORWARD 2311
#define BUFFER_FORWARD_DELAY 2318
#define X2X_FORWARD 5 /* the most that the data sheet recommends */

#define READ_BACK_TRIES 10
#define READ_BACK_PAUSE_S 0.1

static int configure_streams(struct cm4810 *device)
{
	/* Polling is not in step with the bus, and would miss sequences that are sent ahead. */
	uint16_t forward = device->settings->link.host ? 1 : X2X_FORWARD;
	const uint16_t writes[][2] = {
		{ VALUE_FORWARD_DELAY, 0 },
		{ VALUE_FORWARD, forward },
		{ BUFFER_FORWARD_DELAY, 0 },
		{ BUFFER_FORWARD, forward },
	};
	int error = 0;

	for (size_t i = 0; error == 0 && i < ARRAY_SIZE(writes); i++)
		error = x20_write_register(device->module, writes[i][0], writes[i][1]);
	return error;
}

/* The data sheet does not say how soon a value shows, so the module gets a few of its cycles. */
static int read_back(struct cm4810 *device, const struct planned_register *planned)
{
	uint32_t value = 0;

	for (int attempt = 0; attempt < READ_BACK_TRIES; attempt++) {
		int error = x20_read_register(device->module, planned->read_number, &value);

		if (error < 0 || cm4810_plan_agrees(planned, value))
			return error;
		error = x20_wait(device->module, READ_BACK_PAUSE_S);
		if (error < 0)
			return error;
	}
	return source_fail(device->source, -EPROTO,
			   "the X20CM4810 in slot %u did not take 0x%04x in register %u, and shows "
			   "0x%04x",
			   x20_slot(device->module), planned->value, planned->number, value);
}

int cm4810_configure(struct cm4810 *device, bool streams)
{
	const struct cm4810_plan *plan = &device->plan;
	int error = streams ? configure_streams(device) : 0;

	for (size_t i = 0; error == 0 && i < plan->count; i++)
		error = x20_write_register(device->module, plan->registers[i].number,
					   plan->registers[i].value);
	for (size_t i = 0; error == 0 && i < plan->count; i++)
		error = read_back(device, &plan->registers[i]);
	return error;
}

int cm4810_verify(struct cm4810 *device)
{
	const struct planned_register *witness = cm4810_plan_witness(&device->plan);
	uint32_t value;

	device->verified_s = device->time_s;
	if (!witness)
		return 0;

	int error = x20_read_register(device->module, witness->read_number, &value);

	if (error < 0 || cm4810_plan_agrees(witness, value))
		return error;
	return source_fail(device->source, -ECONNRESET,
			   "the X20CM4810 in slot %u has lost its configuration: it has restarted, "
			   "or another program has changed it",
			   x20_slot(device->module));
}

static int read_range(struct cm4810 *device, uint32_t *counts, size_t first, size_t count)
{
	int error = 0;

	for (size_t i = first; error == 0 && i < first + count; i++)
		error = x20_read_register(device->module, cm4810_count_register(i), &counts[i]);
	return error;
}

int cm4810_read_counts(struct cm4810 *device, uint32_t counts[CM4810_COUNTS])
{
	int error = read_range(device, counts, CM4810_FIRST_BAND, device->plan.band_count);

	for (size_t i = 0; error == 0 && i < device->channel_count; i++)
		error = read_range(device, counts,
				   (size_t)device->channels[i].input * CM4810_VALUES,
				   CM4810_VALUES);
	return error;
}
