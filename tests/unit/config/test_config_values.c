/* Where each key's value lands, what it is without one, and what counts as a change. */
#include "parse.h"
#include "unit/suite.h"

#define CHANNEL(keys) ONE_SOURCE "channels = ({ name = \"c\"; source = \"s\"; " keys " });"

START_TEST(a_channel_has_the_documented_defaults)
{
	struct config *config = parse_clean(CHANNEL(""));
	const struct channel_config *channel = &config->channels[0];

	ck_assert_ptr_eq(channel->source, &config->sources[0]);
	ck_assert_ptr_null(channel->input);
	ck_assert_ptr_null(channel->speed);
	ck_assert_str_eq(channel->label, "");
	ck_assert_double_eq(channel->sensitivity_mv_per_g, 100);
	ck_assert_double_nan(channel->settle_s);
	ck_assert_double_nan(channel->references.rms_raw_g);
	ck_assert_double_eq(config->save_interval_s, 60);
	ck_assert(!config->realtime_priority && !config->cpu_count && !config->lock_memory);

	/* Recordings are analysed with these, and must read the same as a live channel. */
	ck_assert_mem_eq(&channel->analysis, &channel_defaults, sizeof(channel_defaults));
	config_unref(config);
}

START_TEST(every_key_of_a_channel_reaches_its_member)
{
	struct config *config = parse_clean(CHANNEL(
		"label = \"Lüfter\"; input = 2; sensitivity = 10.2; settle = 5; cycle = 0.1;\n"
		"max_frequency = 5000; min_frequency = 3; highpass = 2000;\n"
		"envelope_max_frequency = 500; envelope_min_frequency = 4;\n"
		"iso_min_frequency = 2; waveform_length = 65535;\n"
		"reference_rms_raw = 1; reference_peak_raw = 2;\n"
		"reference_rms_high_frequency = 3; reference_peak_high_frequency = 4;"));
	const struct channel_config *channel = &config->channels[0];
	const struct references references = { 1, 2, 3, 4 };

	ck_assert_str_eq(channel->label, "Lüfter");
	ck_assert_str_eq(channel->input, "2");
	ck_assert_double_eq(channel->sensitivity_mv_per_g, 10.2);
	ck_assert_double_eq(channel->settle_s, 5);
	ck_assert_double_eq(channel->analysis.cycle_s, 0.1);
	ck_assert_double_eq(channel->analysis.max_frequency_hz, 5000);
	ck_assert_double_eq(channel->analysis.min_frequency_hz, 3);
	ck_assert_double_eq(channel->analysis.highpass_hz, 2000);
	ck_assert_double_eq(channel->analysis.envelope_max_frequency_hz, 500);
	ck_assert_double_eq(channel->analysis.envelope_min_frequency_hz, 4);
	ck_assert_double_eq(channel->analysis.iso_min_frequency_hz, 2);
	ck_assert_int_eq(channel->analysis.waveform_length, 65535);
	ck_assert_mem_eq(&channel->references, &references, sizeof(references));
	config_unref(config);
}

START_TEST(the_top_level_sets_the_cycle_and_the_scheduling)
{
	struct config *config =
		parse_clean("cycle = 0.05; save_interval = 600; lock_memory = true;\n"
			    "realtime_priority = 40; cpu_affinity = [2, 3];\n" CHANNEL(""));

	ck_assert_double_eq(config->channels[0].analysis.cycle_s, 0.05);
	ck_assert_double_eq(config->save_interval_s, 600);
	ck_assert_int_eq(config->realtime_priority, 40);
	ck_assert_uint_eq(config->cpu_count, 2);
	ck_assert_double_eq(config->cpus[1], 3);
	ck_assert(config->lock_memory);
	config_unref(config);
}

START_TEST(bands_of_each_kind)
{
	struct config *config = parse_clean("speeds = ({ name = \"m\"; });" CHANNEL(
		"speed = \"m\"; bands = (\n"
		"{ name = \"a\"; signal = \"vel_raw\"; from = 10; to = 100; },\n"
		"{ name = \"b\"; order = 3.585; tolerance = 1.5; harmonics = true; },\n"
		"{ name = \"c\"; signal = \"acc_envelope\"; noise_quadrant = 4; },\n"
		"{ name = \"d\"; order = 1; }, { name = \"e\"; from = 500; });"));
	const struct band *bands = config->channels[0].analysis.bands;

	ck_assert_ptr_eq(config->channels[0].speed, &config->speeds[0]);
	ck_assert(bands[0].signal == BAND_VEL_RAW && isnan(bands[0].order));
	ck_assert(bands[0].from_hz == 10 && bands[0].to_hz == 100 && !bands[0].harmonics);
	ck_assert(bands[1].order == 3.585 && bands[1].tolerance_hz == 1.5 && bands[1].harmonics);
	ck_assert(bands[2].signal == BAND_ACC_ENVELOPE && bands[2].noise_quadrant == 4);
	ck_assert_double_eq_tol(bands[3].tolerance_hz, 2 * 5156.25 / 8192, 1e-12);
	ck_assert_double_eq(bands[4].to_hz, 2000);
	config_unref(config);
}

START_TEST(speeds_of_each_origin)
{
	struct config *config = parse_clean(
		ONE_SOURCE
		"speeds = (\n"
		"{ name = \"fan\"; follows = \"motor\"; ratio = 0.5; },\n"
		"{ name = \"motor\"; rpm = 1480; timeout = 2; },\n"
		"{ name = \"plain\"; source = \"s\"; },\n"
		"{ name = \"wheel\"; source = \"s\"; input = \"voltage1\"; level = -8000;\n"
		"  hysteresis = 500; pulses_per_revolution = 60; min_rpm = 1; });");
	const struct speed_config *speeds = config->speeds;

	ck_assert(speeds[0].follows == &speeds[1] && speeds[0].ratio == 0.5);
	ck_assert(speeds[1].rpm == 1480 && speeds[1].timeout_s == 2 && !speeds[1].follows);
	ck_assert(speeds[2].source == &config->sources[0] && isnan(speeds[2].rpm));
	ck_assert(speeds[2].pulses_per_revolution == 1 && speeds[2].min_rpm == 30);
	ck_assert_str_eq(speeds[3].input, "voltage1");
	ck_assert(speeds[3].level == -8000 && speeds[3].hysteresis == 500);
	ck_assert(speeds[3].pulses_per_revolution == 60 && speeds[3].min_rpm == 1);
	config_unref(config);
}

START_TEST(a_source_gets_the_keys_of_its_type)
{
	struct config *config = parse_clean(
		"sources = (\n"
		"{ name = \"a\"; type = \"probe\"; path = \"in/pump.wav\"; mode = \"continuous\";\n"
		"  serial = 5000000000; tags = [\"x\", \"y\"]; loop = true; },\n"
		"{ name = \"b\"; type = \"probe\"; path = \"/dev/x\"; count = 100.0; });");
	const struct probe_settings *a = config->sources[0].settings;
	const struct probe_settings *b = config->sources[1].settings;

	ck_assert_str_eq(a->path, "/etc/in/pump.wav");
	ck_assert_str_eq(a->serial, "5000000000");
	ck_assert(a->mode == 1 && a->loop && a->count == 7 && a->tag_count == 2);
	ck_assert_str_eq(a->tags[1], "y");
	ck_assert_str_eq(b->path, "/dev/x");
	ck_assert_int_eq(b->count, 100);
	config_unref(config);
}

START_TEST(a_histogram_may_be_of_a_value_a_band_or_a_device)
{
	struct config *config = parse_clean(CHANNEL(
		"bands = ({ name = \"b\"; });") "histograms = (\n"
						"{ point = \"c.iso10816\"; edges = [1, 2.8]; },\n"
						"{ point = \"c.b\"; delay = 0; }, { point = "
						"\"s.temperature\"; });");
	const struct histogram_config *histograms = config->histograms;

	ck_assert_uint_eq(config->histogram_count, 3);
	ck_assert_uint_eq(histograms[0].edge_count, 2);
	ck_assert(histograms[0].edges[1] == 2.8 && histograms[0].delay_s == 3);
	ck_assert(histograms[1].edge_count == 0 && histograms[1].delay_s == 0);
	config_unref(config);
}

#define SOURCE(keys) "sources = ({ name = \"s\"; type = \"probe\"; " keys " });"
#define SPEED(keys) ONE_SOURCE "speeds = ({ name = \"m\"; " keys " });"

static const struct {
	const char *before;
	const char *after;
	bool is_same;
} reloads[] = {
	{ CHANNEL(""), CHANNEL("label = \"new\"; highpass = 1000.0;"), true },
	{ CHANNEL(""), CHANNEL("highpass = 500;"), false },
	{ CHANNEL(""), "cycle = 0.1;" CHANNEL(""), false },
	{ CHANNEL(""), CHANNEL("input = 2;"), false },
	{ CHANNEL(""), CHANNEL("bands = ({ name = \"b\"; });"), false },
	{ CHANNEL("bands = ({ name = \"b\"; to = 50; });"),
	  CHANNEL("bands = ({ name = \"b\"; to = 51; });"), false },
	{ SOURCE("tags = [\"a\"];"), SOURCE("tags = (\"a\"); label = \"new\";"), true },
	{ SOURCE("tags = [\"a\"];"), SOURCE("tags = [\"b\"];"), false },
	{ SPEED(""), SPEED("label = \"new\";"), true },
	{ SPEED(""), SPEED("rpm = 0;"), false },
};

START_TEST(a_reload_sees_every_change_but_a_label)
{
	struct config *a = parse_clean(reloads[_i].before);
	struct config *b = parse_clean(reloads[_i].after);
	bool is_same = source_config_equal(a->sources, b->sources) &&
		       (!a->speeds || speed_config_equal(a->speeds, b->speeds)) &&
		       (!a->channels || channel_config_equal(a->channels, b->channels));

	ck_assert_int_eq(is_same, reloads[_i].is_same);
	config_unref(a);
	config_unref(b);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("config values");
	TCase *tests = tcase_create("values");

	tcase_add_test(tests, a_channel_has_the_documented_defaults);
	tcase_add_test(tests, every_key_of_a_channel_reaches_its_member);
	tcase_add_test(tests, the_top_level_sets_the_cycle_and_the_scheduling);
	tcase_add_test(tests, bands_of_each_kind);
	tcase_add_test(tests, speeds_of_each_origin);
	tcase_add_test(tests, a_source_gets_the_keys_of_its_type);
	tcase_add_test(tests, a_histogram_may_be_of_a_value_a_band_or_a_device);
	tcase_add_loop_test(tests, a_reload_sees_every_change_but_a_label, 0, ARRAY_SIZE(reloads));
	suite_add_tcase(suite, tests);
	return suite;
}
