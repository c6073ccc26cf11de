/* Files at and past the stated limits. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "parse.h"
#include "unit/suite.h"

/* A file of head, then count times before, a rising number and after, then tail. */
struct pattern {
	const char *head;
	const char *before;
	const char *after;
	const char *tail;
	int count;
	const char *message; /* for one more than that */
};

#define CHANNEL ONE_SOURCE "channels = ({ name = \"c\"; source = \"s\"; "

static struct config *parse_pattern(const struct pattern *pattern, int count)
{
	CLEANUP(free_pointer) char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(pattern->head, out);
	for (int i = 0; i < count; i++)
		fprintf(out, "%s%d%s", pattern->before, i, pattern->after);
	fputs(pattern->tail, out);
	fclose(out);
	return parse(text);
}

static const struct pattern limits[] = {
	{ ONE_SOURCE "channels = (", "{ name = \"c", "\"; source = \"s\"; },", ");", 1024,
	  "channels: has 1025 entries; at most 1024 are allowed" },
	{ "sources = (", "{ name = \"s", "\"; type = \"probe\"; },", ");", 1024,
	  "sources: has 1025 entries; at most 1024" },
	{ "speeds = (", "{ name = \"m", "\"; },", ");", 1024,
	  "speeds: has 1025 entries; at most 1024" },
	{ CHANNEL "bands = (", "{ name = \"b", "\"; },", "); });", 256,
	  "bands: has 257 entries; at most 256" },
	{ CHANNEL "}); histograms = ({ point = \"c.rms_raw\"; edges = [", "", ",", "]; });", 31,
	  "edges: has 32 entries; at most 31" },
	{ "speeds = ({ name = \"twenty-two_characters_", "", "", "\"; });", 9, "is not a name" },
};

START_TEST(a_limit_is_reached_and_one_more_is_refused)
{
	struct config *config = parse_pattern(&limits[_i], limits[_i].count);

	ck_assert_msg(config, "said %.1000s", said.text);
	config_unref(config);
	ck_assert_ptr_null(parse_pattern(&limits[_i], limits[_i].count + 1));
	assert_said(limits[_i].message);
	ck_assert_int_eq(said.errors, 1);
}

/* Files under 1 MiB that hold far more than any valid one. */
static const struct pattern floods[] = {
	{ "", "k", "=1;", "", 90000, "a group has more than 128 keys" },
	{ "a=", "(", ",", "", 90000, "brackets are nested more than" },
	{ "a=[", "", ",", "]", 140000, "the list has more than 65536 entries" },
	{ ONE_SOURCE "histograms=(", "{point=\"x.", "\"},", ")", 50000,
	  "no channel, device or meter" },
};

START_TEST(a_flood_is_refused)
{
	ck_assert_ptr_null(parse_pattern(&floods[_i], floods[_i].count));
	assert_said(floods[_i].message);
	ck_assert_int_lt(said.errors, 10000);
}

START_TEST(a_mebibyte_is_read_to_its_last_line_and_a_byte_more_is_refused)
{
	static char text[CONFIG_MAX_BYTES + 1];
	static const char last_line[8] = "cycle=9;";

	memset(text, '\n', sizeof(text));
	memcpy(text + (size_t)CONFIG_MAX_BYTES - sizeof(last_line), last_line, sizeof(last_line));
	ck_assert_ptr_null(parse_bytes(text, sizeof(text) - 1));
	assert_said("v.conf:1048569: cycle: 9 is not");

	ck_assert_ptr_null(parse_bytes(text, sizeof(text)));
	assert_said("larger than the limit of 1 MiB");
}

START_TEST(an_endless_file_is_refused)
{
	ck_assert_int_eq(load("/dev/zero"), -EINVAL);
	assert_said("larger than the limit of 1 MiB");
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("config limits");
	TCase *tests = tcase_create("limits");

	tcase_add_loop_test(tests, a_limit_is_reached_and_one_more_is_refused, 0,
			    ARRAY_SIZE(limits));
	tcase_add_loop_test(tests, a_flood_is_refused, 0, ARRAY_SIZE(floods));
	tcase_add_test(tests, a_mebibyte_is_read_to_its_last_line_and_a_byte_more_is_refused);
	tcase_add_test(tests, an_endless_file_is_refused);
	suite_add_tcase(suite, tests);
	return suite;
}
