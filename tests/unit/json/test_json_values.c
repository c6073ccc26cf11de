#include <math.h>
#include <vibmon.h>

#include "unit/suite.h"
#include "json/value.h"

static int failures;

static void count_failure(void)
{
	failures++;
}

START_TEST(numbers_are_short_and_nan_is_null)
{
	json_object *array = json_new_array();

	json_append(array, json_new_float(0.1F));
	json_append(array, json_new_float(16777215));
	json_append(array, json_new_double(3 * 0.3));
	json_append(array, json_new_rounded(2.0 / 3, 3));
	json_append(array, json_new_float(NAN));
	json_append(array, json_new_double(INFINITY));
	json_append(array, json_new_timestamp(0));
	json_append(array, json_new_flags(VIBMON_FILLING | VIBMON_GAP));
	ck_assert_str_eq(json_line(array),
			 "[0.1,16777215,0.9,0.667,null,null,null,[\"gap\",\"filling\"]]");
	json_object_put(array);
}

/* NULL is what a constructor gives when memory has run out. */
START_TEST(a_member_of_a_missing_object_is_dropped_and_the_handler_is_told)
{
	ck_assert_ptr_null(json_set(NULL, "key", json_new_text("value")));
	json_on_no_memory(count_failure);
	ck_assert_ptr_null(json_append(NULL, json_new_count(1)));
	json_on_no_memory(NULL);
	ck_assert_int_eq(failures, 1);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("json");
	TCase *tests = tcase_create("values");

	tcase_add_test(tests, numbers_are_short_and_nan_is_null);
	tcase_add_test(tests, a_member_of_a_missing_object_is_dropped_and_the_handler_is_told);
	suite_add_tcase(suite, tests);
	return suite;
}
