/* The ways in which people and editors write the same file. */
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "parse.h"
#include "unit/suite.h"

#define LABEL "Lüfter #1 // 泵 🔧"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static const char sample[] =
	"# A fan\n"
	"sources = ( { name = \"s\"; type = \"probe\"; mode = \"continuous\"; } );\n"
	"channels = (\n"
	"  { name = \"c\"; source = \"s\"; highpass = 500; label = \"" LABEL "\"; }\n"
	");\n"
	"histograms = ( { point = \"c.rms_raw\"; edges = [1.0, 2.5]; } );\n";

static void assert_is_sample(struct config *config)
{
	ck_assert_msg(config && !said.warnings, "said %.1000s", said.text);
	ck_assert_int_eq(((struct probe_settings *)config->sources[0].settings)->mode, 1);
	ck_assert_uint_eq(config->channel_count, 1);
	ck_assert_str_eq(config->channels[0].label, LABEL);
	ck_assert_double_eq(config->channels[0].analysis.highpass_hz, 500);
	ck_assert_uint_eq(config->histograms[0].edge_count, 2);
	ck_assert_double_eq(config->histograms[0].edges[0], 1);
	ck_assert_double_eq(config->histograms[0].edges[1], 2.5);
	config_unref(config);
}

struct edit {
	const char *old;
	const char *new;
};

static char *edited(const char *text, struct edit edit)
{
	char *result = NULL;
	size_t size;
	FILE *out = open_memstream(&result, &size);

	ck_assert_ptr_nonnull(strstr(text, edit.old));
	for (const char *found; (found = strstr(text, edit.old)); text = found + strlen(edit.old))
		fprintf(out, "%.*s%s", (int)(found - text), text, edit.new);
	fputs(text, out);
	fclose(out);
	return result;
}

static const struct edit edits[] = {
	{ "# A fan\n", BYTE_ORDER_MARK },
	{ "A fan", "L\374fter, 5\" @include" },
	{ "# A fan", "/* A\nfan */ // too" },
	{ "\n", "\r\n" },
	{ "\n", "\r" },
	{ "\n", " \t\n\n" },
	{ " = ", "\xc2\xa0=\xc2\xa0" },
	{ " = ", ":" },
	{ ";", "" },
	{ ";", "," },
	{ "}\n", "},\n" },
	{ "2.5]", "2.5,]" },
	{ "[1.0, 2.5]", "[1,2.5]" },
	{ "[1.0, 2.5]", "(1., 25e-1)" },
	{ "]; } );\n", "]; } );" },
	{ "]; } );\n", "]; } ); # the end" },
	{ "probe", "PROBE" },
	{ "continuous", "Continuous" },
	{ "continuous", "contin\" \"uous" },
	{ "500", "500.0" },
	{ "500", "+5E2" },
	{ "500", "0500" },
	{ "500", "0x1F4" },
	{ "500", "500L" },
};

START_TEST(another_spelling_changes_nothing)
{
	CLEANUP(free_pointer) char *text = edited(sample, edits[_i]);

	assert_is_sample(parse(text));
}

static struct config *parse_in(const char *encoding, char *text)
{
	char bytes[4096];
	char *out = bytes;
	size_t room = sizeof(bytes);
	size_t left = strlen(text);
	iconv_t converter = iconv_open(encoding, "UTF-8");

	ck_assert_uint_eq(iconv(converter, &text, &left, &out, &room), 0);
	iconv_close(converter);
	return parse_bytes(bytes, sizeof(bytes) - room);
}

START_TEST(utf16_changes_nothing_with_or_without_its_mark)
{
	const char *encoding = _i ? "UTF-16BE" : "UTF-16LE";
	CLEANUP(free_pointer) char *plain = edited(sample, (struct edit){ "\n", "\r\n" });
	CLEANUP(free_pointer)
	char *marked = edited(plain, (struct edit){ "# A", BYTE_ORDER_MARK "# A" });

	assert_is_sample(parse_in(encoding, plain));
	assert_is_sample(parse_in(encoding, marked));
}

START_TEST(lines_are_counted_alike_in_a_file_from_notepad)
{
	CLEANUP(free_pointer) char *wrong = edited(sample, (struct edit){ "500", "501" });
	CLEANUP(free_pointer) char *text = edited(wrong, (struct edit){ "\n", "\r\n" });

	ck_assert_ptr_null(parse_in("UTF-16", text));
	assert_said("v.conf:4: highpass: 501");
}

START_TEST(a_zero_byte_does_not_hide_the_rest_of_the_file)
{
	static const char text[] = ONE_SOURCE "\0cycle = 0.1;";

	ck_assert_ptr_null(parse_bytes(text, sizeof(text) - 1));
	assert_said("v.conf:2: a zero byte");
}

START_TEST(an_empty_file_is_valid_and_warned_of)
{
	config_unref(parse(""));
	ck_assert_int_eq(said.errors, 0);
	assert_said("sources: there are none, so nothing is measured");
}

/* Whatever libconfig would refuse has to be caught earlier, where the cause can be named. */
START_TEST(a_garbled_file_never_gets_a_bare_syntax_error)
{
	static const char marks[] = "=:;,()[]{}\"\\#/*@.-+eExL019 \n\r\033\377";
	struct random random = { (uint64_t)_i };
	char text[sizeof(sample)];

	for (int round = 0; round < 1000; round++) {
		memcpy(text, sample, sizeof(sample));
		for (int i = 0; i <= _i; i++)
			text[random_below(&random, sizeof(sample) - 1)] =
				marks[random_below(&random, sizeof(marks) - 1)];
		config_unref(parse(text));
		ck_assert_msg(!strstr(said.text, "syntax error"), "%s", text);
		ck_assert_ptr_null(strpbrk(said.text, "\033\r\377"));
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("config forms");
	TCase *tests = tcase_create("forms");

	tcase_add_loop_test(tests, another_spelling_changes_nothing, 0, ARRAY_SIZE(edits));
	tcase_add_loop_test(tests, utf16_changes_nothing_with_or_without_its_mark, 0, 2);
	tcase_add_test(tests, lines_are_counted_alike_in_a_file_from_notepad);
	tcase_add_test(tests, a_zero_byte_does_not_hide_the_rest_of_the_file);
	tcase_add_test(tests, an_empty_file_is_valid_and_warned_of);
	tcase_add_loop_test(tests, a_garbled_file_never_gets_a_bare_syntax_error, 0, 4);
	suite_add_tcase(suite, tests);
	return suite;
}
