/* Poll mode: the sensor's own values, as the points of the source's group. */
#include "base/clock.h"
#include "source/provib/device.h"

/* The sensor's mean takes 2.6 s to follow a start or a new full scale. */
#define ODD_MEANS_TO_REMARK 12

enum {
	VALUES = 0,
	MEANS = VALUES + PROVIB_AXES,
	POSITIVE_PEAKS = MEANS + PROVIB_AXES,
	NEGATIVE_PEAKS = POSITIVE_PEAKS + PROVIB_AXES,
	TEMPERATURE = NEGATIVE_PEAKS + PROVIB_AXES,
	SHOCKS,
	SHOCK_COUNT,
	POINT_COUNT,
};

static const struct point_description points[POINT_COUNT] = {
	[VALUES] = { "x", "g", "" },
	{ "y", "g", "" },
	{ "z", "g", "" },
	[MEANS] = { "mean_x", "g", "" },
	{ "mean_y", "g", "" },
	{ "mean_z", "g", "" },
	[POSITIVE_PEAKS] = { "peak_positive_x", "g", "" },
	{ "peak_positive_y", "g", "" },
	{ "peak_positive_z", "g", "" },
	[NEGATIVE_PEAKS] = { "peak_negative_x", "g", "" },
	{ "peak_negative_y", "g", "" },
	{ "peak_negative_z", "g", "" },
	[TEMPERATURE] = { "temperature", "°C", "" },
	[SHOCKS] = { "shocks", "", "" },
	[SHOCK_COUNT] = { "shock_count", "", "" },
};

size_t provib_points(const struct source_config *source, const struct point_description **ret)
{
	const struct provib_settings *settings = source->settings;

	*ret = points;
	return settings->mode == PROVIB_MODE_POLL ? POINT_COUNT : 0;
}

static void convert(const struct provib *device, const uint8_t *data, struct reading *readings)
{
	for (size_t axis = 0; axis < PROVIB_AXES; axis++) {
		int counts = provib_counts(data + 2 * axis);

		readings[axis] =
			reading_make(provib_g(device, counts),
				     provib_is_clipped(device, counts) ? VIBMON_CLIPPED : 0);
	}
}

static int read_axes(struct provib *device, uint8_t command, struct reading *readings)
{
	uint8_t data[PROVIB_MAX_DATA] = {};
	int error = provib_ask(&device->link, command, 0, data);

	convert(device, data, readings);
	return error;
}

/* Asking resets the peaks, so a second try would give smaller ones that look right. */
static int read_peaks(struct provib *device, uint8_t command, struct reading *readings)
{
	uint8_t data[PROVIB_MAX_DATA] = {};
	int error = provib_ask_once(&device->link, command, 0, data);

	convert(device, data, readings);
	if (!provib_is_line_error(error))
		return error;
	for (size_t axis = 0; axis < PROVIB_AXES; axis++)
		readings[axis] = reading_make(NAN, VIBMON_GAP);

	/* A reply that is only late must not pass for the next, which has the same form. */
	return provib_ask(&device->link, PROVIB_ECHO, 0, NULL);
}

static int read_all(struct provib *device, struct reading readings[POINT_COUNT])
{
	uint8_t data[PROVIB_MAX_DATA] = {};
	int error = read_axes(device, PROVIB_GET_VALUES, readings + VALUES);

	if (error == 0)
		error = read_axes(device, PROVIB_GET_MEANS, readings + MEANS);
	if (error == 0)
		error = provib_ask(&device->link, PROVIB_GET_TEMPERATURE, 0, data);
	if (error == 0)
		error = read_peaks(device, PROVIB_GET_POSITIVE_PEAKS, readings + POSITIVE_PEAKS);
	if (error == 0)
		error = read_peaks(device, PROVIB_GET_NEGATIVE_PEAKS, readings + NEGATIVE_PEAKS);
	readings[TEMPERATURE] = reading_make(provib_celsius(data[0]), 0);
	return provib_fail(device, error);
}

/* "No shock" is only said if one would have been heard. */
static void count_shocks(struct provib *device, struct reading readings[POINT_COUNT])
{
	const struct provib_alarms *alarms = device->link.alarms;
	uint32_t heard = alarms->count[device->link.node];
	uint32_t total = heard - device->poll.first_alarms;
	uint32_t recent = heard - device->poll.alarms;
	bool reports = device->codes[PROVIB_INTERRUPT] & PROVIB_ALARMS_ON_BUS || total > 0;
	bool is_in_doubt = recent == 0 && alarms->doubts != device->poll.doubts;
	uint32_t flags = reports ? 0 : VIBMON_UNAVAILABLE;

	readings[SHOCKS] = reading_make(recent, flags | (reports && is_in_doubt ? VIBMON_GAP : 0));
	readings[SHOCK_COUNT] = reading_make(total, flags);
	device->poll.alarms = heard;
	device->poll.doubts = alarms->doubts;
}

/* The full scale decides every value, so it is verified each time, and the others in turn. */
static int verify_settings(struct provib *device)
{
	size_t *next = &device->poll.next_to_verify;
	int error = provib_verify(device, PROVIB_FULL_SCALE);

	do
		*next = (*next + 1) % PROVIB_PARAMETER_COUNT;
	while (*next == PROVIB_FULL_SCALE || device->codes[*next] == PROVIB_NOT_READ);
	return error < 0 ? error : provib_verify(device, *next);
}

static void judge_gravity(struct provib *device, const struct reading *means)
{
	const double mean_g[] = { means[0].value, means[1].value, means[2].value };
	double gravity_g = provib_magnitude(mean_g);

	if (!provib_is_gravity_odd(device, gravity_g)) {
		device->poll.odd_means = 0;
		source_clear_remark(device->source);
	} else if (++device->poll.odd_means == ODD_MEANS_TO_REMARK) {
		provib_remark_on_gravity(device, gravity_g);
	}
}

static int poll_once(struct provib *device)
{
	struct reading readings[POINT_COUNT];
	int error = read_all(device, readings);

	if (error == 0)
		error = verify_settings(device);
	if (error != 0)
		return error;
	count_shocks(device, readings);
	judge_gravity(device, readings + MEANS);
	source_publish(device->source, readings);
	return 0;
}

int provib_start_polling(struct provib *device)
{
	const struct source_stream stream = {
		.timeout_s = device->settings->cycle_s + provib_turn_s(device),
		.is_hardware = true,
	};
	struct reading ignored[POINT_COUNT];
	int error = provib_configure(device);

	/* The peaks so far are from an unknown time, and perhaps from another full scale. */
	if (error == 0)
		error = read_all(device, ignored);
	if (error < 0)
		return error;
	device->poll.first_alarms = device->link.alarms->count[device->link.node];
	device->poll.alarms = device->poll.first_alarms;
	device->poll.doubts = device->link.alarms->doubts;
	return source_start(device->source, &stream);
}

int provib_poll(struct provib *device)
{
	if (!source_sleep_until(device->source, device->next_ns))
		return 0;
	device->next_ns = monotonic_ns() + ns_from_s(device->settings->cycle_s);
	return provib_take_turn(device, poll_once);
}
