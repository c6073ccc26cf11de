/* The X20CM4800X's samples and time stamps, against its data sheet. */
#include "base/macros.h"
#include "base/random.h"
#include "source/x20/cm4800x/samples.h"
#include "unit/suite.h"

#define COUNT 1024
#define MV_PER_MG 0.1 /* at 100 mV/g */

static float decode(size_t width, bool big_endian, const char *bytes)
{
	float mv;

	cm4800x_decode((struct cm4800x_format){ width, big_endian }, (const uint8_t *)bytes, 1,
		       &mv);
	return mv;
}

START_TEST(count_of_4608_at_24_bits_is_54_93_mg)
{
	ck_assert_double_eq_tol(decode(3, false, "\x00\x12\x00") / MV_PER_MG, 54.93, 0.005);
	ck_assert_double_eq_tol(decode(4, true, "\x00\x12\x00\x00") / MV_PER_MG, 54.93, 0.005);
	ck_assert_double_eq_tol(decode(2, false, "\x12\x00") / MV_PER_MG, 54.93, 0.005);
}

START_TEST(limits_are_10_volts_and_clip)
{
	static const char *const limits[][2] = { { "\x7f\xff", "\x80\x00" },
						 { "\x7f\xff\xff", "\x80\x00\x00" },
						 { "\x7f\xff\xff\x00", "\x80\x00\x00\x00" } };

	for (size_t width = 2; width <= 4; width++) {
		float limit_mv = cm4800x_full_scale_mv((struct cm4800x_format){ width });

		ck_assert_float_eq(limit_mv, 10000);
		ck_assert_float_eq(decode(width, true, limits[width - 2][0]), limit_mv);
		ck_assert_float_le(decode(width, true, limits[width - 2][1]), -limit_mv);
		ck_assert_float_gt(decode(width, true, limits[width - 2][1]), -10000.4F);
	}
}

START_TEST(negative_24_bit_count_keeps_its_sign)
{
	ck_assert_double_eq_tol(decode(3, false, "\xff\xff\xff"), -10000.0 / 8388607, 1e-9);
}

/* Little-endian bytes of a sine and noise, both given as shares of full scale. */
static void convert(struct random *dice, size_t width, double sine, double noise, uint8_t *bytes)
{
	double step = M_PI * random_uniform(dice);

	for (size_t i = 0; i < COUNT; i++) {
		double share = sine * sin(step * (double)i) + noise * random_gaussian(dice);
		uint32_t bits = (uint32_t)lround(fmin(fmax(share * 0x800000, -0x800000), 0x7fffff));

		for (size_t byte = 0; byte < width; byte++)
			*bytes++ = (uint8_t)(bits << 8 >> 8 * (4 - width + byte));
	}
}

static enum cm4800x_verdict judge(size_t width, bool big_endian, const uint8_t *bytes, size_t count)
{
	return cm4800x_judge(&(struct cm4800x_judge){},
			     (struct cm4800x_format){ width, big_endian }, bytes, count);
}

START_TEST(right_order_is_never_doubted_from_silence_to_heavy_clipping)
{
	struct random dice = { 1 };
	uint8_t bytes[4 * COUNT];

	for (size_t run = 0; run < 1500; run++) {
		size_t width = 2 + run % 3;
		double sine = pow(10, 9 * random_uniform(&dice) - 7);

		convert(&dice, width, sine, pow(10, 8 * random_uniform(&dice) - 7), bytes);
		ck_assert_int_eq(judge(width, false, bytes, COUNT), CM4800X_PLAUSIBLE);
	}
}

START_TEST(wrong_order_shows_in_the_first_block_from_2_mg_to_2_g)
{
	struct random dice = { 2 };
	uint8_t bytes[4 * COUNT];

	for (size_t run = 0; run < 1500; run++) {
		size_t width = 2 + run % 3;
		double level = 2e-5 * pow(10, 3 * random_uniform(&dice));

		convert(&dice, width, level, level, bytes);
		/* A few more, since a sample that reads as a limit is passed over. */
		ck_assert_int_eq(judge(width, true, bytes, CM4800X_JUDGED_SAMPLES + 8),
				 CM4800X_OTHER_ORDER);
	}
}

START_TEST(clean_pulses_whose_levels_share_a_low_byte_are_not_doubted)
{
	uint8_t bytes[2 * COUNT] = {};

	for (size_t i = 0; i < COUNT; i++)
		bytes[2 * i + 1] = i / 10 % 2 ? 0x40 : 0;
	ck_assert_int_eq(judge(2, false, bytes, COUNT), CM4800X_PLAUSIBLE);
}

/* The two false alarms that the manual names, and its way around them. */
START_TEST(some_pulses_are_doubted_at_16_bits_but_not_at_32)
{
	static const struct {
		size_t half_period;
		int height; /* in counts of 16 bits */
	} pulses[] = { { 10, 0x0400 }, { 2, 0x4001 } };
	struct random dice = { 3 };
	uint8_t narrow[2 * COUNT];
	uint8_t wide[4 * COUNT] = {};

	for (size_t run = 0; run < ARRAY_SIZE(pulses); run++) {
		for (size_t i = 0; i < COUNT; i++) {
			int level = i / pulses[run].half_period % 2 ? pulses[run].height : 0;

			wide[4 * i + 1] = (uint8_t)random_below(&dice, 32);
			wide[4 * i + 2] = narrow[2 * i] = (uint8_t)level;
			wide[4 * i + 3] = narrow[2 * i + 1] = (uint8_t)(level >> 8);
		}
		ck_assert_int_eq(judge(2, false, narrow, COUNT), CM4800X_OTHER_ORDER);
		ck_assert_int_eq(judge(4, false, wide, COUNT), CM4800X_PLAUSIBLE);
	}
}

START_TEST(sample_of_32_bits_with_no_zero_byte_is_refused)
{
	ck_assert_int_eq(judge(4, false, (const uint8_t *)"\x01\x02\x03\x04", 1),
			 CM4800X_LOW_BYTE_SET);
}

START_TEST(nettime_runs_on_across_its_sign_and_its_wrap)
{
	ck_assert_double_eq_tol(cm4800x_nettime_span_s(0x7fffffff, 0x80000009, 0), 10e-6, 1e-9);
	ck_assert_double_eq_tol(cm4800x_nettime_span_s(0xffffff00, 0x100, 0), 512e-6, 1e-9);
	/* A day is 20 wraps and 500,654,080 µs. */
	ck_assert_double_eq_tol(cm4800x_nettime_span_s(5, 500654085, 85000), 86400, 1e-6);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("X20CM4800X samples");
	TCase *tests = tcase_create("all");

	tcase_add_test(tests, count_of_4608_at_24_bits_is_54_93_mg);
	tcase_add_test(tests, limits_are_10_volts_and_clip);
	tcase_add_test(tests, negative_24_bit_count_keeps_its_sign);
	tcase_add_test(tests, right_order_is_never_doubted_from_silence_to_heavy_clipping);
	tcase_add_test(tests, wrong_order_shows_in_the_first_block_from_2_mg_to_2_g);
	tcase_add_test(tests, clean_pulses_whose_levels_share_a_low_byte_are_not_doubted);
	tcase_add_test(tests, some_pulses_are_doubted_at_16_bits_but_not_at_32);
	tcase_add_test(tests, sample_of_32_bits_with_no_zero_byte_is_refused);
	tcase_add_test(tests, nettime_runs_on_across_its_sign_and_its_wrap);
	suite_add_tcase(suite, tests);
	return suite;
}
