/* The fifteen values and the buffers, for signals whose values mathematics gives. */
#include <errno.h>

#include "probe.h"

#define TOLERANCE 0.002
#define MM_PER_S2_PER_G 9806.65

static const double rates_hz[] = { 12000, 16000, 20480,     24000, 25600, 25781.25, 32000,  44100,
				   48828, 50000, 51234.567, 64000, 96000, 128000,   256000, 1e6 };
static const double slow_rates_hz[] = { 100, 100.1, 400, 1600, 3200.5, 4000 };
static const double maxima_hz[] = { 10000, 5000, 2000, 1000, 500, 200 };
static const double highpasses_hz[] = { 500, 1000, 2000 };

static double velocity(double acceleration_g, double frequency_hz)
{
	return acceleration_g * MM_PER_S2_PER_G / (2 * M_PI * frequency_hz);
}

/* The window holds 27.6 periods of the modulation, so it is not quite the endless 0.75 g. */
static double carrier_rms(double end_s)
{
	double end = ceil(end_s * BASE_RATE_HZ - 1e-6);
	double sum = 0;

	for (int i = 1; i <= WINDOW_LENGTH; i++)
		sum += pow(1 + 0.5 * sine(87, (end - i) / BASE_RATE_HZ), 2) / 2;
	return sqrt(sum / WINDOW_LENGTH);
}

static void assert_check_values(const struct kept_frame *frame)
{
	const struct reading *readings = frame->readings;
	double rms_high_frequency = carrier_rms(frame->time_s);

	assert_within(readings[RMS_RAW].value, 0.7071, TOLERANCE);
	assert_within(readings[PEAK_RAW].value, 1, TOLERANCE);
	assert_within(readings[CREST_FACTOR_RAW].value, 1.414, TOLERANCE);
	ck_assert_double_eq_tol(readings[SKEWNESS_RAW].value, 0, TOLERANCE);
	assert_within(readings[KURTOSIS_RAW].value, -1.5, TOLERANCE);
	assert_within(readings[RMS_ACC_RAW].value, 0.7071, TOLERANCE);
	assert_within(readings[RMS_VEL_RAW].value, 11.037, TOLERANCE);
	assert_within(readings[ISO10816].value, 11.037, TOLERANCE);
	assert_within(readings[RMS_HIGH_FREQUENCY].value, rms_high_frequency, TOLERANCE);
	assert_within(readings[PEAK_HIGH_FREQUENCY].value, 1.5, TOLERANCE);
	assert_within(readings[CREST_FACTOR_HIGH_FREQUENCY].value, 1.5 / rms_high_frequency,
		      TOLERANCE);
	assert_within(readings[RMS_ACC_ENVELOPE].value, 0.3536, TOLERANCE);
	assert_within(readings[RMS_VEL_ENVELOPE].value, velocity(0.3536, 87), TOLERANCE);
}

/* From the first full window on, which the offset's start would reach. */
START_TEST(checks_hold_at_every_rate_with_and_without_110_g)
{
	PROBE(probe, rates_hz[_i / 2]);
	double sum = 0;

	probe->offset_g = _i % 2 ? 110 : 0;
	probe_feed_until(probe, check_signal, 4.55);
	ck_assert_uint_eq(probe->frame_count, 15);
	for (size_t i = 5; i < 15; i++) {
		assert_check_values(&probe->frames[i]);
		sum += probe->frames[i].readings[RMS_HIGH_FREQUENCY].value;
	}
	assert_within(sum / 10, 0.75, TOLERANCE);
}

static double faint_signal(double time_s)
{
	return 0.01 * check_signal(time_s);
}

START_TEST(ten_mg_reads_right_under_110_g)
{
	PROBE(probe, 48000);

	probe->offset_g = 110;
	probe_feed_until(probe, faint_signal, 1.85);
	assert_within(probe_last(probe)->readings[RMS_RAW].value, 0.007071, TOLERANCE);
	assert_within(probe_last(probe)->readings[ISO10816].value, 0.11037, TOLERANCE);
	assert_within(probe_last(probe)->readings[RMS_ACC_ENVELOPE].value, 0.003536, TOLERANCE);
}

static double sine_of_40_hz(double time_s)
{
	return sine(40, time_s);
}

START_TEST(slow_source_reads_what_it_can_carry)
{
	PROBE(probe, slow_rates_hz[_i]);

	probe->offset_g = 1;
	probe_feed_until(probe, sine_of_40_hz, 4);
	assert_within(probe_last(probe)->readings[RMS_ACC_RAW].value, M_SQRT1_2, TOLERANCE);
	assert_within(probe_last(probe)->readings[ISO10816].value, velocity(M_SQRT1_2, 40),
		      TOLERANCE);
}

/* Raw takes in the carrier, with a mean square of 0.75², only from 5000 Hz. */
START_TEST(every_frequency_setting_reads_right)
{
	PROBE(probe, 12000);
	double max_hz = maxima_hz[_i % 6];
	double envelope_max_hz = maxima_hz[2 + _i / 6];
	double rms = max_hz > 4000 ? sqrt(0.5 + 0.5625) : M_SQRT1_2;

	probe->settings.max_frequency_hz = max_hz;
	probe->settings.envelope_max_frequency_hz = envelope_max_hz;
	probe->settings.highpass_hz = highpasses_hz[(_i + _i / 6) % 3];
	probe_feed_until(probe, check_signal,
			 0.5 + 3200 / fmin(fmin(max_hz, envelope_max_hz), 2000));

	const struct reading *readings = probe_last(probe)->readings;

	assert_within(readings[RMS_ACC_RAW].value, rms, TOLERANCE);
	assert_within(readings[RMS_VEL_RAW].value, 11.037, TOLERANCE);
	assert_within(readings[ISO10816].value, 11.037, TOLERANCE);
	assert_within(readings[RMS_ACC_ENVELOPE].value, 0.3536, TOLERANCE);
	assert_within(readings[RMS_HIGH_FREQUENCY].value, carrier_rms(probe_last(probe)->time_s),
		      TOLERANCE);
}

static double lopsided_signal(double time_s)
{
	return cos(2 * M_PI * 300 * time_s) + 0.5 * cos(2 * M_PI * 600 * time_s);
}

/* Of cos x + a cos 2x the moments are (1 + a²) / 2, 3a / 4 and 3 (1 + 4a² + a⁴) / 8. */
START_TEST(skewness_and_kurtosis_follow_the_shape)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, lopsided_signal, 2);
	assert_within(probe_last(probe)->readings[SKEWNESS_RAW].value, 0.375 / pow(0.625, 1.5),
		      TOLERANCE);
	assert_within(probe_last(probe)->readings[KURTOSIS_RAW].value,
		      0.7734375 / pow(0.625, 2) - 3, TOLERANCE);
}

static double sine_below_1_mg(double time_s)
{
	return 1e-4 * sine(100, time_s);
}

START_TEST(shape_is_judged_against_1_mg_at_least)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, sine_below_1_mg, 2);
	assert_within(probe_last(probe)->readings[CREST_FACTOR_RAW].value, 0.1, TOLERANCE);
	assert_within(probe_last(probe)->readings[KURTOSIS_RAW].value, -3, TOLERANCE);
}

START_TEST(kt_compares_with_the_references)
{
	PROBE(probe, 50000);

	probe_feed_until(probe, check_signal, 1.85);
	assert_flags(probe_last(probe)->readings[VDI3832_KT_RAW], VIBMON_UNAVAILABLE);
	channel_set_references(probe->channel, &(struct references){ 0.1, 0.5, 0.3, 0.7 });
	probe_feed_until(probe, check_signal, 2.15);
	assert_within(probe_last(probe)->readings[VDI3832_KT_RAW].value, 0.05 / M_SQRT1_2,
		      TOLERANCE);
	assert_within(probe_last(probe)->readings[VDI3832_KT_HIGH_FREQUENCY].value,
		      0.21 / (1.5 * carrier_rms(2.1)), TOLERANCE);
}

static double slow_and_fast_signal(double time_s)
{
	return 0.01 * sine(6, time_s) + 0.1 * sine(100, time_s) + 5 * sine(1500, time_s);
}

START_TEST(iso_band_ends_at_1000_hz_and_ignores_min_frequency)
{
	PROBE(probe, 12000);

	probe->settings.min_frequency_hz = 150;
	probe->settings.iso_min_frequency_hz = _i ? 2 : 10;
	probe_feed_until(probe, slow_and_fast_signal, 2);
	assert_within(probe_last(probe)->readings[RMS_ACC_RAW].value, 5 * M_SQRT1_2, TOLERANCE);
	/* Dividing each line by its own frequency reads a tone on the ninth line 0.6 % high. */
	assert_within(probe_last(probe)->readings[ISO10816].value,
		      hypot(velocity(0.1, 100), _i ? velocity(0.01, 6) : 0) * M_SQRT1_2,
		      _i ? 0.007 : TOLERANCE);
}

#define LINE_HZ (5156.25 / WINDOW_LENGTH)

static double signal_on_lines(double time_s)
{
	return 2 * sine(160 * LINE_HZ, time_s) +
	       (1 + 0.5 * sine(50 * LINE_HZ, time_s)) * sine(4000, time_s);
}

/* The waveform's last sample is the last before the instant, so no filter has delayed it. */
START_TEST(buffers_hold_the_frames_waveforms_and_peak_amplitudes)
{
	PROBE(probe, 12000);
	const struct vibmon_buffer *buffers = probe->buffers;
	size_t length = _i ? LONG_WAVEFORM_LENGTH : WINDOW_LENGTH;

	probe->settings.waveform_length = (int)length;
	probe->offset_g = 110;
	probe_feed_until(probe, signal_on_lines, 13.25);
	ck_assert_uint_eq(buffers[VIBMON_WAVEFORM_RAW].count, length);
	ck_assert_uint_eq(buffers[VIBMON_WAVEFORM_ENVELOPE].count, length);
	assert_within(buffers[VIBMON_WAVEFORM_RAW].step, 1 / 5156.25, 1e-12);
	for (size_t i = 0; i < length; i += 7) {
		double time_s = (ceil(13.2 * 5156.25) - (double)(length - i)) / 5156.25;

		ck_assert_double_eq_tol(buffers[VIBMON_WAVEFORM_RAW].values[i],
					2 * sine(160 * LINE_HZ, time_s), 1e-3);
		ck_assert_double_eq_tol(buffers[VIBMON_WAVEFORM_ENVELOPE].values[i],
					0.5 * sine(50 * LINE_HZ, time_s), 1e-3);
	}
	ck_assert_uint_eq(buffers[VIBMON_SPECTRUM_ACC_RAW].count, SPECTRUM_LINES);
	assert_within(buffers[VIBMON_SPECTRUM_ACC_RAW].step, LINE_HZ, 1e-12);
	assert_within(buffers[VIBMON_SPECTRUM_ACC_RAW].values[160], 2, TOLERANCE);
	assert_within(buffers[VIBMON_SPECTRUM_VEL_RAW].values[160], velocity(2, 160 * LINE_HZ),
		      TOLERANCE);
	assert_within(buffers[VIBMON_SPECTRUM_ACC_ENVELOPE].values[50], 0.5, TOLERANCE);
	assert_within(buffers[VIBMON_SPECTRUM_VEL_ENVELOPE].values[50], velocity(0.5, 50 * LINE_HZ),
		      TOLERANCE);
}

START_TEST(settings_outside_their_limits_are_refused)
{
	PROBE(probe, 50000);
	const struct {
		double *setting;
		double value;
	} cases[] = {
		{ &probe->input.rate_hz, 94.9 },
		{ &probe->input.rate_hz, 1000001 },
		{ &probe->input.rate_hz, NAN },
		{ &probe->input.settle_s, -1 },
		{ &probe->settings.cycle_s, 0.019 },
		{ &probe->settings.cycle_s, 0.31 },
		{ &probe->settings.max_frequency_hz, 3000 },
		{ &probe->settings.envelope_max_frequency_hz, 5000 },
		{ &probe->settings.highpass_hz, 0 },
		{ &probe->settings.min_frequency_hz, 2001 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		double good = *cases[i].setting;

		*cases[i].setting = cases[i].value;
		ck_assert_int_eq(
			channel_new(&probe->settings, &probe->input, NULL, NULL, &probe->channel),
			-ERANGE);
		*cases[i].setting = good;
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("values");
	TCase *tests = tcase_create("values");

	tcase_add_loop_test(tests, checks_hold_at_every_rate_with_and_without_110_g, 0,
			    2 * ARRAY_SIZE(rates_hz));
	tcase_add_test(tests, ten_mg_reads_right_under_110_g);
	tcase_add_loop_test(tests, slow_source_reads_what_it_can_carry, 0,
			    ARRAY_SIZE(slow_rates_hz));
	tcase_add_loop_test(tests, every_frequency_setting_reads_right, 0, 6 * 4);
	tcase_add_test(tests, skewness_and_kurtosis_follow_the_shape);
	tcase_add_test(tests, shape_is_judged_against_1_mg_at_least);
	tcase_add_test(tests, kt_compares_with_the_references);
	tcase_add_loop_test(tests, iso_band_ends_at_1000_hz_and_ignores_min_frequency, 0, 2);
	tcase_add_loop_test(tests, buffers_hold_the_frames_waveforms_and_peak_amplitudes, 0, 2);
	tcase_add_test(tests, settings_outside_their_limits_are_refused);
	suite_add_tcase(suite, tests);
	return suite;
}
