/* The nva65 source: TWK's vibration sensor on CANopen, whose readings are its own group. */
#include <errno.h>

#include "base/clock.h"
#include "source/nva65/device.h"

/* The longest that the readings of one frame may lie apart. */
#define MAX_SPREAD_S 2.5

/* Commands wait for the end of a read. */
#define LONGEST_WAIT_NS (100 * NS_PER_MS)

static int report(struct nva65 *device, int error)
{
	if (error == 0)
		return 0;
	return source_fail(device->source, error, "%s, node %d: %s", device->settings->interface,
			   device->settings->node, device->link.problem);
}

static void nva65_close(void *state)
{
	struct nva65 *device = state;

	close_descriptor(&device->link.fd);
	free(device);
}

static int nva65_open(struct source *source, const void *data, void **ret_state)
{
	const struct nva65_settings *settings = data;
	const struct source_stream stream = {
		.timeout_s = settings->cycle_s + MAX_SPREAD_S + 0.5,
		.is_hardware = true,
	};
	struct nva65 *device = calloc(1, sizeof(*device));

	if (!device)
		return source_fail(source, -ENOMEM, "out of memory");
	device->source = source;
	device->settings = settings;

	int error =
		can_link_open(&device->link, settings->interface,
			      canopen_node((uint8_t)settings->node, ns_from_s(settings->timeout_s)),
			      source_stop_fd(source));

	if (error == 0)
		error = nva65_set_up(device, true);
	error = error < 0 ? report(device, error) : source_start(source, &stream);
	if (error < 0) {
		nva65_close(device);
		return error;
	}
	*ret_state = device;
	return 0;
}

/* Finds a change that went unheard. The resolution scales every value, so it is read each time. */
static int audit(struct nva65 *device)
{
	const size_t places[] = { NVA65_RESOLUTION_SETTING, device->next_audited };
	int error = 0;

	device->next_audited = (device->next_audited + 1) % NVA65_RESOLUTION_SETTING;
	for (size_t i = 0; error == 0 && i < ARRAY_SIZE(places); i++) {
		struct nva65_setting setting = nva65_setting(places[i]);
		uint32_t code = 0;

		error = can_link_read(&device->link, setting.object, setting.size, &code);
		if (error == 0 && code != device->codes.of[places[i]])
			device->link.node.events |= CANOPEN_FOREIGN_WRITE;
	}
	return error;
}

/* The PDO comes last: only a node that has not restarted meanwhile sends one. */
static int gather(struct nva65 *device)
{
	struct can_link *link = &device->link;
	int64_t began_ns = monotonic_ns();
	int error = nva65_read_samples(link, &device->codes, device->sync_id != 0, device->samples);

	if (error == 0)
		error = audit(device);
	if (error == 0)
		error = nva65_check_health(link);
	if (error == 0 && device->sync_id)
		error = can_link_sync(link, device->sync_id);
	if (error < 0)
		return error;
	if (device->sync_id)
		nva65_unpack_pdo(&link->node.pdo, device->samples);
	if (monotonic_ns() - began_ns > ns_from_s(MAX_SPREAD_S))
		return can_link_fail(link, -ETIME,
				     "reading it took over %g s: is the bus overloaded?",
				     MAX_SPREAD_S);
	return can_link_check_alone(link);
}

static int run_cycle(struct nva65 *device)
{
	int error = gather(device);

	if (error < 0 || device->link.node.events)
		return error;
	nva65_observe(device);
	nva65_publish(device);
	for (size_t i = 0; error == 0 && device->settings->is_master && i < NVA65_FILTERS; i++) {
		if (nva65_peak_is_in_the_way(&device->codes, i, device->samples[i].peak))
			error = nva65_forget_peak(device, i);
	}
	device->next_cycle_ns += ns_from_s(device->settings->cycle_s);
	if (device->next_cycle_ns < monotonic_ns())
		device->next_cycle_ns = monotonic_ns();
	return error;
}

static int listen_or_cycle(struct nva65 *device)
{
	struct can_link *link = &device->link;
	int64_t wake_ns = monotonic_ns() + LONGEST_WAIT_NS;
	int error = can_link_receive(link, wake_ns < device->next_cycle_ns ? wake_ns
									   : device->next_cycle_ns);

	if (error < 0 || link->node.events)
		return error;
	if (canopen_heartbeat_is_lost(&link->node, monotonic_ns()))
		return can_link_fail(link, -ETIMEDOUT, "its heartbeat has stopped");
	return monotonic_ns() < device->next_cycle_ns ? 0 : run_cycle(device);
}

static const char *interruption_text(const struct canopen_node *node)
{
	if (node->events & CANOPEN_BOOTED)
		return "it restarted";
	if (node->events & CANOPEN_EMERGENCY)
		return nva65_emergency_text(&node->emergency);
	return "something else changed its settings";
}

/* An event explains whatever failed beside it. A failure of another kind comes again. */
static int nva65_read(void *state)
{
	struct nva65 *device = state;
	struct canopen_node *node = &device->link.node;
	int error = node->events ? 0 : listen_or_cycle(device);

	if (!node->events)
		return report(device, error);
	nva65_publish_no_data(device);
	device->interruptions++;
	device->last_interruption = interruption_text(node);
	return report(device, nva65_set_up(device, false));
}

const struct source_driver nva65_driver = {
	.type = {
		.name = "nva65",
		.settings = nva65_setting_table,
		.settings_size = sizeof(struct nva65_settings),
		.check = nva65_check,
		.points = nva65_points,
	},
	.open = nva65_open,
	.read = nva65_read,
	.close = nva65_close,
	.command = nva65_command,
};
