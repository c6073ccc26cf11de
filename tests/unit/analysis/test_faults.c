/* The bands that a channel sets up from its machine. */
#include <string.h>

#include "probe.h"

#define SHAFT_HZ 25.0

static const struct machine whole_machine = { { 3.2, 4.8, 2.2, 0.44 }, 31, 0.55, 50 };

static struct reading named(const struct probe *probe, const char *name)
{
	for (size_t i = 0; i < channel_point_count(&probe->settings); i++)
		if (strcmp(channel_point(&probe->settings, i).name, name) == 0)
			return probe_last(probe)->readings[i];
	ck_abort_msg("there is no point %s", name);
	return reading_make(NAN, 0);
}

static const struct tone {
	const char *point;
	double order;
	bool is_modulation;
} tones[] = {
	{ "fault_imbalance", 1 },        { "fault_misalignment", 2 },
	{ "fault_gear_mesh", 31 },       { "fault_gear_mesh", 32 },
	{ "fault_belt", 3 * 0.55 },      { "fault_mains", 100 / SHAFT_HZ },
	{ "fault_looseness", 1, true },  { "fault_outer", 3 * 3.2 * 0.99, true },
	{ "fault_inner", 4.8, true },    { "fault_inner", 2 * 4.8 - 1, true },
	{ "fault_ball", 2 * 2.2, true }, { "fault_cage", 2 * 0.44, true },
};

static const struct tone *tone;

static double one_tone(double time_s)
{
	double wave = 0.5 * sine(tone->order * SHAFT_HZ, time_s);

	return tone->is_modulation ? (1 + wave) * sine(4000, time_s) : wave;
}

START_TEST(band_reads_the_rms_of_its_line)
{
	PROBE(probe, 25600);
	double rms = 0.5 / M_SQRT2;

	tone = &tones[_i];
	if (!tone->is_modulation && !strstr(tone->point, "gear"))
		rms *= 9806.65 / (2 * M_PI * tone->order * SHAFT_HZ);
	probe->settings.machine = whole_machine;
	channel_set_speed(probe_channel(probe), SHAFT_HZ);
	probe_feed_until(probe, one_tone, 2);
	assert_flags(named(probe, tone->point), 0);
	assert_within(named(probe, tone->point).value, rms, 0.002);
	if (tone != &tones[0])
		ck_assert_double_lt(named(probe, "fault_imbalance").value, 0.05);
	if (strcmp(tone->point, "fault_outer") != 0)
		ck_assert_double_lt(named(probe, "fault_outer").value, 0.001);
}

static double shaft_hz;

static double slow_motor(double time_s)
{
	return 0.1 * sine(shaft_hz, time_s) + 0.5 * sine(4 * shaft_hz, time_s) +
	       (1 + 0.5 * sine(3 * 3.2 * 0.99 * shaft_hz, time_s)) * sine(4000, time_s);
}

START_TEST(bands_keep_their_lines_when_the_stated_speed_is_off)
{
	PROBE(probe, 25600);

	shaft_hz = SHAFT_HZ * (_i ? 1.028 : 0.972);
	probe->settings.machine = whole_machine;
	channel_set_speed(probe_channel(probe), SHAFT_HZ);
	probe_feed_until(probe, slow_motor, 3.5);
	assert_within(named(probe, "fault_outer").value, 0.5 / M_SQRT2, 0.002);
	assert_within(named(probe, "fault_misalignment").value,
		      0.5 / M_SQRT2 * 9806.65 / (2 * M_PI * 4 * shaft_hz), 0.002);
}

START_TEST(line_that_the_lowest_frequency_cuts_is_flagged)
{
	PROBE(probe, 25600);

	shaft_hz = 10.1;
	probe->settings.machine = whole_machine;
	channel_set_speed(probe_channel(probe), shaft_hz);
	probe_feed_until(probe, slow_motor, 2);
	assert_flags(named(probe, "fault_imbalance"), VIBMON_BAND_LIMITED);
}

START_TEST(points_are_those_of_the_parts_that_are_known)
{
	struct channel_settings settings = channel_defaults;

	ck_assert_uint_eq(channel_point_count(&settings), CHARACTERISTIC_COUNT);
	settings.machine.gear_teeth = 20;
	ck_assert_uint_eq(channel_point_count(&settings), CHARACTERISTIC_COUNT + 4);
	ck_assert_str_eq(channel_point(&settings, CHARACTERISTIC_COUNT + 3).name,
			 "fault_gear_mesh");
	settings.machine = whole_machine;
	ck_assert_uint_eq(channel_point_count(&settings), CHARACTERISTIC_COUNT + MAX_FAULT_POINTS);
}

START_TEST(line_outside_the_spectrum_is_flagged)
{
	PROBE(probe, 25600);

	probe->settings.machine = whole_machine;
	probe->settings.machine.gear_teeth = 200;
	channel_set_speed(probe_channel(probe), 15);
	probe_feed_until(probe, check_signal, 2);
	assert_flags(named(probe, "fault_gear_mesh"), VIBMON_UNAVAILABLE);
	assert_flags(named(probe, "fault_cage"), VIBMON_BAND_LIMITED);
	assert_flags(named(probe, "score_cage"), VIBMON_FILLING);
}

START_TEST(without_a_speed_only_the_mains_have_a_value)
{
	PROBE(probe, 25600);

	probe->settings.machine = whole_machine;
	probe_feed_until(probe, check_signal, 2);
	assert_flags(named(probe, "fault_imbalance"), VIBMON_UNAVAILABLE);
	assert_flags(named(probe, "score_outer"), VIBMON_UNAVAILABLE);
	assert_within(named(probe, "fault_mains").value, 11.037, 0.002);
}

START_TEST(lost_samples_end_the_scores_for_a_while)
{
	PROBE(probe, 25600);

	probe->settings.machine = whole_machine;
	channel_set_speed(probe_channel(probe), SHAFT_HZ);
	probe_feed_until(probe, check_signal, 3.5);
	assert_flags(named(probe, "score_outer"), 0);
	if (_i)
		probe_skip(probe, 10);
	else
		probe_feed_one(probe, NAN);
	probe_feed_until(probe, check_signal, 5.5);
	assert_flags(named(probe, "score_outer"), VIBMON_GAP);
	probe_feed_until(probe, check_signal, 7);
	assert_flags(named(probe, "score_outer"), 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("fault bands");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, band_reads_the_rms_of_its_line, 0, ARRAY_SIZE(tones));
	tcase_add_loop_test(tests, bands_keep_their_lines_when_the_stated_speed_is_off, 0, 2);
	tcase_add_test(tests, line_that_the_lowest_frequency_cuts_is_flagged);
	tcase_add_test(tests, points_are_those_of_the_parts_that_are_known);
	tcase_add_test(tests, line_outside_the_spectrum_is_flagged);
	tcase_add_test(tests, without_a_speed_only_the_mains_have_a_value);
	tcase_add_loop_test(tests, lost_samples_end_the_scores_for_a_while, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
