/*
 * Sweeps each filter with a cosine and a sine. Together their outputs are the gain times a phasor
 * at the output's own time, so a delay, an alias or a mirror image counts as an error too.
 */
#include <complex.h>
#include <stdio.h>

#include "analysis/signals.h"
#include "unit/suite.h"

#define OUTPUTS 48
#define STEPS 40
#define FLAT_ERROR 0.0023 /* 0.02 dB */
#define STOP_GAIN 3.16e-5 /* -90 dB */
#define CARRIER_HZ 5600.0

static const double rates_hz[] = { 100,   1234.5, 12000, 20480,     24000,  25600, 25781.25,
				   32000, 48000,  50000, 51234.567, 256000, 1e6 };
static const double maxima_hz[] = { 5000, 2000, 1000, 500, 200 };
static const double highpasses_hz[] = { 500, 1000, 2000 };

struct sweep {
	struct signals signals;
	double rate_hz;
	enum signal_kind kind;
};

static void sweep_init(struct sweep *sweep, const struct channel_settings *settings, double rate_hz,
		       enum signal_kind kind)
{
	*sweep = (struct sweep){ .rate_hz = rate_hz, .kind = kind };
	ck_assert_int_eq(signals_init(&sweep->signals, settings, rate_hz), 0);
}

/* For the envelope the tone modulates a carrier, and is scaled back to 1. */
static void run_tone(struct sweep *sweep, double frequency_hz, double phase, double *outputs)
{
	struct signals *signals = &sweep->signals;
	const struct signal *signal = &signals->of[sweep->kind];
	bool envelope = sweep->kind == SIGNAL_ENVELOPE;
	struct block block;

	signals_restart(signals, 0);

	struct span span = { signal->history->run.begin, signal->history->run.begin + OUTPUTS };

	do {
		block = signals_next_block(signals, span.end * signal->factor);
		while (signals->input.run.end < block.input_end) {
			double angle = 2 * M_PI * (double)signals->input.run.end / sweep->rate_hz;
			double tone = cos(angle * frequency_hz - phase);

			*history_append(&signals->input, 1) =
				(float)(envelope ? (2 + tone) * cos(angle * CARRIER_HZ) : tone);
		}
		signals_run(signals, &block);
	} while (!block.last);
	for (size_t i = 0; i < OUTPUTS; i++)
		outputs[i] = history_read(signal->history, span)[i];
}

static double error_at(struct sweep *sweep, double frequency_hz, double gain)
{
	const struct signal *signal = &sweep->signals.of[sweep->kind];
	double cosine[OUTPUTS];
	double sine[OUTPUTS];
	double level[OUTPUTS] = { 0 };
	double worst = 0;

	run_tone(sweep, frequency_hz, 0, cosine);
	run_tone(sweep, frequency_hz, M_PI / 2, sine);
	if (sweep->kind == SIGNAL_ENVELOPE)
		run_tone(sweep, 0, M_PI / 2, level);
	for (int i = 0; i < OUTPUTS; i++) {
		double time_s =
			(double)((signal->history->run.begin + i) * signal->factor) / BASE_RATE_HZ;
		double complex output = cosine[i] - level[i] + I * (sine[i] - level[i]);
		double error = cabs(output - gain * cexp(2 * M_PI * I * frequency_hz * time_s));

		worst = error <= worst ? worst : error;
	}
	return worst;
}

/* The steps are finest at `edge_hz`, where a filter's ripple is largest. */
static void assert_gain(struct sweep *sweep, double edge_hz, double far_hz, double gain)
{
	double limit = gain == 0 ? STOP_GAIN : FLAT_ERROR;
	int steps = edge_hz == far_hz ? 0 : STEPS;
	double worst = 0;

	for (int step = 0; step <= steps; step++) {
		double frequency_hz = edge_hz + (far_hz - edge_hz) * pow((double)step / STEPS, 4);
		double error = error_at(sweep, frequency_hz, gain);

		ck_assert_msg(error < limit, "%g Hz is off by %g", frequency_hz, error);
		worst = fmax(worst, error);
	}
	printf("gain %g from %g to %g Hz at %g Hz: error %.1f dB\n", gain, edge_hz, far_hz,
	       sweep->rate_hz, 20 * log10(worst));
	fflush(stdout);
}

static void assert_lowpass(struct sweep *sweep, double max_hz, double top_hz)
{
	double stop_hz = 2.578125 * max_hz / 2;

	assert_gain(sweep, max_hz, 0, 1);
	assert_gain(sweep, (max_hz + stop_hz) / 2, (max_hz + stop_hz) / 2, 0.5);
	assert_gain(sweep, stop_hz, top_hz, 0);
}

START_TEST(wideband_is_flat_and_free_of_aliases_at_every_rate)
{
	struct channel_settings settings = channel_defaults;
	int beyond = _i - (int)ARRAY_SIZE(rates_hz);
	/* Just above the base rate the filter is shortest, and a tone meets its mirror image. */
	double rate_hz = beyond < 0 ? rates_hz[_i] : 25800 + 10 * beyond * beyond;
	struct sweep sweep;

	settings.max_frequency_hz = 10000;
	sweep_init(&sweep, &settings, rate_hz, SIGNAL_RAW);
	if (rate_hz >= BASE_RATE_HZ)
		assert_lowpass(&sweep, 10000, rate_hz / 2);
	else
		assert_gain(&sweep, fmin(0.45 * rate_hz, 10000), 0, 1);
	signals_destroy(&sweep.signals);
}

START_TEST(raw_is_low_passed_as_stated)
{
	struct channel_settings settings = channel_defaults;
	struct sweep sweep;

	settings.max_frequency_hz = maxima_hz[_i];
	sweep_init(&sweep, &settings, 50000, SIGNAL_RAW);
	assert_lowpass(&sweep, maxima_hz[_i], 25000);
	sweep.kind = SIGNAL_ISO;
	assert_lowpass(&sweep, 2000, 25000);
	signals_destroy(&sweep.signals);
}

START_TEST(envelope_is_low_passed_as_stated)
{
	struct channel_settings settings = channel_defaults;
	struct sweep sweep;

	settings.envelope_max_frequency_hz = maxima_hz[_i];
	sweep_init(&sweep, &settings, 50000, SIGNAL_ENVELOPE);
	assert_lowpass(&sweep, maxima_hz[_i], 4000);
	signals_destroy(&sweep.signals);
}

START_TEST(high_frequency_is_high_passed_as_stated)
{
	struct channel_settings settings = channel_defaults;
	double corner_hz = highpasses_hz[_i];
	struct sweep sweep;

	settings.highpass_hz = corner_hz;
	sweep_init(&sweep, &settings, 50000, SIGNAL_HIGH_FREQUENCY);
	assert_gain(&sweep, 0.75 * corner_hz, 0, 0);
	assert_gain(&sweep, corner_hz, corner_hz, 0.5);
	assert_gain(&sweep, 1.25 * corner_hz, 10000, 1);
	signals_destroy(&sweep.signals);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("filters");
	TCase *tests = tcase_create("filters");

	tcase_add_loop_test(tests, wideband_is_flat_and_free_of_aliases_at_every_rate, 0,
			    ARRAY_SIZE(rates_hz) + 40);
	tcase_add_loop_test(tests, raw_is_low_passed_as_stated, 0, ARRAY_SIZE(maxima_hz));
	tcase_add_loop_test(tests, envelope_is_low_passed_as_stated, 1, ARRAY_SIZE(maxima_hz));
	tcase_add_loop_test(tests, high_frequency_is_high_passed_as_stated, 0,
			    ARRAY_SIZE(highpasses_hz));
	suite_add_tcase(suite, tests);
	return suite;
}
