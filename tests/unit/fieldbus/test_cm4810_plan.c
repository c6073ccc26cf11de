/* The expected registers are put together by hand from the data sheet's bit tables. */
#include "source/x20/cm4810/plan.h"
#include "unit/suite.h"

static const struct cm4810_settings usual = { .velocity = true, .autogain_delay_s = 15 };

static const struct planned_register *find(const struct cm4810_plan *plan, uint16_t number)
{
	for (size_t i = 0; i < plan->count; i++) {
		if (plan->registers[i].number == number)
			return &plan->registers[i];
	}
	ck_abort_msg("register %u is not written", number);
	return NULL;
}

START_TEST(filters_go_into_the_nibble_of_their_input)
{
	struct channel_config second = { .input = "2", .analysis = channel_defaults };
	struct channel_config fourth = { .input = "input4", .analysis = channel_defaults };
	struct cm4810_plan plan;

	second.analysis.highpass_hz = fourth.analysis.highpass_hz = 500;
	second.analysis.waveform_length = fourth.analysis.waveform_length = 65535;
	second.analysis.max_frequency_hz = 200;
	second.analysis.min_frequency_hz = 0.5;
	second.analysis.envelope_min_frequency_hz = 5;
	fourth.analysis.min_frequency_hz = 2;
	fourth.analysis.envelope_max_frequency_hz = 500;
	cm4810_plan_init(&plan, &usual, true);
	cm4810_plan_add(&plan, &second);
	cm4810_plan_add(&plan, &fourth);

	ck_assert_uint_eq(find(&plan, 514)->value, 0xca0a);
	ck_assert_uint_eq(find(&plan, 1302)->value, 2);
	ck_assert_uint_eq(find(&plan, 526)->value, 0x2050);
	ck_assert_uint_eq(find(&plan, 1306)->value, 0x2000);
	ck_assert_uint_eq(find(&plan, 518)->value, 0x2040);
	ck_assert_uint_eq(find(&plan, 522)->value, 0x0010);
	ck_assert_uint_eq(find(&plan, 1310)->value, 50);
}

START_TEST(each_kind_of_band_has_its_registers)
{
	struct band bands[] = {
		{ .signal = BAND_VEL_RAW, .from_hz = 9.75, .to_hz = 10000, .order = NAN },
		{ .signal = BAND_ACC_ENVELOPE,
		  .order = 3.58,
		  .tolerance_hz = 1.5,
		  .harmonics = true },
		{ .signal = BAND_VEL_ENVELOPE, .order = NAN, .noise_quadrant = 4 },
		{ .signal = BAND_ACC_RAW, .from_hz = 0, .to_hz = 50, .order = NAN },
	};
	struct channel_config channel = { .input = "3", .analysis = channel_defaults };
	struct cm4810_plan plan;

	channel.analysis.bands = bands;
	channel.analysis.band_count = ARRAY_SIZE(bands);
	cm4810_plan_init(&plan, &usual, false);
	ck_assert_uint_eq(cm4810_plan_add(&plan, &channel), 0);

	ck_assert_uint_eq(find(&plan, 530)->value, 0x0002);
	ck_assert_uint_eq(find(&plan, 530)->read_number, 1218);
	ck_assert_uint_eq(find(&plan, 546)->value, 39);
	ck_assert_uint_eq(find(&plan, 550)->value, 40000);
	ck_assert_uint_eq(find(&plan, 554)->value, 0x02f2);
	ck_assert_uint_eq(find(&plan, 562)->value, 358);
	ck_assert_uint_eq(find(&plan, 566)->value, 150);
	ck_assert_uint_eq(find(&plan, 578)->value, 0x7012);
	ck_assert_uint_eq(find(&plan, 602)->value, 0x0022);
	ck_assert_uint_eq(find(&plan, 618)->value, 1);
}

START_TEST(only_a_minimum_may_read_back_as_raised)
{
	const struct planned_register minimum = { .value = 0x0412, .is_minimum = true };
	const struct planned_register maximum = { .value = 0x0412 };

	ck_assert(cm4810_plan_agrees(&minimum, 0x0f12));
	ck_assert(!cm4810_plan_agrees(&minimum, 0x0f13));
	ck_assert(cm4810_plan_agrees(&maximum, 0x0412));
	ck_assert(!cm4810_plan_agrees(&maximum, 0x0f12));
}

START_TEST(witness_differs_from_the_default_even_if_the_sensor_config_does_not)
{
	const struct cm4810_settings bare = { .autogain_delay_s = 15,
					      .supply_off = (double[]){ 1 },
					      .supply_off_count = 1 };
	const struct channel_config channel = { .analysis = channel_defaults };
	struct cm4810_plan plan;

	cm4810_plan_init(&plan, &bare, false);
	cm4810_plan_add(&plan, &channel);
	ck_assert_uint_eq(find(&plan, 514)->value, 0);
	ck_assert_uint_eq(cm4810_plan_witness(&plan)->read_number, 554);
}

START_TEST(signals_are_as_in_the_data_sheets_tables)
{
	ck_assert_double_eq_tol(cm4810_signal(10, 200, true).window_s, 15.8875, 1e-4);
	ck_assert_double_eq_tol(cm4810_signal(10, 2000, false).min_hz, 1.888, 1e-3);
	ck_assert_double_eq_tol(cm4810_signal(0.5, 10000, true).min_hz, 9.441, 1e-3);
	ck_assert_double_eq(cm4810_signal(5, 2000, true).min_hz, 5);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("cm4810_plan");
	TCase *tests = tcase_create("plan");

	tcase_add_test(tests, filters_go_into_the_nibble_of_their_input);
	tcase_add_test(tests, each_kind_of_band_has_its_registers);
	tcase_add_test(tests, only_a_minimum_may_read_back_as_raised);
	tcase_add_test(tests, witness_differs_from_the_default_even_if_the_sensor_config_does_not);
	tcase_add_test(tests, signals_are_as_in_the_data_sheets_tables);
	suite_add_tcase(suite, tests);
	return suite;
}
