/* The six filter units, their warnings and alarms, and the relays. */
#include <math.h>
#include <string.h>

#include "sensor.h"

#define RMS_SLOT_MS 200
#define WARNING_HOLD_MS 10000

/* A filter's objects, in the order of their indexes */
enum {
	WARNING,
	ALARM,
	FREQUENCY,
	SOURCE,
	OUT,
	PEAK,
	RMS,
	PEAK_TIME,
	TYPE,
	RMS_TIME
};

static double acceleration(const struct sim_sensor *sensor, size_t number)
{
	const struct sim_axis *axis = &sensor->axes[number];
	double turns = axis->hz * (double)sensor->now_ms / 1000;

	return axis->offset + (axis->hz > 0 ? axis->amplitude * sin(2 * M_PI * turns) : 0);
}

static double digits_of(struct sim_sensor *sensor, uint32_t source)
{
	double per_g = source >= 4 ? 4096 : *sim_value(sensor, 0x6000, 0);
	double x = acceleration(sensor, 0) * per_g;
	double y = acceleration(sensor, 1) * per_g;

	if (source == 0)
		return 0;
	if (source == 3)
		return round(fmin(hypot(x, y), 65535));
	return round(fmax(-32768, fmin(source == 1 || source == 4 ? x : y, 32767)));
}

static void follow_peak(struct sim_filter *filter, double digits, int64_t period_ms, int64_t now_ms)
{
	if (fabs(digits) >= filter->peak) {
		filter->peak = fabs(digits);
		filter->peak_ms = now_ms;
	} else if (period_ms > 0 && now_ms - filter->peak_ms >= period_ms) {
		filter->peak--;
		filter->peak_ms = now_ms;
	}
}

static void take_sample(struct sim_sensor *sensor, struct sim_filter *filter,
			struct sim_object *own)
{
	double digits = digits_of(sensor, own[SOURCE].value);

	follow_peak(filter, digits, 1000 * (int64_t)own[PEAK_TIME].value, sensor->now_ms);
	filter->square_sum += digits * digits;
	filter->square_count++;

	const double outputs[] = { 0, digits, filter->peak, own[RMS].value };
	double out = outputs[own[TYPE].value % 4];

	own[PEAK].value = (uint32_t)filter->peak;
	own[OUT].value = (uint16_t)(int32_t)out;
	if (fabs(out) > own[WARNING].value)
		filter->warns_until_ms = sensor->now_ms + WARNING_HOLD_MS;
	filter->alarms |= fabs(out) > own[ALARM].value;
}

static void slide_rms(struct sim_filter *filter, struct sim_object *own)
{
	unsigned int count = own[RMS_TIME].value * 1000 / RMS_SLOT_MS;
	double sum = 0;

	if (filter->square_count == 0)
		return;
	memmove(filter->mean_squares + 1, filter->mean_squares,
		(SIM_RMS_SLOTS - 1) * sizeof(double));
	filter->mean_squares[0] = filter->square_sum / filter->square_count;
	filter->square_sum = 0;
	filter->square_count = 0;
	filter->slots_filled += filter->slots_filled < SIM_RMS_SLOTS;
	if (count > filter->slots_filled)
		count = filter->slots_filled;
	for (unsigned int i = 0; i < count; i++)
		sum += filter->mean_squares[i];
	own[RMS].value = (uint32_t)round(sqrt(sum / count));
}

void sim_run_filters(struct sim_sensor *sensor)
{
	struct sim_object *own = sim_find(sensor, 0x6110, 0);

	for (size_t i = 0; i < SIM_FILTERS; i++, own += RMS_TIME + 1) {
		struct sim_filter *filter = &sensor->filters[i];

		filter->phase += own[FREQUENCY].value / 1000.0;
		if (filter->phase >= 1) {
			filter->phase -= 1;
			take_sample(sensor, filter, own);
		}
		if (sensor->now_ms % RMS_SLOT_MS == 0)
			slide_rms(filter, own);
	}
}

bool sim_relay_is_active(struct sim_sensor *sensor, unsigned int relay)
{
	uint32_t flags = 0;

	for (size_t i = SIM_FILTERS; i-- > 0;) {
		const struct sim_filter *filter = &sensor->filters[i];

		flags = 4 * flags + 2 * filter->alarms + (sensor->now_ms < filter->warns_until_ms);
	}
	return flags & *sim_value(sensor, 0x6300 + 0x10 * relay, 0);
}
