/* Brings a node from whatever state it is in to the one that the configuration asks for. */
#include "source/nva65/device.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"

#define SYNC_ID CANOPEN_OBJECT(0x1005, 0)
#define EMERGENCY_ID CANOPEN_OBJECT(0x1014, 0)
#define HEARTBEAT_TIME CANOPEN_OBJECT(0x1017, 0)
#define PDO_ID CANOPEN_OBJECT(0x1801, 1)
#define PDO_TYPE CANOPEN_OBJECT(0x1801, 2)
#define PDO_MAPPING(entry) CANOPEN_OBJECT(0x1a01, 1 + (entry))

#define NO_REMOTE_REQUEST 0x40000000U /* in a PDO's identifier */
#define AT_EVERY_SYNC 1
#define HEARTBEAT_MS 500

static int check_identity(struct nva65 *device)
{
	struct can_link *link = &device->link;
	double serial = device->settings->serial;
	struct nva65_identity identity;
	int error = nva65_identify(link, &identity);

	if (error == -ECONNRESET)
		error = nva65_identify(link, &identity);

	/* A stopped node answers nothing, but its heartbeat tells. */
	if (error == -ETIMEDOUT && link->node.state == CANOPEN_STOPPED &&
	    device->settings->is_master) {
		error = can_link_send(link,
				      canopen_command(&link->node, CANOPEN_ENTER_PRE_OPERATIONAL));
		if (error == 0)
			error = nva65_identify(link, &identity);
	}
	if (error == 0 && !isnan(serial) && serial != identity.serial)
		return can_link_fail(link, -EMEDIUMTYPE, "its serial number is %u, and not %.0f",
				     identity.serial, serial);
	return error;
}

void nva65_observe(struct nva65 *device)
{
	for (size_t i = 0; i < NVA65_FILTERS; i++)
		nva65_trip_observe(&device->trips[i], &device->codes, i, &device->samples[i],
				   monotonic_ns());
}

int nva65_forget_peak(struct nva65 *device, size_t filter)
{
	int error = nva65_clear_peak(&device->link, filter);

	if (error == 0)
		nva65_trip_note_cleared_peak(&device->trips[filter]);
	return error;
}

/* Until its window has turned over, an RMS is partly of what came before. */
static void begin_settling(struct nva65 *device, size_t filter, bool is_new_signal)
{
	double settle_s = device->settings->settle_s;
	double window_s = is_new_signal ? nva65_code(&device->codes, filter, NVA65_RMS_TIME) : 0;

	device->settled_ns[filter] = monotonic_ns() + ns_from_s(settle_s);
	device->rms_settled_ns[filter] = device->settled_ns[filter] + ns_from_s(window_s);
}

/* What the sensor tripped on under its old settings still holds, so look before changing them. */
static int configure(struct nva65 *device)
{
	struct can_link *link = &device->link;
	double values[NVA65_SETTINGS];
	struct nva65_codes wanted;
	int error = nva65_read_codes(link, &device->codes);

	nva65_wanted_values(device->settings, values);
	if (error == 0)
		error = nva65_plan(&device->codes, values, &wanted, link->problem);
	if (error == 0)
		error = nva65_read_samples(link, &device->codes, false, device->samples);
	if (error < 0)
		return error;
	nva65_observe(device);

	struct nva65_codes found = device->codes;

	device->codes = wanted;
	device->has_unsaved_settings |= memcmp(&found, &wanted, sizeof(found)) != 0;
	error = nva65_write_codes(link, &found, &wanted);
	for (size_t i = 0; i < NVA65_FILTERS; i++) {
		if (nva65_filter_changes(&found, &wanted, i)) {
			nva65_trip_note_cleared_peak(&device->trips[i]);
			begin_settling(device, i, true);
		}
	}
	return error;
}

static bool is_identifier(uint32_t id)
{
	return id > 0 && id <= CANOPEN_MAX_ID;
}

/* A PDO that was set up for something else is left alone. */
static int find_pdo(struct nva65 *device)
{
	struct can_link *link = &device->link;
	uint32_t sync_id = 0;
	uint32_t pdo_id = 0;
	uint32_t type = 0;
	int error = can_link_read(link, SYNC_ID, 4, &sync_id);

	if (error == 0)
		error = can_link_read(link, PDO_ID, 4, &pdo_id);
	if (error == 0)
		error = can_link_read(link, PDO_TYPE, 1, &type);
	pdo_id &= ~NO_REMOTE_REQUEST;

	bool suits = is_identifier(sync_id) && is_identifier(pdo_id) && type == AT_EVERY_SYNC;

	for (size_t i = NVA65_FIRST_IN_PDO; error == 0 && i < NVA65_FILTERS; i++) {
		uint32_t mapping = 0;

		error = can_link_read(link, PDO_MAPPING(i - NVA65_FIRST_IN_PDO), 4, &mapping);
		suits = suits && mapping == (NVA65_VALUE_OBJECT(i) << 8 | 16);
	}
	device->sync_id = suits ? (uint16_t)sync_id : 0;
	link->node.pdo_id = suits ? (uint16_t)pdo_id : 0;
	return error;
}

static int watch_heartbeat(struct nva65 *device)
{
	struct can_link *link = &device->link;
	uint32_t period_ms = 0;
	int error = can_link_read(link, HEARTBEAT_TIME, 2, &period_ms);

	if (error == 0 && period_ms == 0 && device->settings->is_master) {
		period_ms = HEARTBEAT_MS;
		error = can_link_write(link, HEARTBEAT_TIME, period_ms, 2);
	}
	canopen_watch_heartbeat(&link->node, period_ms, monotonic_ns());
	return error;
}

static int start(struct nva65 *device)
{
	struct can_link *link = &device->link;
	uint32_t emergency_id = 0;
	int error = can_link_read(link, EMERGENCY_ID, 4, &emergency_id);

	if (is_identifier(emergency_id))
		link->node.emergency_id = (uint16_t)emergency_id;
	if (error == 0 && device->settings->is_master)
		error = find_pdo(device);
	if (error == 0)
		error = can_link_listen(link);
	if (error == 0 && device->sync_id)
		error = can_link_send(link, canopen_command(&link->node, CANOPEN_START));
	return error < 0 ? error : watch_heartbeat(device);
}

int nva65_set_up(struct nva65 *device, bool is_first)
{
	struct canopen_node *node = &device->link.node;
	int error = check_identity(device);
	unsigned int events = node->events;

	if (error < 0)
		return error;
	node->events = 0;

	/* A node that is found running may have been switched on a moment ago, too. */
	for (size_t i = 0; i < NVA65_FILTERS; i++) {
		if (is_first || events & CANOPEN_BOOTED)
			device->trips[i] =
				nva65_trip_begin(events & CANOPEN_BOOTED, monotonic_ns());
		if (is_first || events & (CANOPEN_BOOTED | CANOPEN_FOREIGN_WRITE))
			begin_settling(device, i, !is_first && !(events & CANOPEN_BOOTED));
	}
	if (events & CANOPEN_BOOTED)
		device->has_unsaved_settings = false;
	error = nva65_check_health(&device->link);
	if (error == 0)
		error = configure(device);
	if (error == 0)
		error = start(device);
	device->next_cycle_ns = monotonic_ns();
	nva65_remark(device);
	return error;
}

void nva65_remark(struct nva65 *device)
{
	char history[VIBMON_TEXT_SIZE] = "";

	if (device->interruptions > 0)
		snprintf(history, sizeof(history), "%s (interruption %u)",
			 device->last_interruption, device->interruptions);
	if (device->has_unsaved_settings)
		source_remark(
			device->source,
			"%s%sits settings are not saved: `vibmonctl device %s save` does that",
			history, *history ? "; " : "", source_get_config(device->source)->name);
	else
		source_remark(device->source, "%s", history);
}
