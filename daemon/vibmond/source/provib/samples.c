/* From counts to g, and gravity as the check on that. */
#include "source/provib/device.h"

/* The converter may have as few as 8 bits, so its limit is this share of the full scale. */
#define CLIP_SHARE (127.0 / 128)

/* A MEMS sensor's offset and gain errors stay well within these. */
#define GRAVITY_TOLERANCE 0.25
#define POWER_OF_TWO_TOLERANCE 0.12
#define SMALLEST_SCALE_ERROR (1.0 / 16)

_Static_assert(PROVIB_MAX_SAMPLES >= PROVIB_MAX_BLOCK_FRAMES, "a block has to fit");

double provib_g(const struct provib *device, double counts)
{
	return counts * device->full_scale_g / device->settings->full_scale_counts;
}

bool provib_is_clipped(const struct provib *device, int counts)
{
	return abs(counts) >= CLIP_SHARE * device->settings->full_scale_counts;
}

int provib_start_samples(struct provib *device, double timeout_s)
{
	float limit = (float)(CLIP_SHARE * device->full_scale_g);
	const struct source_input inputs[PROVIB_AXES] = {
		{ "x", .clip_low = -limit, .clip_high = limit },
		{ "y", .clip_low = -limit, .clip_high = limit },
		{ "z", .clip_low = -limit, .clip_high = limit },
	};
	const struct source_stream stream = {
		.inputs = inputs,
		.input_count = PROVIB_AXES,
		.rate_hz = provib_rate_hz(device->settings),
		.timeout_s = timeout_s,
		.is_hardware = true,
		.bursts = device->settings->mode == PROVIB_MODE_BURST,
	};

	return source_start(device->source, &stream);
}

void provib_deliver(struct provib *device, const struct provib_frames *frames)
{
	const float *samples[PROVIB_AXES];

	for (size_t axis = 0; axis < PROVIB_AXES; axis++) {
		samples[axis] = device->samples[axis];
		for (size_t i = 0; i < frames->count; i++)
			device->samples[axis][i] =
				(float)provib_g(device, provib_sample(frames, i, axis));
	}
	source_deliver(device->source, samples, NULL, frames->count);
}

double provib_gravity_g(const struct provib *device, const double mean[PROVIB_AXES])
{
	return provib_g(device, provib_magnitude(mean));
}

bool provib_is_gravity_odd(const struct provib *device, double gravity_g)
{
	return device->settings->checks_gravity && fabs(gravity_g - 1) > GRAVITY_TOLERANCE;
}

void provib_remark_on_gravity(struct provib *device, double gravity_g)
{
	source_remark(device->source,
		      "gravity reads %.1f g, so the scale may be wrong: check full_scale_counts",
		      gravity_g);
}

double provib_scale_error(double gravity_g)
{
	double power = exp2(round(log2(gravity_g)));

	if (power < SMALLEST_SCALE_ERROR || fabs(gravity_g / power - 1) > POWER_OF_TWO_TOLERANCE)
		return 0;
	return power;
}

int provib_check_scale(struct provib *device, const double mean[PROVIB_AXES])
{
	double gravity_g = provib_gravity_g(device, mean);
	double factor = provib_scale_error(gravity_g);

	if (!provib_is_gravity_odd(device, gravity_g)) {
		source_clear_remark(device->source);
		return 0;
	}
	if (factor > 0)
		return source_fail(
			device->source, -ERANGE,
			"gravity reads %g g: check full_scale_counts and full_scale, or set "
			"gravity_check = false if the sensor really feels that",
			factor);
	provib_remark_on_gravity(device, gravity_g);
	return 0;
}
