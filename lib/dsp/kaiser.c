#include "dsp/kaiser.h"

#include <math.h>

/* Kaiser's formulas are estimates, so they are asked for more than the 90 dB that must hold. */
#define ATTENUATION_DB 97.0
#define BETA (0.1102 * (ATTENUATION_DB - 8.7))

static double bessel_i0(double x)
{
	double sum = 1;
	double term = 1;

	for (int k = 1; term > 1e-12 * sum; k++) {
		term *= x * x / (4.0 * k * k);
		sum += term;
	}
	return sum;
}

double kaiser_reach(double transition)
{
	double length = (ATTENUATION_DB - 7.95) / (2.285 * 2 * M_PI * transition);

	return length / 2;
}

double kaiser_window(double time, double reach)
{
	double share = time / reach;

	if (fabs(share) >= 1)
		return 0;
	return bessel_i0(BETA * sqrt(1 - share * share)) / bessel_i0(BETA);
}

double ideal_lowpass(double time, double cutoff)
{
	return time == 0 ? 2 * cutoff : sin(2 * M_PI * cutoff * time) / (M_PI * time);
}

size_t lowpass_tap_count(struct lowpass lowpass)
{
	return 2 * (size_t)ceil(kaiser_reach(lowpass.stop - lowpass.pass));
}

void lowpass_taps(struct lowpass lowpass, double phase, float *taps, size_t stride)
{
	size_t count = lowpass_tap_count(lowpass);
	double reach = kaiser_reach(lowpass.stop - lowpass.pass);
	double cutoff = (lowpass.pass + lowpass.stop) / 2;
	double sum = 0;

	for (size_t i = 0; i < count; i++) {
		double time = (double)i + 1 - (double)count / 2 - phase;

		taps[i * stride] =
			(float)(ideal_lowpass(time, cutoff) * kaiser_window(time, reach));
		sum += taps[i * stride];
	}

	/* They add up to 1, or a constant offset would turn into a tone. */
	for (size_t i = 0; i < count; i++)
		taps[i * stride] = (float)(taps[i * stride] / sum);
}
