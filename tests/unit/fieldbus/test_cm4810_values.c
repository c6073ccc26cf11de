#include <string.h>

#include "base/random.h"
#include "source/x20/cm4810/buffers.h"
#include "source/x20/cm4810/divisors.h"
#include "unit/suite.h"

#define LATE_S 100

static const struct cm4810_settings settings = { .velocity = true,
						 .band_divisors = { 1000, 65536 } };
static struct band band;
static struct channel_config config;
static struct cm4810_channel channel;
static struct cm4810_readings result;
static uint8_t message[CM4810_MESSAGE_SIZE];

/* The second input, with the module's last band. */
static void set_up(void)
{
	band = (struct band){ .from_hz = 20, .to_hz = 30, .order = NAN };
	config = (struct channel_config){
		.input = "2",
		.sensitivity_mv_per_g = 50,
		.analysis = channel_defaults,
	};
	config.analysis.bands = &band;
	config.analysis.band_count = 1;
	cm4810_channel_init(&channel, &config, CM4810_BANDS - 1, &settings);
	memset(message, 1, sizeof(message));
}

static void put(size_t offset, uint32_t count)
{
	for (size_t i = 0; i < 3; i++)
		message[offset + i] = (uint8_t)(count >> (16 - 8 * i));
}

static const struct reading *read_at(double time_s, uint16_t status)
{
	struct cm4810_frame frame = { .time_s = time_s, .status = status };

	cm4810_unpack(message, frame.counts);
	cm4810_channel_read(&channel, &frame, &result);
	return result.readings;
}

START_TEST(message_has_the_data_sheets_offsets_and_units)
{
	put(36, 1500);
	put(54, 4500);
	put(60, 0xfffa24);
	put(69, 0x018000);
	put(237, 250);

	const struct reading *readings = read_at(LATE_S, 0);

	ck_assert_float_eq(readings[RMS_ACC_RAW].value, 3);
	ck_assert_float_eq(readings[ISO10816].value, 9);
	ck_assert_float_eq(readings[KURTOSIS_RAW].value, -1.5F);
	ck_assert_float_eq(readings[RMS_RAW].value, 3);
	ck_assert_float_eq(readings[CHARACTERISTIC_COUNT].value, 0.5F);
}

START_TEST(one_overflow_is_nan_and_marks_the_others_as_clipped)
{
	put(60, 8388607);
	put(63, 16777215);

	const struct reading *readings = read_at(LATE_S, 0);

	ck_assert_float_nan(readings[KURTOSIS_RAW].value);
	ck_assert_float_nan(readings[PEAK_RAW].value);
	ck_assert_uint_eq(readings[PEAK_RAW].flags, VIBMON_CLIPPED | VIBMON_UNAVAILABLE);
	ck_assert_float_finite(readings[RMS_RAW].value);
	ck_assert_uint_eq(readings[RMS_RAW].flags, VIBMON_CLIPPED);
}

/* The module divides by 1 mg at least, which is 65.536 counts. */
START_TEST(ratios_of_a_signal_below_1_mg_are_unavailable)
{
	static const enum characteristic ratios[] = { CREST_FACTOR_RAW, KURTOSIS_RAW,
						      SKEWNESS_RAW };

	for (size_t i = 0; i < ARRAY_SIZE(ratios); i++) {
		put(69, 65);
		ck_assert_uint_eq(read_at(LATE_S, 0)[ratios[i]].flags, VIBMON_UNAVAILABLE);
		ck_assert_uint_eq(result.readings[RMS_RAW].flags, 0);
		put(69, 66);
		ck_assert_uint_eq(read_at(LATE_S, 0)[ratios[i]].flags, 0);
	}
}

static bool band_passes(struct cm4810_divisor_check *check, uint32_t count, uint16_t status)
{
	put(237, count);
	read_at(LATE_S, status);
	cm4810_check_divisors(check, &(struct cm4810_frame){}, &channel, &result, 1);
	return !isnan(result.readings[CHARACTERISTIC_COUNT].value);
}

START_TEST(band_above_its_signal_is_withheld_and_for_good_after_three_frames)
{
	struct cm4810_divisor_check check = { .whole_band = -1 };

	band.signal = BAND_ACC_RAW;
	put(36, 100);
	for (int i = 0; i < 3; i++) {
		ck_assert(band_passes(&check, 142, 0));
		ck_assert(band_passes(&check, 6554, CM4810_OVERFLOW(1)));
		ck_assert(!band_passes(&check, 6554, 0));
		ck_assert(!band_passes(&check, 6554, 0));
	}
	ck_assert(!cm4810_divisor_is_wrong(&check, CM4810_RMS_BAND));
	ck_assert(!band_passes(&check, 6554, 0));
	ck_assert(!band_passes(&check, 50, 0));
	ck_assert(cm4810_divisor_is_wrong(&check, CM4810_RMS_BAND));
}

START_TEST(windows_fill_anew_after_the_modules_zeros)
{
	memset(message + 36, 0, 36);
	ck_assert_uint_eq(read_at(LATE_S, 0)[CHARACTERISTIC_COUNT].flags, VIBMON_SETTLING);
	memset(message, 1, sizeof(message));
	ck_assert_uint_eq(read_at(LATE_S + 0.3, 0)[RMS_HIGH_FREQUENCY].flags, VIBMON_FILLING);
	ck_assert_uint_eq(read_at(LATE_S + 1.5, 0)[RMS_HIGH_FREQUENCY].flags, 0);
	ck_assert_uint_eq(result.readings[RMS_RAW].flags, VIBMON_FILLING);
	ck_assert_uint_eq(read_at(LATE_S + 2.4, 0)[RMS_RAW].flags, 0);
}

START_TEST(settling_starts_again_when_the_wire_is_mended)
{
	config.settle_s = 60;
	ck_assert_uint_eq(read_at(LATE_S, 0x000d)[RMS_RAW].flags, 0);
	ck_assert_uint_eq(read_at(LATE_S + 1, 0x0002)[RMS_RAW].flags, VIBMON_BROKEN_WIRE);
	ck_assert_uint_eq(read_at(LATE_S + 60, 0)[RMS_RAW].flags, VIBMON_SETTLING);
	ck_assert_uint_eq(read_at(LATE_S + 62, 0x0040)[RMS_RAW].flags, VIBMON_CLIPPED);
}

START_TEST(band_that_leaves_the_signal_is_unavailable)
{
	static const struct {
		double shaft_hz;
		bool harmonics;
		uint32_t flags;
	} cases[] = {
		{ 25, false, 0 },
		{ 1, false, VIBMON_UNAVAILABLE },
		{ 1, true, 0 },
		{ 600, true, VIBMON_UNAVAILABLE },
		{ 0.004, true, VIBMON_UNAVAILABLE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		double time_s = LATE_S + 10 * (double)i;

		band = (struct band){ .order = 4,
				      .tolerance_hz = 1,
				      .harmonics = cases[i].harmonics };
		cm4810_channel_set_speed(&channel, time_s, cases[i].shaft_hz);
		ck_assert_uint_eq(read_at(time_s + 5, 0)[CHARACTERISTIC_COUNT].flags,
				  cases[i].flags);
	}
}

START_TEST(any_frame_gives_nan_exactly_with_a_reason_and_never_a_mark)
{
	static const uint32_t edges[] = { 0, 0x7fffff, 0x800000, 0xffffff, 0xffffffff, 0x80000000 };
	struct random random = { 1 };

	for (int i = 0; i < 5000; i++) {
		struct cm4810_frame frame = { .time_s = i * 0.3 };

		if (random_below(&random, 50) == 0)
			frame.status = (uint16_t)random_next(&random);
		for (size_t j = 0; j < CM4810_COUNTS; j++)
			frame.counts[j] = random_below(&random, 10) == 0
						  ? edges[random_below(&random, ARRAY_SIZE(edges))]
						  : random_below(&random, 1 << 24);
		cm4810_channel_read(&channel, &frame, &result);

		for (size_t j = 0; j <= CHARACTERISTIC_COUNT; j++)
			ck_assert(!isnan(result.readings[j].value) ==
				  !(result.readings[j].flags & VIBMON_INVALID));
		ck_assert(!(result.readings[PEAK_RAW].value >= 2 * 16777215.0 / 65536));
		ck_assert(!(fabsf(result.readings[SKEWNESS_RAW].value) > 8388.6065));
	}
}

START_TEST(buffer_is_signed_fixed_point_times_its_first_value)
{
	const uint8_t bytes[] = { 0, 0, 0x40, 0, 0, 7, 0, 0, 0xff, 0xfe, 0x80, 0 };
	float values[2];

	cm4810_buffer_decode(VIBMON_SPECTRUM_ACC_RAW, bytes, 2, 2, values);
	ck_assert_float_eq(values[0], 7 * 0.25F * 2);
	ck_assert_float_eq(values[1], -1.5F * 0.25F * 2);

	cm4810_buffer_decode(VIBMON_WAVEFORM_RAW, bytes, 2, 2, values);
	ck_assert_float_eq(values[0], 2.125F);
	ck_assert_float_eq(values[1], -2.125F);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("cm4810_values");
	TCase *tests = tcase_create("values");

	tcase_set_timeout(tests, 120);
	tcase_add_checked_fixture(tests, set_up, NULL);
	tcase_add_test(tests, message_has_the_data_sheets_offsets_and_units);
	tcase_add_test(tests, one_overflow_is_nan_and_marks_the_others_as_clipped);
	tcase_add_test(tests, ratios_of_a_signal_below_1_mg_are_unavailable);
	tcase_add_test(tests, band_above_its_signal_is_withheld_and_for_good_after_three_frames);
	tcase_add_test(tests, windows_fill_anew_after_the_modules_zeros);
	tcase_add_test(tests, settling_starts_again_when_the_wire_is_mended);
	tcase_add_test(tests, band_that_leaves_the_signal_is_unavailable);
	tcase_add_test(tests, any_frame_gives_nan_exactly_with_a_reason_and_never_a_mark);
	tcase_add_test(tests, buffer_is_signed_fixed_point_times_its_first_value);
	suite_add_tcase(suite, tests);
	return suite;
}
