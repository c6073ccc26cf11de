/* One mistake gives one message, with its line, its key and what is allowed. */
#include <errno.h>
#include <stdio.h>

#include "parse.h"
#include "unit/suite.h"

/* In each of these the keys stand on line 2. */
#define CHANNEL(keys) ONE_SOURCE "channels = ({ name = \"c\"; source = \"s\"; " keys " });"
#define BAND(keys) CHANNEL("bands = ({ name = \"b\"; " keys " });")
#define SPEED(keys) ONE_SOURCE "speeds = ({ name = \"m\"; " keys " });"
#define HISTOGRAM(keys) CHANNEL("") "histograms = ({ " keys " });"
#define EDGES(list) HISTOGRAM("point = \"c.rms_raw\"; edges = " list)
#define SOURCE(keys)                                                                               \
	"sources = (\n"                                                                            \
	"{ name = \"s\"; type = \"probe\"; " keys " });"

struct mistake {
	const char *text;
	const char *message;
};

static const struct mistake errors[] = {
	{ CHANNEL("highpass = 800;"), "highpass: 800 is not one of 500, 1000, 2000 Hz" },
	{ CHANNEL("cycle = 1;"), "cycle: 1 is not a number from 0.02 to 0.3 s" },
	{ CHANNEL("sensitivity = 0;"), "sensitivity: 0 is not a number from 0.001" },
	{ CHANNEL("hihgpass = 500;"), "hihgpass: unknown key; did you mean \"highpass\"?" },
	{ CHANNEL("max_freq = 500;"), "max_freq: unknown key; did you mean \"max_frequency\"?" },
	{ CHANNEL("zzz = 1;"), "zzz: unknown key; known: name, label, source" },
	{ CHANNEL("settle = 1; settle = 2;"), "settle: is already set on line 2" },
	{ CHANNEL("settle = 1,5;"),
	  "settle: 1,5 is not a number from 0 to 3600 s; write a decimal" },
	{ CHANNEL("settle = 30 s;"),
	  "settle: 30 s is not a number from 0 to 3600 s; write digits" },
	{ CHANNEL("settle = \"3\";"),
	  "settle: \"3\" is not a number from 0 to 3600 s; write it without" },
	{ CHANNEL("settle = 1e999;"), "settle: a number this large is not" },
	{ CHANNEL("settle = nan;"), "settle: nan is not a number" },
	/* 2^32 + 1000, which 32 bits would take for 1000. */
	{ CHANNEL("highpass = 4294968296;"), "highpass: 4294968296 is not one of" },
	{ CHANNEL("highpass = 0x1000003e8;"), "highpass: 4294968296 is not one of" },
	{ CHANNEL("input = 0;"), "input: \"0\" is not an input's name or its number from 1" },
	{ CHANNEL("input = 1.5;"), "input: \"1.5\" is not an input's name" },
	{ CHANNEL("min_frequency = 2000;"), "min_frequency: 2000 Hz is not below max_frequency" },
	{ CHANNEL("speed = \"m\";"), "speed: no speed is named \"m\"; there are none" },
	{ CHANNEL("label = \"L\374fter\";"), "label: \"L?fter\" is not UTF-8" },
	{ CHANNEL("label = “x”;"), "label: “x” is not text; write it in straight double quotes" },
	{ CHANNEL("speed = \"\033[2J\\n\";"), "speed: \"?[2J?\" is not a name" },
	{ CHANNEL("speed = \"a.b\";"), "speed: \"a.b\" is not a name; a name is up to 31 ASCII" },
	{ CHANNEL("bands = { name = \"b\"; };"), "bands: a group is not a list of groups" },
	{ CHANNEL("}, { name = \"c\"; source = \"s\";"),
	  "name: \"c\" is already the name of the channel" },
	{ CHANNEL("}, { name = \"s\"; source = \"s\";"), "name: \"s\" is the source on line 1" },
	{ CHANNEL("}, { name = \"d\";"), "source: is missing" },
	{ CHANNEL("}, { name = \"d\"; source = \"S\";"),
	  "source: no source is named \"S\"; did you mean \"s\"?" },

	{ CHANNEL("bearing_orders = [3, 5, 2];"), "bearing_orders: needs four numbers" },
	{ CHANNEL("bearing_orders = [5, 3, 2, 0.4];"),
	  "bearing_orders: the inner race's order is never below" },
	{ CHANNEL("bearing_orders = [107, 162, 71, 12];"),
	  "bearing_orders: each order is a multiple" },
	{ CHANNEL("bearing_orders = [3, 5, 0.4, 2];"), "bearing_orders: a cage turns slower" },
	{ CHANNEL("bearing_orders = [3, 5, 2, 0.4]; bearing_elements = 8;"),
	  "bearing_elements: does not go with bearing_orders" },
	{ CHANNEL("bearing_elements = 9; bearing_pitch_diameter = 39;"),
	  "bearing_elements: needs bearing_element_diameter too" },
	{ CHANNEL("bearing_elements = 18; bearing_element_diameter = 8; bearing_pitch_diameter = "
		  "39;"),
	  "bearing_element_diameter: 18 elements of 8 mm do not fit" },
	{ CHANNEL("belt_length = 900;"), "belt_length: needs belt_pulley_diameter too" },
	{ CHANNEL("belt_length = 1.2; belt_pulley_diameter = 90;"),
	  "belt_length: 1.2 mm does not go round" },
	{ CHANNEL("mains_frequency = 55;"), "mains_frequency: 55 is not one of 50, 60 Hz" },
	{ CHANNEL("mains_frequency = 50; bands = ({ name = \"fault_mains\"; });"),
	  "name: \"fault_mains\" is a value of this channel's diagnosis" },

	{ CHANNEL("bands = ({ name = \"rms_raw\"; });"),
	  "name: \"rms_raw\" is a value that every channel" },
	{ BAND("}, { name = \"b\";"), "name: \"b\" is already the name of the band" },
	{ BAND("signal = \"acc\";"), "signal: \"acc\" is not one of \"acc_raw\", \"vel_raw\"" },
	{ BAND("from = 50; to = 20;"), "from: 50 Hz is not below the band's end, 20 Hz" },
	{ BAND("order = 1; to = 20;"), "to: does not go with order" },
	{ BAND("noise_quadrant = 1; order = 1;"), "order: does not go with noise_quadrant" },
	{ BAND("noise_quadrant = 2.9;"), "noise_quadrant: 2.9 is not a whole number from 1 to 4" },
	{ BAND("tolerance = 1;"), "tolerance: belongs to a band that follows a speed" },
	{ BAND("harmonics = true;"), "harmonics: needs both from and to, or order" },

	{ SPEED("follows = \"m\";"), "follows: \"m\" leads back to \"m\"" },
	{ SPEED("follows = \"n\"; }, { name = \"n\"; follows = \"m\";"),
	  "follows: \"n\" leads back to \"m\"" },
	{ SPEED("ratio = 2;"), "ratio: belongs to a speed that follows another" },
	{ SPEED("level = 2;"), "level: belongs to a tachometer" },
	{ SPEED("source = \"s\"; rpm = 5;"), "rpm: belongs to a speed that clients set" },
	{ SPEED("source = \"s\"; min_rpm = 0;"), "min_rpm: 0 is not a number from 0.01" },
	{ SPEED("rpm = -1;"), "rpm: -1 is not a number from 0 to 1000000 rpm" },

	{ HISTOGRAM("point = \"c.rms\";"), "point: there is no point \"c.rms\"; did you mean" },
	{ HISTOGRAM("point = \"x.rms_raw\";"),
	  "point: no channel, device or meter is named \"x\"" },
	{ HISTOGRAM("point = \"rms_raw\";"), "point: \"rms_raw\" is not a point's full name" },
	{ EDGES("[1]; }, { point = \"c.rms_raw\";"),
	  "point: \"c.rms_raw\" already has a histogram" },
	{ EDGES("[2, 1];"), "edges: 1 follows 2; edges must rise" },
	{ EDGES("[1, 1.00000001];"), "edges: 1.00000001 follows 1; edges must rise within" },
	{ EDGES("[];"), "edges: the list is empty" },
	{ EDGES("[1.4; 2.8];"), "edges: expected a comma or the ] of the list from line 2" },

	{ SOURCE("}, { name = \"t\"; type = \"prob\";"), "type: \"prob\" is not a type of source" },
	{ SOURCE("lop = true;"), "lop: unknown key; did you mean \"loop\"?" },
	{ SOURCE("loop = 1;"), "loop: 1 is not true or false" },
	{ SOURCE("loop = true;"), "loop: needs a path" },
	{ SOURCE("count = 5000000000;"), "count: 5000000000 is not a whole number" },

	{ ONE_SOURCE "realtime_priority = 100;", "realtime_priority: 100 is not a whole number" },
	{ ONE_SOURCE "cpu_affinity = [0.5];", "cpu_affinity: 0.5 is not a CPU's whole number" },
	{ ONE_SOURCE "@include \"/tmp\"", "@include: is not supported" },
	{ ONE_SOURCE "speeds = (\n\n", "speeds: the list that begins here is never closed; add )" },
	{ ONE_SOURCE "/* a\n\n", "the comment that begins here is never closed" },
	{ ONE_SOURCE "cycle 0.1;", "cycle: expected =, but found 0.1" },
	{ CHANNEL("label = \"open;"), "label: the text does not end on its line" },
};

static const struct mistake warnings[] = {
	{ BAND("order = 1;"), "order: the band has no value until its channel names a speed" },
	{ BAND("from = 100; to = 3000;"), "to: the band is cut at max_frequency, 2000 Hz" },
	{ BAND("from = 2500; to = 3000;"), "from: the band lies above max_frequency" },
	{ CHANNEL("reference_rms_raw = 1;"), "reference_rms_raw: K(t) has no value without" },
};

static void assert_said_of_line_2(const char *message)
{
	char whole[256];

	snprintf(whole, sizeof(whole), "/etc/v.conf:2: %s", message);
	assert_said(whole);
}

START_TEST(a_mistake_gives_one_error)
{
	ck_assert_ptr_null(parse(errors[_i].text));
	assert_said_of_line_2(errors[_i].message);
	ck_assert_msg(said.errors == 1, "said %.1000s", said.text);
}

START_TEST(a_doubtful_setting_gives_one_warning)
{
	struct config *config = parse(warnings[_i].text);

	ck_assert_ptr_nonnull(config);
	assert_said_of_line_2(warnings[_i].message);
	ck_assert_int_eq(said.warnings, 1);
	config_unref(config);
}

START_TEST(all_errors_come_at_once_in_the_order_of_the_file)
{
	ck_assert_ptr_null(parse("channels = ({ name = \"c\"; source = \"x\";\n"
				 "  /* two\n"
				 "     lines */ highpass = 1; });\n"
				 "lock_memory = 2;\n"
				 "sources = ({ name = \"s\"; type = \"probe\";\n"
				 "  mode = \"fast\"; });\n"));
	ck_assert_str_eq(said.text,
			 "/etc/v.conf:1: source: no source is named \"x\"; known: s\n"
			 "/etc/v.conf:3: highpass: 1 is not one of 500, 1000, 2000 Hz\n"
			 "/etc/v.conf:4: lock_memory: 2 is not true or false\n"
			 "/etc/v.conf:6: mode: \"fast\" is not one of \"burst\", \"continuous\"\n");
}

START_TEST(a_file_that_cannot_be_read_gives_the_reason)
{
	ck_assert_int_eq(load("/nonexistent/v.conf"), -ENOENT);
	assert_said("/nonexistent/v.conf: cannot read the file: No such file");
	ck_assert_int_eq(load("/"), -EISDIR);
	assert_said("Is a directory");
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("config errors");
	TCase *tests = tcase_create("errors");

	tcase_add_loop_test(tests, a_mistake_gives_one_error, 0, ARRAY_SIZE(errors));
	tcase_add_loop_test(tests, a_doubtful_setting_gives_one_warning, 0, ARRAY_SIZE(warnings));
	tcase_add_test(tests, all_errors_come_at_once_in_the_order_of_the_file);
	tcase_add_test(tests, a_file_that_cannot_be_read_gives_the_reason);
	suite_add_tcase(suite, tests);
	return suite;
}
