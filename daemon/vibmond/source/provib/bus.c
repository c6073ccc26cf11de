#include "source/provib/bus.h"

#include <sys/stat.h>

#include "base/clock.h"
#include "lock.h"
#include "serial/serial.h"

#define LOOK_AGAIN_NS (4 * NS_PER_MS)

struct provib_bus {
	struct provib_bus *next;
	struct provib_seat *seats;
	dev_t device;
	int fd;
	bool is_retired;
	uint64_t last_ticket;
	struct provib_alarms alarms;
};

static pthread_mutex_t buses_lock = PTHREAD_MUTEX_INITIALIZER;
static struct provib_bus *buses;

/* By the device, since a port has several names. */
static struct provib_bus *find_bus(dev_t device)
{
	struct provib_bus *bus = buses;

	while (bus && (bus->device != device || bus->is_retired))
		bus = bus->next;
	return bus;
}

static int check_neighbours(const struct provib_bus *bus, const struct provib_seat *seat)
{
	const struct provib_settings *own = seat->settings;

	for (const struct provib_seat *each = bus->seats; each; each = each->next) {
		const struct provib_settings *other = each->settings;
		bool streams = own->mode == PROVIB_MODE_CONTINUOUS ||
			       other->mode == PROVIB_MODE_CONTINUOUS;

		if (streams || own->baud != other->baud || own->node == other->node)
			return source_fail(
				seat->source, -EBUSY,
				"%s is the port of %s too, which takes the same baud rate, "
				"another node, and no continuous mode",
				own->port, source_get_config(each->source)->name);
	}
	return 0;
}

/* False if the port has no bus. With `fresh`, that then becomes its bus. */
static bool sit_down(struct provib_seat *seat, dev_t device, struct provib_bus *fresh, int *error)
{
	HOLD(&buses_lock);
	struct provib_bus *bus = fresh ? fresh : find_bus(device);

	if (!bus)
		return false;
	if (fresh) {
		fresh->next = buses;
		buses = fresh;
	}
	*error = check_neighbours(bus, seat);
	if (*error == 0) {
		seat->bus = bus;
		seat->next = bus->seats;
		bus->seats = seat;
	}
	return true;
}

/* Opening can be slow, and must not hold up the turns on other ports. */
static int find_or_open(struct provib_seat *seat, dev_t device)
{
	static pthread_mutex_t opening_lock = PTHREAD_MUTEX_INITIALIZER;
	HOLD(&opening_lock);
	const char *port = seat->settings->port;
	int error = 0;

	if (sit_down(seat, device, NULL, &error))
		return error;

	int fd = serial_open(port, seat->settings->baud);

	if (fd < 0)
		return source_fail(seat->source, fd, "%s: %s", port, serial_strerror(fd));

	struct provib_bus *bus = calloc(1, sizeof(*bus));

	if (!bus) {
		close(fd);
		return source_fail(seat->source, -ENOMEM, "out of memory");
	}
	bus->device = device;
	bus->fd = fd;
	sit_down(seat, device, bus, &error);
	return error;
}

int provib_bus_join(struct provib_seat *seat, struct provib_link *link)
{
	const char *port = seat->settings->port;
	struct stat status;
	int error = stat(port, &status) < 0 ? -errno : 0;

	if (error == 0 && !S_ISCHR(status.st_mode))
		error = -ENOTTY;
	if (error != 0)
		return source_fail(seat->source, error, "%s: %s", port, serial_strerror(error));
	error = find_or_open(seat, status.st_rdev);
	if (error < 0)
		return error;
	link->fd = seat->bus->fd;
	link->alarms = &seat->bus->alarms;
	return 0;
}

/* True if it was the last. */
static bool stand_up(struct provib_seat *seat)
{
	HOLD(&buses_lock);
	struct provib_seat **place = &seat->bus->seats;
	struct provib_bus **listed = &buses;

	while (*place != seat)
		place = &(*place)->next;
	*place = seat->next;
	if (seat->bus->seats)
		return false;
	while (*listed != seat->bus)
		listed = &(*listed)->next;
	*listed = seat->bus->next;
	return true;
}

void provib_bus_leave(struct provib_seat *seat)
{
	if (!seat->bus || !stand_up(seat))
		return;
	close(seat->bus->fd);
	free(seat->bus);
}

static bool has_turn(struct provib_seat *seat)
{
	HOLD(&buses_lock);

	if (seat->ticket == 0)
		seat->ticket = ++seat->bus->last_ticket;
	for (const struct provib_seat *each = seat->bus->seats; each; each = each->next)
		if (each->ticket != 0 && each->ticket < seat->ticket)
			return false;
	return true;
}

static bool is_retired(const struct provib_bus *bus)
{
	HOLD(&buses_lock);

	return bus->is_retired;
}

int provib_bus_begin_turn(struct provib_seat *seat)
{
	int64_t deadline_ns = monotonic_ns() + PROVIB_LONGEST_WAIT_S * NS_PER_S;

	while (!has_turn(seat)) {
		if (!source_sleep_until(seat->source, monotonic_ns() + LOOK_AGAIN_NS))
			return -ECANCELED;
		if (monotonic_ns() > deadline_ns)
			return source_fail(
				seat->source, -EBUSY,
				"%s: the other nodes kept the bus for %d s: lengthen their "
				"burst_interval, or use a second port",
				seat->settings->port, PROVIB_LONGEST_WAIT_S);
	}
	/* The port cannot be opened anew until all have let go of it. */
	if (is_retired(seat->bus))
		return source_fail(seat->source, -EIO, "%s: %s", seat->settings->port,
				   serial_strerror(-EIO));
	return 0;
}

void provib_bus_end_turn(struct provib_seat *seat)
{
	HOLD(&buses_lock);

	seat->ticket = 0;
}

void provib_bus_retire(struct provib_seat *seat)
{
	HOLD(&buses_lock);

	seat->bus->is_retired = true;
}
