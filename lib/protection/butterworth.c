#include "protection/butterworth.h"

#include <math.h>

#define RUNG_OUT 0.01

/* Far above the denormal numbers, which are slow, and far below any signal. */
#define SILENCE 1e-30

void butterworth_init(struct butterworth *filter, bool is_highpass, double corner, int poles)
{
	double gain = tan(M_PI * corner);

	*filter = (struct butterworth){ is_highpass, gain, (size_t)poles / 2 };
	for (size_t i = 0; i < filter->section_count; i++) {
		double damping = 2 * sin(M_PI * (double)(2 * i + 1) / (2 * poles));

		filter->sections[i].damping = damping;
		filter->sections[i].scale = 1 / (1 + gain * (gain + damping));
	}
}

void butterworth_clear(struct butterworth *filter)
{
	for (size_t i = 0; i < filter->section_count; i++) {
		filter->sections[i].band = 0;
		filter->sections[i].low = 0;
	}
}

static double audible(double value)
{
	return fabs(value) < SILENCE ? 0 : value;
}

/* Two trapezoidal integrators in a loop, which is the bilinear transform of the analog filter. */
double butterworth_step(struct butterworth *filter, double sample)
{
	double gain = filter->gain;

	for (size_t i = 0; i < filter->section_count; i++) {
		struct section *section = &filter->sections[i];
		double feedback = (section->damping + gain) * section->band + section->low;
		double high = (sample - feedback) * section->scale;
		double band = section->band + gain * high;
		double low = section->low + gain * band;

		section->band = audible(band + gain * high);
		section->low = audible(low + gain * band);
		sample = filter->is_highpass ? high : low;
	}
	return sample;
}

double butterworth_ringing(const struct butterworth *filter)
{
	if (filter->section_count == 0)
		return 0;

	/* The first section is the least damped, and this is the square of its poles' radius. */
	const struct section *section = &filter->sections[0];
	double decay = 1 - 2 * section->damping * filter->gain * section->scale;

	return 2 * log(RUNG_OUT) / log(decay);
}
