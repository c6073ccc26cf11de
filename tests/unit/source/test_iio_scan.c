#include "base/macros.h"
#include "base/random.h"
#include "source/iio/scan.h"
#include "unit/suite.h"

static float decode(struct scan_format format, const uint8_t *bytes)
{
	float value;

	scan_decode(&format, bytes, 0, 1, &value);
	return value;
}

START_TEST(adxl355_code_is_read_between_its_spare_bits)
{
	struct scan_format format = { true, true, 20, 32, 4, .scale = 1 };

	ck_assert_float_eq(decode(format, (uint8_t[]){ 0xaa, 0x12, 0x34, 0x5f }), 0x12345);
	ck_assert_float_eq(decode(format, (uint8_t[]){ 0x00, 0xff, 0xff, 0xe0 }), -2);
}

START_TEST(offset_is_added_before_scaling)
{
	struct scan_format format = { false, false, 12, 16, 0, .offset = -2048, .scale = 0.5 };

	ck_assert_float_eq(decode(format, (uint8_t[]){ 0x0a, 0x08 }), 5);
}

START_TEST(limits_are_the_values_of_the_outermost_codes)
{
	struct scan_format format = { false, true, 24, 32, 8, .scale = -0.000488281 / 0.8 };
	float low;
	float high;

	scan_limits(&format, &low, &high);
	ck_assert_float_eq(low, decode(format, (uint8_t[]){ 0, 0xff, 0xff, 0x7f }));
	ck_assert_float_eq(high, decode(format, (uint8_t[]){ 0, 0, 0, 0x80 }));
	ck_assert_float_eq_tol(high, 5120, 0.01);
	ck_assert_float_gt(decode(format, (uint8_t[]){ 0, 0xfd, 0xff, 0x7f }), low);
}

START_TEST(impossible_formats_are_refused)
{
	static const unsigned int formats[][3] = {
		{ 0, 16, 0 },  { 17, 16, 0 }, { 12, 16, 5 },
		{ 24, 24, 0 }, { 8, 128, 0 }, { 8, 16, ~0U },
	};

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct scan_format format = { .bits = formats[i][0],
					      .storage_bits = formats[i][1],
					      .shift = formats[i][2] };

		ck_assert(!scan_format_is_sound(&format));
	}
}

/* Bit by bit, over whatever the bytes held. */
static void encode(const struct scan_format *format, uint64_t code, uint8_t *bytes)
{
	for (unsigned int bit = 0; bit < format->bits; bit++) {
		unsigned int place = bit + format->shift;
		unsigned int byte =
			format->is_big_endian ? (format->storage_bits - 1 - place) / 8 : place / 8;

		bytes[byte] &= (uint8_t) ~(1U << place % 8);
		bytes[byte] |= (uint8_t)((code >> bit & 1) << place % 8);
	}
}

static void check_round_trip(const struct scan_format *format, struct random *random)
{
	uint64_t magnitude = random_next(random) >> 1 >> (64 - format->bits);
	bool top_bit = random_below(random, 2);
	uint64_t top = (uint64_t)top_bit << (format->bits - 1);
	uint64_t code = format->is_signed ? magnitude - top : magnitude + top;
	double expected = format->is_signed ? (double)(int64_t)code : (double)code;
	uint8_t bytes[9];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = (uint8_t)random_next(random);
	encode(format, code, bytes + 1);
	if (!scan_format_is_sound(format) || decode(*format, bytes + 1) != (float)expected ||
	    scan_code(format, bytes + 1) != (int64_t)code)
		ck_abort_msg("%u/%u>>%u misreads %g", format->bits, format->storage_bits,
			     format->shift, expected);
}

START_TEST(every_format_gives_back_its_code)
{
	struct random random = { 1 };
	struct scan_format format = { _i & 1, _i & 2, .storage_bits = 8U << (_i / 4), .scale = 1 };

	for (format.bits = 1; format.bits <= format.storage_bits; format.bits++)
		for (format.shift = 0; format.shift + format.bits <= format.storage_bits;
		     format.shift++)
			for (int i = 0; i < 8; i++)
				check_round_trip(&format, &random);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("iio scan");
	TCase *tests = tcase_create("scan");

	tcase_add_test(tests, adxl355_code_is_read_between_its_spare_bits);
	tcase_add_test(tests, offset_is_added_before_scaling);
	tcase_add_test(tests, limits_are_the_values_of_the_outermost_codes);
	tcase_add_test(tests, impossible_formats_are_refused);
	tcase_add_loop_test(tests, every_format_gives_back_its_code, 0, 16);
	suite_add_tcase(suite, tests);
	return suite;
}
