/* The file's bytes. version-1.state was packed from docs/state-file.md, and must never change. */
#include <errno.h>
#include <fcntl.h>

#include "base/random.h"
#include "samples.h"
#include "state/container.h"
#include "state/files.h"

#define FIXTURE_TIME_NS INT64_C(1700000000000000000)

static struct writer file;
static struct state *state;

static void load_fixture(void)
{
	void *bytes = NULL;

	ck_assert_int_eq(file_read(AT_FDCWD, "version-1.state", 4096, &bytes, &file.size), 0);
	file.bytes = bytes;
	file.room = file.size;
	ck_assert_int_eq(state_decode(file.bytes, file.size, &state), 0);
}

static void free_fixture(void)
{
	free(file.bytes);
	state_free(state);
}

static struct statistics pump_of(const struct state *from)
{
	struct statistics statistics = fresh_statistics(1, false, 1);

	state_restore_statistics(from, "pump.rms_raw", "g", &statistics);
	return statistics;
}

static struct writer content_of(struct writer packed)
{
	void *content = NULL;
	size_t size = 0;
	int64_t history;

	ck_assert_int_eq(container_unpack(packed.bytes, packed.size, &history, &content, &size), 0);
	return (struct writer){ content, size, size };
}

START_TEST(version_1_gives_its_statistics)
{
	struct statistics expected = {
		.shown = {
			.bin_count = 3,
			.since_ns = FIXTURE_TIME_NS + 1,
			.min_timestamp_ns = FIXTURE_TIME_NS + 2,
			.max_timestamp_ns = FIXTURE_TIME_NS + 3,
			.min = 0.25F,
			.max = 2.5F,
			.interval_start_ns = FIXTURE_TIME_NS + 4,
			.interval_end_ns = FIXTURE_TIME_NS + 5,
			.interval_cycles = 100,
			.interval_valid_cycles = 90,
			.interval_min = 0.5F,
			.interval_max = 1.75F,
			.delay_s = 3,
			.edges = { 1, 2 },
			.seconds = { 3000.5, 0, 600 },
			.entries = { 4, 0, 3 },
		},
		.open_start_ns = FIXTURE_TIME_NS + 6,
		.open_cycles = 20,
		.open_valid_cycles = 19,
		.open_min = 0.75F,
		.open_max = 1.25F,
		.entered_bin = 2,
		.current_bin = -1,
	};
	struct statistics found = pump_of(state);

	ck_assert_mem_eq(&found, &expected, sizeof(expected));
}

START_TEST(version_1_gives_its_operating_data_and_references)
{
	const struct stored_references expected = { { 0.125, 0.5, 0.25, 1 }, { 2, 4, NAN, NAN } };
	struct stored_references found = {};

	ck_assert_uint_eq(state_operating_data(state)->starts, 7);
	ck_assert_double_eq(state_operating_data(state)->with_source_s, 3600.5);
	ck_assert_double_eq(state_operating_data(state)->without_source_s, 12.25);
	ck_assert(state_get_references(state, "pump", false, &found));
	ck_assert_mem_eq(&found, &expected, sizeof(expected));
}

START_TEST(a_save_writes_the_same_content_with_the_unknown_record)
{
	struct statistics pump = pump_of(state);

	ck_assert_int_eq(state_put_statistics(state, "pump.rms_raw", "g", &pump), 0);

	struct writer saved = encoded(state);
	struct writer before = content_of(file);
	struct writer after = content_of(saved);

	ck_assert_ptr_nonnull(memmem(after.bytes, after.size, "future", 6));
	ck_assert_uint_eq(after.size, before.size);
	ck_assert_mem_eq(after.bytes, before.bytes, before.size);
	free(saved.bytes);
	free(before.bytes);
	free(after.bytes);
}

START_TEST(every_flipped_bit_and_every_cut_is_damage)
{
	struct state *decoded;

	for (size_t i = 0; i < file.size; i++) {
		ck_assert_int_eq(state_decode(file.bytes, i, &decoded), -EBADMSG);
		for (int bit = 0; bit < 8; bit++) {
			file.bytes[i] ^= 1 << bit;
			ck_assert_int_eq(state_decode(file.bytes, file.size, &decoded), -EBADMSG);
			file.bytes[i] ^= 1 << bit;
		}
	}
}

START_TEST(a_newer_version_is_told_from_damage)
{
	struct state *decoded;

	file.bytes[VERSION_OFFSET]++;
	mend_checksum(&file);
	ck_assert_int_eq(state_decode(file.bytes, file.size, &decoded), -EPROTONOSUPPORT);
}

START_TEST(a_wrong_content_size_is_damage)
{
	const size_t size_offset = 20;
	struct state *decoded;

	file.bytes[size_offset + (size_t)_i] ^= 0x08;
	mend_checksum(&file);
	ck_assert_int_eq(state_decode(file.bytes, file.size, &decoded), -EBADMSG);
}

/* Returns whether the content was accepted. */
static bool try_content(const void *content, size_t content_size)
{
	CLEANUP(free_pointer) void *bytes = NULL;
	struct state *decoded;
	size_t size = 0;

	ck_assert_int_eq(container_pack(1, content, content_size, &bytes, &size), 0);

	int result = state_decode(bytes, size, &decoded);

	if (result < 0) {
		ck_assert_int_eq(result, -EBADMSG);
		return false;
	}
	ck_assert_int_ge(pump_of(decoded).entered_bin, -1);
	ck_assert_int_lt(pump_of(decoded).entered_bin, 3);
	state_free(through_bytes(decoded));
	return true;
}

START_TEST(garbled_content_under_a_good_checksum_is_refused_or_harmless)
{
	struct random random = { 1 };
	const int rounds = 1000;
	int accepted = 0;

	for (int round = 0; round < rounds; round++) {
		struct writer content = content_of(file);

		for (int i = 0; i < 3; i++)
			content.bytes[random_below(&random, (uint32_t)content.size)] =
				(uint8_t)random_next(&random);
		if (round % 4 == 0)
			content.size = random_below(&random, (uint32_t)content.size);
		accepted += try_content(content.bytes, content.size);
		free(content.bytes);
	}
	ck_assert_int_gt(accepted, 0);
	ck_assert_int_lt(accepted, rounds);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("state format");
	TCase *tests = tcase_create("format");

	tcase_add_checked_fixture(tests, load_fixture, free_fixture);
	tcase_add_test(tests, version_1_gives_its_statistics);
	tcase_add_test(tests, version_1_gives_its_operating_data_and_references);
	tcase_add_test(tests, a_save_writes_the_same_content_with_the_unknown_record);
	tcase_add_test(tests, every_flipped_bit_and_every_cut_is_damage);
	tcase_add_test(tests, a_newer_version_is_told_from_damage);
	tcase_add_loop_test(tests, a_wrong_content_size_is_damage, 0, 4);
	tcase_add_test(tests, garbled_content_under_a_good_checksum_is_refused_or_harmless);
	suite_add_tcase(suite, tests);
	return suite;
}
