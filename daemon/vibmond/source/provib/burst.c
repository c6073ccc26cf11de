/* Burst mode. A burst is used only if it has exactly the bytes it should. */
#include "base/clock.h"
#include "serial/serial.h"
#include "source/provib/device.h"

#define SPOILT_TO_FAIL 3
#define CHECK_INTERVAL_NS NS_PER_S
#define BITS_PER_BYTE 10

static size_t burst_samples(const struct provib *device)
{
	return (size_t)device->settings->burst_samples;
}

/* The sensor may send as it measures, or afterwards. */
static double longest_burst_s(const struct provib *device)
{
	double measuring_s = (double)burst_samples(device) / provib_rate_hz(device->settings);
	double bits = (double)(burst_samples(device) * PROVIB_MARKED_STRIDE * BITS_PER_BYTE);

	return 2 * measuring_s + bits / device->settings->baud + device->settings->timeout_s;
}

static int parse(const struct provib *device, size_t size, struct provib_frames *frames)
{
	return provib_parse_burst(device->burst.bytes, size, device->link.form,
				  device->settings->framing, burst_samples(device), frames);
}

/* Nothing marks a burst's end but silence. Returns its size. */
static ssize_t receive(struct provib *device)
{
	const struct provib_link *link = &device->link;
	uint8_t *bytes = device->burst.bytes;
	int64_t end_ns = monotonic_ns() + ns_from_s(longest_burst_s(device));
	int64_t deadline_ns = end_ns;
	size_t size = 0;

	while (size < sizeof(device->burst.bytes) && monotonic_ns() < end_ns + link->timeout_ns) {
		ssize_t more = serial_read(link->fd, link->stop_fd, bytes + size,
					   sizeof(device->burst.bytes) - size, deadline_ns);

		if (more <= 0)
			return more < 0 ? more : (ssize_t)size;
		size = provib_drop_own_echo(link, PROVIB_BURST, 0, bytes, size + (size_t)more);
		if (size > PROVIB_MAX_PACKET)
			deadline_ns = monotonic_ns() + link->timeout_ns;
	}
	return (ssize_t)size;
}

static int fail_for_size(struct provib *device, size_t size)
{
	return source_fail(
		device->source, -EMSGSIZE,
		"%d bursts in a row were unusable, the last with %zu bytes for %zu samples: "
		"check the cable, burst_samples and framing",
		SPOILT_TO_FAIL, size, burst_samples(device));
}

/* The channels get a frame that says `gap`, unless they still have `no_data`. */
static int drop(struct provib *device, size_t size)
{
	const float missing = NAN;
	const float *const samples[PROVIB_AXES] = { &missing, &missing, &missing };

	if (++device->burst.spoilt == SPOILT_TO_FAIL)
		return fail_for_size(device, size);
	if (!device->burst.has_succeeded)
		return 0;
	source_deliver(device->source, samples, NULL, 1);
	source_lose(device->source, burst_samples(device));
	source_deliver(device->source, samples, NULL, 1);
	source_end_burst(device->source);
	return 0;
}

static int use(struct provib *device, const struct provib_frames *frames)
{
	struct provib_spread spread = provib_measure(frames);
	int error = provib_check_scale(device, spread.mean);

	if (error < 0)
		return error;
	device->burst.spoilt = 0;
	device->burst.has_succeeded = true;
	provib_deliver(device, frames);
	source_end_burst(device->source);
	return 0;
}

static int capture(struct provib *device)
{
	struct provib_frames frames;
	int error = provib_send(&device->link, PROVIB_BURST, 0);
	ssize_t size = error < 0 ? error : receive(device);

	if (size < 0)
		return provib_fail(device, (int)size);

	bool is_whole = parse(device, (size_t)size, &frames) == 0;

	/* Other nodes' alarm packets may have been among those bytes. */
	if (!is_whole)
		device->link.alarms->doubts++;
	error = provib_verify(device, PROVIB_FULL_SCALE);
	if (error == 0)
		error = provib_verify(device, PROVIB_INTERRUPT);
	if (error < 0)
		return error;
	return is_whole ? use(device, &frames) : drop(device, (size_t)size);
}

static int check_presence(struct provib *device)
{
	return provib_verify(device, PROVIB_FULL_SCALE);
}

int provib_start_bursts(struct provib *device)
{
	double timeout_s = device->settings->burst_interval_s + longest_burst_s(device) +
			   2 * provib_turn_s(device);
	int error = provib_configure(device);

	return error < 0 ? error : provib_start_samples(device, timeout_s);
}

int provib_read_burst(struct provib *device)
{
	int64_t check_ns = monotonic_ns() + CHECK_INTERVAL_NS;
	bool is_next = device->next_ns <= check_ns;

	if (!source_sleep_until(device->source, is_next ? device->next_ns : check_ns))
		return 0;
	if (!is_next)
		return provib_take_turn(device, check_presence);
	device->next_ns = monotonic_ns() + ns_from_s(device->settings->burst_interval_s);
	return provib_take_turn(device, capture);
}
