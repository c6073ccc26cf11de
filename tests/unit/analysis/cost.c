/* Prints the CPU time that a channel takes for a second of signal, at default settings. */
#include <stdio.h>

#include "analysis/channel.h"
#include "base/clock.h"
#include "base/random.h"
#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

#define BANDS 32
#define BLOCK_LENGTH 1000
#define ROUND_S 3 /* ten cycles */
#define ROUNDS 100

static float noise[WINDOW_LENGTH];

static void ignore(const struct channel_frame *frame, void *userdata)
{
	(void)frame;
	(void)userdata;
}

static double cpu_ms(void)
{
	return 1e3 * s_from_ns(clock_ns(CLOCK_THREAD_CPUTIME_ID));
}

/* 8 fixed, 14 that follow the speed, 8 with harmonics too, and 2 for noise. */
static struct band typical_band(int index)
{
	return (struct band){
		.signal = index % 4,
		.from_hz = 10 + 200 * index,
		.to_hz = 210 + 200 * index,
		.order = index < 8 ? NAN : 1 + 0.37 * (index - 8),
		.tolerance_hz = 1.5,
		.harmonics = index >= 22,
		.noise_quadrant = index >= 30 ? 4 : 0,
	};
}

/* The least of many rounds, since other work on the machine can only add to it. */
static double channel_cost_ms(double rate_hz, int band_count)
{
	struct channel_input input = { rate_hz, 0, -INFINITY, INFINITY };
	struct channel_settings settings = channel_defaults;
	struct band bands[BANDS];
	struct channel *channel;
	double least_ms = INFINITY;

	for (int i = 0; i < BANDS; i++)
		bands[i] = typical_band(i);
	settings.bands = bands;
	settings.band_count = (size_t)band_count;
	if (channel_new(&settings, &input, ignore, NULL, &channel) < 0)
		return NAN;
	channel_set_speed(channel, 29.95);
	for (int round = 0; round <= ROUNDS; round++) {
		double start_ms = cpu_ms();

		for (int fed = 0; fed < ROUND_S * rate_hz; fed += BLOCK_LENGTH)
			channel_feed(channel, noise + fed % 7000, BLOCK_LENGTH, 0);
		if (round > 0)
			least_ms = fmin(least_ms, cpu_ms() - start_ms);
	}
	channel_free(channel);
	return least_ms / ROUND_S;
}

static double floor_ms(void)
{
	const struct fft *fft = fft_acquire(FFT_REAL, WINDOW_LENGTH);
	CLEANUP(free_pointer) float *in = floats_new(WINDOW_LENGTH);
	CLEANUP(free_pointer) float *out = floats_new(WINDOW_LENGTH + 2);
	double least_ms = INFINITY;

	for (int round = 0; fft && in && out && round < ROUNDS; round++) {
		kernels_best()->subtract(in, noise, WINDOW_LENGTH, 0);

		double start_ms = cpu_ms();

		for (int i = 0; i < 2 * 10; i++)
			fft_run(fft, in, out);
		least_ms = fmin(least_ms, cpu_ms() - start_ms);
	}
	shared_release(fft);
	return least_ms / ROUND_S;
}

int main(void)
{
	static const double rates_hz[] = { 12000, 48000, 50000, 51200, 64000, 256000, 1e6 };
	struct random random = { 1 };

	for (size_t i = 0; i < ARRAY_SIZE(noise); i++)
		noise[i] = (float)random_gaussian(&random);
	printf("ms of CPU for a second of signal, with the %s kernels\n", kernels_best()->name);
	printf("%.3f  the two FFTs of each cycle alone\n", floor_ms());
	printf("%.3f  50000 Hz with %d bands\n", channel_cost_ms(50000, BANDS), BANDS);
	for (size_t i = 0; i < ARRAY_SIZE(rates_hz); i++)
		printf("%.3f  %.0f Hz\n", channel_cost_ms(rates_hz[i], 0), rates_hz[i]);
	return 0;
}
