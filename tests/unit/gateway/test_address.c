#include <limits.h>
#include <stdio.h>

#include "base/macros.h"
#include "http/address.h"
#include "unit/suite.h"

static const char *const good_addresses[][2] = {
	{ "127.0.0.1:9481", "127.0.0.1:9481" },   { "0.0.0.0:0", "0.0.0.0:0" },
	{ "LocalHost:65535", "127.0.0.1:65535" }, { "[::]:80", "[::]:80" },
	{ "[0:0:0:0:0:0:0:1]:1", "[::1]:1" },
};

static const char *const bad_addresses[] = {
	"",
	"9481",
	":9481",
	"127.0.0.1",
	"127.0.0.1:",
	"127.0.0.1:65536",
	"1.2.3.4:-1",
	"1.2.3.4:80x",
	"1.2.3:80",
	"::1:80",
	"[::1",
	"[::1]80",
	"[1.2.3.4]:1",
	"pump.test:80",
	"1.2.3.4:99999999999999999999999",
};

static const struct {
	const char *header;
	bool is_allowed;
} hosts[] = {
	{ "127.0.0.1:9481", true },
	{ "192.0.2.7", true },
	{ "[::1]:9481", true },
	{ "localhost:9481", true },
	{ "Pumps.Example:443", true },
	{ "other.example", false },
	{ "pumps.example.other.example", false },
	{ "127.0.0.1.other.example", false },
	{ "localhost.other.example:9481", false },
	{ "localhost:80@other.example", false },
	{ "", false },
};

START_TEST(an_address_is_read_and_written)
{
	struct address address;
	char text[ADDRESS_TEXT_SIZE];

	ck_assert(address_parse(good_addresses[_i][0], &address));
	address_format(&address, text);
	ck_assert_str_eq(text, good_addresses[_i][1]);
}

START_TEST(anything_else_is_no_address)
{
	struct address address;

	ck_assert_msg(!address_parse(bad_addresses[_i], &address), "%s", bad_addresses[_i]);
}

START_TEST(only_addresses_and_known_names_are_allowed)
{
	const char *const names[] = { "pumps.example" };

	ck_assert_msg(host_is_allowed(hosts[_i].header, names, 1) == hosts[_i].is_allowed, "%s",
		      hosts[_i].header);
}

START_TEST(the_own_name_is_allowed_but_not_under_a_foreign_domain)
{
	char own[HOST_NAME_MAX + 1];
	char header[1024];

	ck_assert_int_eq(gethostname(own, sizeof(own)), 0);
	ck_assert(host_is_allowed(own, NULL, 0));
	snprintf(header, sizeof(header), "%s.local:9481", own);
	ck_assert(host_is_allowed(header, NULL, 0));
	snprintf(header, sizeof(header), "%s.other.example", own);
	ck_assert(!host_is_allowed(header, NULL, 0));
	snprintf(header, sizeof(header), "%s%900d", own, 0);
	ck_assert(!host_is_allowed(header, NULL, 0));
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("address");
	TCase *tests = tcase_create("address");

	tcase_set_timeout(tests, 60);
	tcase_add_loop_test(tests, an_address_is_read_and_written, 0, ARRAY_SIZE(good_addresses));
	tcase_add_loop_test(tests, anything_else_is_no_address, 0, ARRAY_SIZE(bad_addresses));
	tcase_add_loop_test(tests, only_addresses_and_known_names_are_allowed, 0,
			    ARRAY_SIZE(hosts));
	tcase_add_test(tests, the_own_name_is_allowed_but_not_under_a_foreign_domain);
	suite_add_tcase(suite, tests);
	return suite;
}
