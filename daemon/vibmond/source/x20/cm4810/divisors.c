#include "source/x20/cm4810/divisors.h"

#define CERTAIN_DOUBTS 3

/* Windows of harmonics may overlap, and the whole RMS is rounded to 0.001 at 100 mV/g. */
#define MAX_SHARE 2.0
#define ROUNDING 0.001

/* A wrong divisor is a factor of 65.5, and this is halfway. */
#define MAX_WHOLE_RATIO 8.0
#define MIN_WHOLE_RMS_G 0.003

static const enum characteristic whole_points[] = {
	[BAND_ACC_RAW] = RMS_ACC_RAW,
	[BAND_VEL_RAW] = RMS_VEL_RAW,
	[BAND_ACC_ENVELOPE] = RMS_ACC_ENVELOPE,
	[BAND_VEL_ENVELOPE] = RMS_VEL_ENVELOPE,
};

static bool has_rms_band(const struct cm4810_channel *channel)
{
	const struct channel_settings *own = &channel->config->analysis;

	for (size_t i = 0; i < own->band_count; i++) {
		if (cm4810_band_kind(&own->bands[i]) == CM4810_RMS_BAND)
			return true;
	}
	return false;
}

void cm4810_divisor_check_init(struct cm4810_divisor_check *check, struct cm4810_plan *plan,
			       const struct cm4810_channel *channels, size_t count)
{
	size_t first = 0;

	while (first < count && !has_rms_band(&channels[first]))
		first++;
	*check = (struct cm4810_divisor_check){ .whole_band = -1, .whole_channel = first };
	if (first < count)
		check->whole_band = cm4810_plan_add_whole_band(plan, channels[first].input);
}

static bool whole_band_differs(const struct cm4810_channel *channel, uint32_t count,
			       struct reading whole)
{
	double whole_g = whole.value / cm4810_channel_scale(channel);
	double band_g = (double)count / channel->settings->band_divisors[CM4810_RMS_BAND];

	if (whole.flags != 0 || whole_g < MIN_WHOLE_RMS_G)
		return false;
	return band_g > whole_g * MAX_WHOLE_RATIO || band_g < whole_g / MAX_WHOLE_RATIO;
}

static bool exceeds_whole(const struct cm4810_channel *channel,
			  const struct cm4810_readings *readings, size_t index)
{
	const struct band *band = &channel->config->analysis.bands[index];
	struct reading part = readings->readings[CHARACTERISTIC_COUNT + index];
	struct reading whole = readings->readings[whole_points[band->signal]];

	/* On a slow shaft many windows lie on each other, and the module may count them all. */
	if (band->harmonics && band_follows_speed(band) &&
	    band->order * readings->shaft_hz < band->tolerance_hz)
		return false;
	return (part.flags | whole.flags) == 0 &&
	       part.value > MAX_SHARE * (whole.value + ROUNDING * cm4810_channel_scale(channel));
}

static bool contradicts(const struct cm4810_channel *channel,
			const struct cm4810_readings *readings, enum cm4810_band_kind kind)
{
	const struct channel_settings *own = &channel->config->analysis;

	/* With the larger divisor no band can be too large for that reason. */
	if (channel->settings->band_divisors[kind] == CM4810_FINE_DIVISOR)
		return false;
	for (size_t i = 0; i < own->band_count; i++) {
		if (cm4810_band_kind(&own->bands[i]) == kind && exceeds_whole(channel, readings, i))
			return true;
	}
	return false;
}

static void withhold(const struct cm4810_channel *channel, struct cm4810_readings *readings,
		     enum cm4810_band_kind kind)
{
	const struct channel_settings *own = &channel->config->analysis;

	for (size_t i = 0; i < own->band_count; i++) {
		struct reading *band = &readings->readings[CHARACTERISTIC_COUNT + i];

		if (cm4810_band_kind(&own->bands[i]) == kind)
			*band = reading_make(NAN, band->flags | VIBMON_UNAVAILABLE);
	}
}

void cm4810_check_divisors(struct cm4810_divisor_check *check, const struct cm4810_frame *frame,
			   const struct cm4810_channel *channels, struct cm4810_readings *readings,
			   size_t count)
{
	for (size_t kind = 0; kind < CM4810_BAND_KINDS; kind++) {
		bool doubts = cm4810_divisor_is_wrong(check, kind);

		if (kind == CM4810_RMS_BAND && check->whole_band >= 0)
			doubts |= whole_band_differs(
				&channels[check->whole_channel],
				frame->counts[CM4810_FIRST_BAND + (size_t)check->whole_band],
				readings[check->whole_channel].readings[RMS_ACC_RAW]);
		for (size_t i = 0; i < count; i++)
			doubts |= contradicts(&channels[i], &readings[i], kind);
		for (size_t i = 0; doubts && i < count; i++)
			withhold(&channels[i], &readings[i], kind);
		if (!cm4810_divisor_is_wrong(check, kind))
			check->doubts[kind] = doubts ? check->doubts[kind] + 1 : 0;
	}
}

bool cm4810_divisor_is_wrong(const struct cm4810_divisor_check *check, enum cm4810_band_kind kind)
{
	return check->doubts[kind] >= CERTAIN_DOUBTS;
}
