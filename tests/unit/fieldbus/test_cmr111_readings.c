#include "base/random.h"
#include "source/x20/cmr111/readings.h"
#include "unit/suite.h"

static struct reading readings[CMR111_POINT_COUNT];

static void read_sample(struct cmr111_gathering *gathering, struct cmr111_sample sample)
{
	cmr111_gather(gathering, &sample);
	cmr111_take_readings(gathering, 2000.0 / 32768, readings);
}

/* The data sheet rounds the vapour to 10.2 g/m³ on the way, which adds 0.01 %. */
START_TEST(humidity_of_20_percent_at_40_degrees_is_25_84_at_35)
{
	ck_assert_double_eq_tol(humidity_at(35, 20, 40), 25.84, 0.01);
	ck_assert_double_eq_tol(humidity_at(35, 20, 40), 20 * 7367.5 / 313.15 / (5612.8 / 308.15),
				0.001);
}

START_TEST(cooler_air_is_more_humid_and_warming_it_undoes_that)
{
	struct random random = { 1 };

	for (int i = 0; i < 1000; i++) {
		double warm = -25 + 150 * random_uniform(&random);
		double cool = warm - 0.1 - 14 * random_uniform(&random);
		double percent = 5 + 90 * random_uniform(&random);
		double cooled = humidity_at(cool, percent, warm);

		ck_assert_double_gt(cooled, percent);
		ck_assert_double_eq_tol(humidity_at(warm, cooled, cool), percent, 1e-9);
	}
}

START_TEST(marks_of_an_external_input_are_never_temperatures)
{
	static const int16_t marks[] = { 32767, -32767, -32768 };

	read_sample(&(struct cmr111_gathering){},
		    (struct cmr111_sample){ 45, 250, .external = { marks[_i], -400 } });
	ck_assert_float_nan(readings[CMR111_EXTERNAL].value);
	ck_assert_float_nan(readings[CMR111_EXTERNAL + 1].value);
	ck_assert_float_eq(readings[CMR111_EXTERNAL + 2].value, -40);
}

START_TEST(image_of_zeros_is_no_measurement)
{
	read_sample(&(struct cmr111_gathering){}, (struct cmr111_sample){});
	for (size_t i = 0; i < CMR111_POINT_COUNT; i++)
		ck_assert_uint_eq(readings[i].flags, VIBMON_SETTLING);
}

START_TEST(pulse_and_shock_show_for_one_frame)
{
	const struct cmr111_sample calm = { 45, 250, { 0, 0, 2048 }, .bits = 0x02 };
	const struct cmr111_sample event = { 45, 250, { -6144, 0, 8192 }, .bits = 0x01 };
	struct cmr111_gathering gathering = {};

	read_sample(&gathering, calm);
	cmr111_gather(&gathering, &event);
	read_sample(&gathering, calm);
	ck_assert_float_eq(readings[CMR111_ACCELERATION_PEAK].value, 5);
	ck_assert_float_eq(readings[CMR111_INPUTS].value, 1);
	ck_assert_float_eq(readings[CMR111_INPUTS + 1].value, 0);

	read_sample(&gathering, calm);
	ck_assert_float_eq(readings[CMR111_ACCELERATION_PEAK].value, 1);
	ck_assert_float_eq(readings[CMR111_INPUTS].value, 0);
	ck_assert_float_eq(readings[CMR111_INPUTS + 1].value, 1);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("cmr111_readings");
	TCase *tests = tcase_create("readings");

	tcase_set_timeout(tests, 120);
	tcase_add_test(tests, humidity_of_20_percent_at_40_degrees_is_25_84_at_35);
	tcase_add_test(tests, cooler_air_is_more_humid_and_warming_it_undoes_that);
	tcase_add_loop_test(tests, marks_of_an_external_input_are_never_temperatures, 0, 3);
	tcase_add_test(tests, image_of_zeros_is_no_measurement);
	tcase_add_test(tests, pulse_and_shock_show_for_one_frame);
	suite_add_tcase(suite, tests);
	return suite;
}
