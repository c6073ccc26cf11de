#include "base/clock.h"
#include "source/nva65/device.h"

enum {
	VALUE,
	PEAK,
	RMS,
	WARNING,
	ALARM,
	POINTS_PER_FILTER,
};

#define FIRST_RELAY ((size_t)NVA65_FILTERS * POINTS_PER_FILTER)
#define POINT_COUNT (FIRST_RELAY + NVA65_RELAYS)

/* clang-format off */
#define FILTER(n) \
	{ "filter_" #n, "g", "" }, \
	{ "filter_" #n "_peak", "g", "" }, \
	{ "filter_" #n "_rms", "g", "" }, \
	{ "filter_" #n "_warning", "", "inferred" }, \
	{ "filter_" #n "_alarm", "", "inferred" }
#define RELAY(n) { "relay_" #n, "", "inferred" }
/* clang-format on */

static const struct point_description points[POINT_COUNT] = {
	FILTER(1), FILTER(2), FILTER(3), FILTER(4), FILTER(5),
	FILTER(6), RELAY(1),  RELAY(2),  RELAY(3),  RELAY(4),
};

size_t nva65_points(const struct source_config *source, const struct point_description **ret)
{
	(void)source;
	*ret = points;
	return POINT_COUNT;
}

static struct reading in_g(const struct nva65 *device, size_t filter, int32_t digits, bool settles)
{
	struct nva65_reading reading = nva65_scale(&device->codes, filter, digits);

	if (settles && !isnan(reading.g))
		return reading_make(NAN, VIBMON_SETTLING);
	return reading_make(reading.g, reading.is_clipped ? VIBMON_CLIPPED : 0);
}

static void read_filter(const struct nva65 *device, size_t filter, int64_t now_ns,
			struct reading readings[POINTS_PER_FILTER])
{
	const struct nva65_sample *sample = &device->samples[filter];
	int32_t value = nva65_signed_value(&device->codes, filter, sample->value);
	bool is_rms = nva65_code(&device->codes, filter, NVA65_MEASURE) == NVA65_RMS;
	bool settles = now_ns < device->settled_ns[filter];
	bool rms_settles = now_ns < device->rms_settled_ns[filter];

	readings[VALUE] = in_g(device, filter, value, is_rms ? rms_settles : settles);
	readings[PEAK] = in_g(device, filter, sample->peak, settles);
	readings[RMS] = in_g(device, filter, sample->rms, rms_settles);
	readings[WARNING] = nva65_trip_state(device->trips, NVA65_WARNING_BIT(filter), now_ns);
	readings[ALARM] = nva65_trip_state(device->trips, NVA65_ALARM_BIT(filter), now_ns);
}

void nva65_publish(struct nva65 *device)
{
	struct reading readings[POINT_COUNT];
	int64_t now_ns = monotonic_ns();

	for (size_t i = 0; i < NVA65_FILTERS; i++)
		read_filter(device, i, now_ns, &readings[i * POINTS_PER_FILTER]);
	for (size_t i = 0; i < NVA65_RELAYS; i++)
		readings[FIRST_RELAY + i] = nva65_trip_state(
			device->trips, device->codes.of[NVA65_RELAY_SETTING(i)], now_ns);
	source_publish(device->source, readings);
}

void nva65_publish_no_data(struct nva65 *device)
{
	struct reading readings[POINT_COUNT];

	for (size_t i = 0; i < POINT_COUNT; i++)
		readings[i] = reading_make(NAN, VIBMON_NO_DATA);
	source_publish(device->source, readings);
}
