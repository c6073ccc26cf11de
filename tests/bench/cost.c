/*
 * Prints the milliseconds of CPU time that a second of one channel takes, a trial to a line.
 * Standard input has SIGNAL_LENGTH floats of each channel in turn.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "analysis/channel.h"
#include "base/clock.h"
#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

#define CHANNELS 4
#define SIGNAL_LENGTH 15000
#define BLOCK_LENGTH 1000
#define BANDS 32
#define ROUND_CYCLES 10
#define ROUND_S (ROUND_CYCLES * channel_defaults.cycle_s)
#define ROUNDS 40

static float loud[CHANNELS][SIGNAL_LENGTH];
static float faded[CHANNELS][SIGNAL_LENGTH];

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
	const char *name;
	double rate_hz;
	size_t band_count;
	bool has_bearing;
	bool is_faded;
	struct channel *channels[CHANNELS];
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
	for (size_t i = 0; i < CHANNELS; i++) {
		int result = channel_new(&settings, &input, ignore, NULL, &trial->channels[i]);

		if (result < 0)
			return result;
		channel_set_speed(trial->channels[i], 29.95);
		channel_set_references(trial->channels[i], &(struct references){ 1, 1, 1, 1 });
	}
	return 0;
}

static double feed_ms(const struct trial *trial)
{
	float(*signals)[SIGNAL_LENGTH] = trial->is_faded ? faded : loud;
	size_t count = (size_t)lround(ROUND_S * trial->rate_hz);
	double start_ms = cpu_ms();

	for (size_t fed = 0; fed < count; fed += BLOCK_LENGTH)
		for (size_t i = 0; i < CHANNELS; i++)
			channel_feed(trial->channels[i], signals[i] + fed % SIGNAL_LENGTH,
				     MIN(BLOCK_LENGTH, count - fed), 0);
	return (cpu_ms() - start_ms) / ROUND_S / CHANNELS;
}

static double floor_ms(const struct fft *fft, float *in, float *out)
{
	double start_ms = cpu_ms();

	for (int i = 0; i < 2 * ROUND_CYCLES * CHANNELS; i++)
		fft_run(fft, in, out);
	return (cpu_ms() - start_ms) / ROUND_S / CHANNELS;
}

/* The trials take turns, and the least time counts: other work on the machine only adds to it. */
static int measure(struct trial *trials, size_t count)
{
	CLEANUP(free_pointer) float *in = floats_new(WINDOW_LENGTH);
	CLEANUP(free_pointer) float *out = floats_new(WINDOW_LENGTH + 2);
	const struct fft *fft = fft_acquire(FFT_REAL, WINDOW_LENGTH);
	double least_floor_ms = INFINITY;

	if (!in || !out || !fft)
		return EXIT_FAILURE;
	memset(in, 0, WINDOW_LENGTH * sizeof(*in));
	for (struct trial *trial = trials; trial < trials + count; trial++) {
		if (start(trial) < 0)
			return EXIT_FAILURE;
		feed_ms(trial); /* fills the windows */
	}
	for (int round = 0; round < ROUNDS; round++) {
		least_floor_ms = fmin(least_floor_ms, floor_ms(fft, in, out));
		for (struct trial *trial = trials; trial < trials + count; trial++)
			trial->least_ms = fmin(trial->least_ms, feed_ms(trial));
	}
	printf("%s\n%.4f floor\n", kernels_best()->name, least_floor_ms);
	for (struct trial *trial = trials; trial < trials + count; trial++) {
		printf("%.4f %s\n", trial->least_ms, trial->name);
		for (size_t i = 0; i < CHANNELS; i++)
			channel_free(trial->channels[i]);
	}
	shared_release(fft);
	return EXIT_SUCCESS;
}

int main(void)
{
	static struct trial trials[] = {
		{ "50 kHz", 50000 },
		{ "32 bands", 50000, BANDS },
		{ "a bearing at 1797 rpm", 50000, .has_bearing = true },
		{ "faded to denormals", 50000, .is_faded = true },
		{ "12 kHz", 12000 },
		{ "25.6 kHz", 25600 },
		{ "48 kHz", 48000 },
		{ "51.2 kHz", 51200 },
		{ "64 kHz", 64000 },
		{ "256 kHz", 256000 },
		{ "1 MHz", 1e6 },
	};

	if (fread(loud, sizeof(loud), 1, stdin) != 1) {
		fprintf(stderr, "cost: too few samples on standard input\n");
		return EXIT_FAILURE;
	}
	for (size_t channel = 0; channel < CHANNELS; channel++)
		for (size_t i = 0; i < SIGNAL_LENGTH; i++)
			faded[channel][i] = loud[channel][i] * 1e-39F;
	return measure(trials, ARRAY_SIZE(trials));
}
