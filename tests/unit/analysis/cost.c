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

struct trial {
	double rate_hz;
	size_t band_count;
	bool has_bearing;
	struct channel *channel;
	double least_ms;
};

static int start(struct trial *trial)
{
	struct channel_input input = { trial->rate_hz, 0, -INFINITY, INFINITY };
	struct channel_settings settings = channel_defaults;
	struct band bands[BANDS];

	for (int i = 0; i < BANDS; i++)
		bands[i] = typical_band(i);
	settings.bands = bands;
	settings.band_count = trial->band_count;
	if (trial->has_bearing)
		settings.machine.bearing = bearing_from_geometry(9, 7.94, 39.04, 0);
	trial->least_ms = INFINITY;
	return channel_new(&settings, &input, ignore, NULL, &trial->channel);
}

static double feed_ms(const struct trial *trial)
{
	double start_ms = cpu_ms();

	channel_set_speed(trial->channel, 29.95);
	for (int fed = 0; fed < ROUND_S * trial->rate_hz; fed += BLOCK_LENGTH)
		channel_feed(trial->channel, noise + fed % 7000, BLOCK_LENGTH, 0);
	return (cpu_ms() - start_ms) / ROUND_S;
}

static double floor_ms(const struct fft *fft)
{
	static _Alignas(CACHE_LINE_SIZE) float in[WINDOW_LENGTH], out[WINDOW_LENGTH + 2];
	double start_ms = cpu_ms();

	for (int i = 0; i < 2 * 10; i++)
		fft_run(fft, in, out);
	return (cpu_ms() - start_ms) / ROUND_S;
}

/* The trials take turns, and the least time counts: other work on the machine only adds to it. */
int main(void)
{
	struct trial trials[] = { { 50000 },  { 50000, BANDS }, { 50000, .has_bearing = true },
				  { 12000 },  { 25600 },        { 44100 },
				  { 48000 },  { 51200 },        { 64000 },
				  { 256000 }, { 1e6 } };
	struct trial *end = trials + ARRAY_SIZE(trials);
	const struct fft *fft = fft_acquire(FFT_REAL, WINDOW_LENGTH);
	struct random random = { 1 };
	double least_floor_ms = INFINITY;

	for (size_t i = 0; i < ARRAY_SIZE(noise); i++)
		noise[i] = (float)random_gaussian(&random);
	for (struct trial *trial = trials; trial < end; trial++) {
		if (!fft || start(trial) < 0)
			return EXIT_FAILURE;
		feed_ms(trial); /* fills the windows */
	}
	for (int round = 0; round < ROUNDS; round++) {
		least_floor_ms = fmin(least_floor_ms, floor_ms(fft));
		for (struct trial *trial = trials; trial < end; trial++)
			trial->least_ms = fmin(trial->least_ms, feed_ms(trial));
	}
	printf("ms of CPU for a second of signal, with the %s kernels\n", kernels_best()->name);
	printf("%.3f  the two FFTs of each cycle alone\n", least_floor_ms);
	for (struct trial *trial = trials; trial < end; trial++) {
		printf("%.3f  %.0f Hz, %zu bands%s\n", trial->least_ms, trial->rate_hz,
		       trial->band_count, trial->has_bearing ? ", a bearing at 1797 rpm" : "");
		channel_free(trial->channel);
	}
	shared_release(fft);
	return EXIT_SUCCESS;
}
