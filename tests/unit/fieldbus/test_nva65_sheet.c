/* The examples of the data sheet NVA 12657 GD, by its sections. */
#include <errno.h>
#include <math.h>

#include "unit/fieldbus/nva65_bench.h"

static int plan_one(size_t place, double value, struct nva65_codes *ret)
{
	struct nva65_codes present = read_codes();
	double values[NVA65_SETTINGS];
	char problem[NVA65_TEXT_SIZE];

	for (size_t i = 0; i < NVA65_SETTINGS; i++)
		values[i] = i == place ? value : NAN;
	return nva65_plan(&present, values, ret, problem);
}

static const struct {
	uint8_t bytes[8];
	struct canopen_emergency meaning;
	const char *text;
} emergencies[] = {
	{ { 0xff, 0xff, 0x81, 0x00, 0x20 }, { 0xffff, 0x81, 0x2000 }, "EEPROM" },
	{ { 0x20, 0x81, 0x11 }, { 0x8120, 0x11 }, "error-passive" },
	{ { 0x40, 0x81, 0x11 }, { 0x8140, 0x11 }, "back from bus-off" },
	{ { 0x10, 0x81, 0x11 }, { 0x8110, 0x11 }, "lost a frame" },
};

START_TEST(emergencies_of_2_2)
{
	const struct canopen_emergency *meaning = &emergencies[_i].meaning;

	if (meaning->code == 0xffff)
		sim_fail(&sensor, 0x20);
	else
		sim_report_bus_error(&sensor, meaning->code);
	ck_assert_int_eq(last_sent.can_id, 0x81);
	ck_assert_mem_eq(last_sent.data, emergencies[_i].bytes, 8);
	ck_assert_uint_eq(node.events, CANOPEN_EMERGENCY);
	ck_assert_uint_eq(node.emergency.code, meaning->code);
	ck_assert_uint_eq(node.emergency.error_register, meaning->error_register);
	ck_assert_uint_eq(node.emergency.detail, meaning->detail);
	ck_assert_ptr_nonnull(strstr(nva65_emergency_text(&node.emergency), emergencies[_i].text));
}

START_TEST(all_clear_of_2_2_follows_the_inhibit_time_and_is_no_emergency)
{
	sim_report_bus_error(&sensor, 0x8140);
	node.events = 0;
	run_for_ms(101);
	ck_assert(last_sent.can_id == 0x81 && last_sent.can_dlc == 8);
	ck_assert_mem_eq(last_sent.data, (uint8_t[8]){}, 8);
	ck_assert_uint_eq(node.events, 0);
}

START_TEST(pdo_of_3_2_has_filters_3_to_6_low_byte_first)
{
	const uint16_t values[] = { 0x0009, 0x0000, 0xfffd, 0x0001 };
	struct nva65_sample samples[NVA65_FILTERS] = {};

	for (unsigned int i = 0; i < 4; i++)
		*sim_value(&sensor, 0x6134 + 0x10 * i, 0) = values[i];
	node.pdo_id = 0x281;
	to_sensor(canopen_command(&node, CANOPEN_START));
	to_sensor(canopen_sync(&node, 0x80));
	ck_assert(node.has_pdo);
	ck_assert_mem_eq(node.pdo.data, "\x09\x00\x00\x00\xfd\xff\x01\x00", 8);
	nva65_unpack_pdo(&node.pdo, samples);
	for (size_t i = 0; i < 4; i++)
		ck_assert_uint_eq(samples[2 + i].value, values[i]);
}

START_TEST(strings_of_3_3_4_to_3_3_6_come_in_segments)
{
	const uint16_t indexes[] = { 0x1008, 0x1009, 0x100a };
	const char *const texts[] = { "Acceleration NVA", "P-0642", "NVA analog Standard" };

	upload(CANOPEN_OBJECT(indexes[_i], 0));
	ck_assert_str_eq((const char *)node.transfer.data, texts[_i]);
	ck_assert_uint_eq(node.transfer.stated_size, strlen(texts[_i]));
}

START_TEST(passwords_of_3_3_8_and_3_3_9)
{
	download(CANOPEN_OBJECT(0x6000, 0), 1000, 2);
	download(CANOPEN_OBJECT(0x1010, 1), 0x65766173, 4);
	download(CANOPEN_OBJECT(0x1011, 1), 0x64616f6c, 4);
	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x6000, 0)), 4096);
	sim_power_on(&sensor);
	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x6000, 0)), 1000);
}

START_TEST(heartbeats_of_3_3_12)
{
	const uint8_t bytes[] = { 4, 5, 127, 0 };
	const enum canopen_state states[] = { CANOPEN_STOPPED, CANOPEN_OPERATIONAL,
					      CANOPEN_PRE_OPERATIONAL, CANOPEN_PRE_OPERATIONAL };

	node.state = CANOPEN_STATE_UNKNOWN;
	canopen_receive(&node, &(struct canopen_frame){ 0x701, 1, { bytes[_i] } }, 0);
	ck_assert_int_eq(node.state, states[_i]);
	ck_assert_uint_eq(node.events, bytes[_i] == 0 ? CANOPEN_BOOTED : 0);
}

START_TEST(identity_of_3_3_13_and_mapping_of_3_5)
{
	const uint32_t mappings[] = { 0x61340010, 0x61440010, 0x61540010, 0x61640010 };

	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x1018, 1)), NVA65_VENDOR);
	ck_assert_mem_eq(last_sent.data, "\x43\x18\x10\x01\x0d\x01\x00\x00", 8);
	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x1018, 2)), NVA65_PRODUCT);
	ck_assert_mem_eq(last_sent.data, "\x43\x18\x10\x02\x00\x88\x00\x00", 8);
	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x1014, 0)), 0x81);
	ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x1801, 1)), 0x281);
	for (size_t i = 0; i < 4; i++) {
		ck_assert_uint_eq(upload(CANOPEN_OBJECT(0x1a01, 1 + i)), mappings[i]);
		ck_assert_uint_eq(NVA65_VALUE_OBJECT(NVA65_FIRST_IN_PDO + i), mappings[i] >> 8);
	}
}

START_TEST(bit_rates_of_3_6_2)
{
	const unsigned int rates[] = { 1000, 500, 500, 250, 125, 125, 50, 20 };

	for (uint32_t code = 0; code < 8; code++) {
		ck_assert_uint_eq(nva65_bit_rate(code), rates[code]);
		ck_assert_uint_eq(rates[nva65_bit_rate_code(rates[code])], rates[code]);
	}
	ck_assert_uint_eq(nva65_bit_rate(8), 0);
	ck_assert_int_eq(nva65_bit_rate_code(800), -EINVAL);
}

START_TEST(highest_resolution_of_3_9_1_makes_4096_digits_0_2_g)
{
	struct nva65_codes codes;

	ck_assert_int_eq(plan_one(NVA65_RESOLUTION_SETTING, 20481, &codes), -ERANGE);
	ck_assert_int_eq(plan_one(NVA65_RESOLUTION_SETTING, 20480, &codes), 0);
	ck_assert_double_eq(nva65_scale(&codes, 0, 4096).g, 0.2);
	ck_assert_uint_eq(nva65_code(&codes, 0, NVA65_WARNING), 10240);
}

START_TEST(gains_of_3_9_62_and_3_9_63)
{
	const double factors[] = { 2.25, 1, 0.5 };
	const uint32_t expected[] = { 0x24000, 0x10000, 0x8000 };
	struct nva65_codes codes;

	for (size_t output = 0; output < 2; output++) {
		size_t place = NVA65_GAIN_SETTING(output);

		ck_assert_int_eq(plan_one(place, factors[_i], &codes), 0);
		ck_assert_uint_eq(codes.of[place], expected[_i]);
		ck_assert_uint_eq(nva65_setting(place).object, CANOPEN_OBJECT(0x61a1 + output, 0));
	}
}

START_TEST(relay_mask_of_3_9_64)
{
	char text[NVA65_TEXT_SIZE];

	ck_assert_int_eq(nva65_trip_bit("filter_1_alarm", 14) |
				 nva65_trip_bit("filter_3_warning", 16),
			 0x12);
	ck_assert_int_eq(nva65_trip_bit("filter_6_alarm", 14), 0x0800);
	nva65_name_trips(18, text);
	ck_assert_str_eq(text, "filter_1_alarm,filter_3_warning");
	nva65_name_trips(0, text);
	ck_assert_str_eq(text, "none");
}

START_TEST(faults_of_3_10_1_are_in_the_high_byte)
{
	const uint8_t bits[] = { 1 << 3, 1 << 5, 1 << 7 };
	const char *const words[] = { "internal", "EEPROM", "sensing element" };

	sim_fail(&sensor, bits[_i]);
	ck_assert_ptr_nonnull(
		strstr(nva65_fault_text(upload(CANOPEN_OBJECT(0x6503, 0))), words[_i]));
}

START_TEST(versions_of_3_10_4)
{
	const uint16_t versions[] = { 0x0205, 0x0102, 0x0100 };
	const char *const texts[] = { "2.05", "1.02", "1.00" };
	char text[8];

	nva65_version_text(versions[_i], text);
	ck_assert_str_eq(text, texts[_i]);
}

static const struct {
	struct nva65_sample listed;
	double digits;
} outputs[] = {
	{ { 0xffef, 0xa75, 7 }, -17 }, { { 0x2, 0x606, 7 }, 2 },     { { 0x9, 0xa65, 7 }, 9 },
	{ { 0x0, 0x528, 9 }, 0 },      { { 0xfffd, 0x533, 9 }, -3 }, { { 0x1, 0x726, 9 }, 1 },
};

START_TEST(outputs_of_3_11)
{
	const struct nva65_sample *listed = &outputs[_i].listed;
	const struct nva65_codes codes = read_codes();
	unsigned int first = 0x6110 + 0x10 * (unsigned int)_i;
	size_t filter = (size_t)_i;

	*sim_value(&sensor, first + 4, 0) = listed->value;
	*sim_value(&sensor, first + 5, 0) = listed->peak;
	*sim_value(&sensor, first + 6, 0) = listed->rms;

	int32_t value =
		nva65_signed_value(&codes, filter, (uint16_t)upload(NVA65_VALUE_OBJECT(filter)));

	ck_assert_double_eq(nva65_scale(&codes, filter, value).g, outputs[_i].digits / 4096);
	ck_assert_uint_eq(upload(NVA65_PEAK_OBJECT(filter)), listed->peak);
	ck_assert_uint_eq(upload(NVA65_RMS_OBJECT(filter)), listed->rms);
}

START_TEST(settings_of_3_11)
{
	/* Source, measure, rate, peak time, RMS time and limits; gains; relays; resolution. */
	const struct nva65_codes listed = { {
		1,       1,       0xee, 0,    1,     0x800, 0xccd,  2, 1, 0xee, 0, 1, 0x800, 0xccd,
		3,       1,       0x95, 0,    1,     0x800, 0xccd,  3, 1, 0xee, 0, 1, 0x800, 0xccd,
		1,       1,       0xee, 0,    1,     0x800, 0xccd,  1, 1, 0xee, 0, 1, 0xff,  0xff,
		0x10000, 0x10000, 0x50, 0xa0, 0x100, 0x200, 0x1000,
	} };
	struct nva65_codes codes = read_codes();

	ck_assert_mem_eq(&codes, &listed, sizeof(codes));
	ck_assert_double_eq(nva65_value(&codes, NVA65_FILTER_SETTING(0, NVA65_WARNING)), 0.5);
	ck_assert_int_eq(plan_one(NVA65_FILTER_SETTING(5, NVA65_ALARM), 0.8, &codes), 0);
	ck_assert_uint_eq(nva65_code(&codes, 5, NVA65_ALARM), 0xccd);
}

START_TEST(only_an_instantaneous_value_of_one_axis_is_signed)
{
	struct nva65_codes codes = read_codes();

	ck_assert_int_eq(nva65_signed_value(&codes, 0, 0x8000), -32768);
	ck_assert_int_eq(nva65_signed_value(&codes, 2, 0x8000), 32768);
	ck_assert(nva65_scale(&codes, 0, -32768).is_clipped);
	ck_assert(!nva65_scale(&codes, 2, 32768).is_clipped);
	codes.of[NVA65_FILTER_SETTING(0, NVA65_MEASURE)] = NVA65_PEAK;
	ck_assert_int_eq(nva65_signed_value(&codes, 0, 0x8000), 32768);
}

START_TEST(raw_data_has_a_known_scale_only_at_4096_digits_a_g)
{
	struct nva65_codes codes = read_codes();

	codes.of[NVA65_FILTER_SETTING(0, NVA65_SOURCE)] = NVA65_RAW_Y;
	ck_assert_double_eq(nva65_scale(&codes, 0, 2048).g, 0.5);
	codes.of[NVA65_RESOLUTION_SETTING] = 8192;
	ck_assert_double_nan(nva65_scale(&codes, 0, 2048).g);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("nva65_sheet");
	TCase *tests = tcase_create("examples");

	tcase_set_timeout(tests, 120);
	tcase_add_checked_fixture(tests, switch_on, NULL);
	tcase_add_loop_test(tests, emergencies_of_2_2, 0, ARRAY_SIZE(emergencies));
	tcase_add_test(tests, all_clear_of_2_2_follows_the_inhibit_time_and_is_no_emergency);
	tcase_add_test(tests, pdo_of_3_2_has_filters_3_to_6_low_byte_first);
	tcase_add_loop_test(tests, strings_of_3_3_4_to_3_3_6_come_in_segments, 0, 3);
	tcase_add_test(tests, passwords_of_3_3_8_and_3_3_9);
	tcase_add_loop_test(tests, heartbeats_of_3_3_12, 0, 4);
	tcase_add_test(tests, identity_of_3_3_13_and_mapping_of_3_5);
	tcase_add_test(tests, bit_rates_of_3_6_2);
	tcase_add_test(tests, highest_resolution_of_3_9_1_makes_4096_digits_0_2_g);
	tcase_add_loop_test(tests, gains_of_3_9_62_and_3_9_63, 0, 3);
	tcase_add_test(tests, relay_mask_of_3_9_64);
	tcase_add_loop_test(tests, faults_of_3_10_1_are_in_the_high_byte, 0, 3);
	tcase_add_loop_test(tests, versions_of_3_10_4, 0, 3);
	tcase_add_loop_test(tests, outputs_of_3_11, 0, ARRAY_SIZE(outputs));
	tcase_add_test(tests, settings_of_3_11);
	tcase_add_test(tests, only_an_instantaneous_value_of_one_axis_is_signed);
	tcase_add_test(tests, raw_data_has_a_known_scale_only_at_4096_digits_a_g);
	suite_add_tcase(suite, tests);
	return suite;
}
