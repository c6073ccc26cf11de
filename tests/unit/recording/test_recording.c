#include <errno.h>
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/random.h"
#include "recording/recording.h"
#include "unit/suite.h"

#define RATE_HZ 12000
#define LENGTH 30000
#define COLUMNS 3
#define FLOAT_WAV (SF_FORMAT_WAV | SF_FORMAT_FLOAT)
#define WAV_16 (SF_FORMAT_WAV | SF_FORMAT_PCM_16)

static const int formats[] = {
	FLOAT_WAV,
	WAV_16,
	SF_FORMAT_WAV | SF_FORMAT_DOUBLE,
	SF_FORMAT_WAV | SF_FORMAT_PCM_U8,
	SF_FORMAT_WAV | SF_FORMAT_PCM_32,
	SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
	SF_FORMAT_RF64 | SF_FORMAT_FLOAT,
	SF_FORMAT_W64 | SF_FORMAT_PCM_16,
	SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
	SF_FORMAT_AU | SF_FORMAT_PCM_16,
	SF_FORMAT_FLAC | SF_FORMAT_PCM_24,
};

static const struct recording_options in_g = { .unit = RECORDING_UNIT_G };
static const struct recording_options unstated;

static int fd;
static char path[64];
static char error[RECORDING_ERROR_SIZE];
static struct recording *recording;

static void make_file(void)
{
	fd = memfd_create("recording", 0);
	ck_assert_int_ge(fd, 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	recording = NULL;
}

static void remove_file(void)
{
	recording_close(recording);
	close(fd);
}

/* Every 8-bit code, which each encoding holds exactly. */
static float sample(size_t row, size_t column)
{
	return (float)((int)((row * 7 + column * 50) % 256) - 128) / 128;
}

static void write_file(int format)
{
	SF_INFO info = { .samplerate = RATE_HZ, .channels = COLUMNS, .format = format };
	SNDFILE *file = sf_open(path, SFM_WRITE, &info);
	static short rows[LENGTH][COLUMNS];

	ck_assert_ptr_nonnull(file);
	sf_command(file, SFC_SET_SCALE_INT_FLOAT_WRITE, NULL, SF_TRUE);
	for (size_t row = 0; row < LENGTH; row++) {
		for (size_t column = 0; column < COLUMNS; column++)
			rows[row][column] = (short)(sample(row, column) * 32768);
	}
	ck_assert_int_eq(sf_writef_short(file, rows[0], LENGTH), LENGTH);
	ck_assert_int_eq(sf_close(file), 0);
}

static off_t file_size(void)
{
	struct stat status;

	ck_assert_int_eq(fstat(fd, &status), 0);
	return status.st_size;
}

static void open_with(const struct recording_options *options)
{
	ck_assert_msg(recording_open(path, options, &recording, error) == 0, "%s", error);
}

static void assert_refused(const char *name, int code, const char *words)
{
	ck_assert_int_eq(recording_open(name, &unstated, &recording, error), code);
	ck_assert_msg(strstr(error, words), "%s", error);
}

/* In blocks of changing lengths. */
static void assert_all_samples(void)
{
	size_t position = 0;
	size_t wrong = 0;
	ssize_t length;

	while ((length = recording_read(recording, 1 + position * 13 % 25000, error)) > 0) {
		for (size_t column = 0; column < COLUMNS; column++) {
			const float *samples = recording_column(recording, column);

			for (ssize_t i = 0; i < length; i++)
				wrong += samples[i] != sample(position + i, column);
		}
		position += length;
	}
	ck_assert_int_eq(length, 0);
	ck_assert_uint_eq(position, LENGTH);
	ck_assert_uint_eq(wrong, 0);
}

/* Returns the error of opening or reading, or 0. */
static ssize_t read_to_the_end(void)
{
	struct recording *file = NULL;
	ssize_t result = recording_open(path, &in_g, &file, error);

	while (file && (result = recording_read(file, SIZE_MAX, error)) > 0)
		;
	recording_close(file);
	return result;
}

START_TEST(each_format_gives_its_samples_and_again_after_a_rewind)
{
	write_file(formats[_i]);
	open_with(&in_g);

	ck_assert_double_eq(recording_info(recording)->rate_hz, RATE_HZ);
	ck_assert_uint_eq(recording_info(recording)->column_count, COLUMNS);
	ck_assert_uint_eq(recording_info(recording)->length, LENGTH);
	assert_all_samples();
	ck_assert_int_eq(recording_rewind(recording, error), 0);
	assert_all_samples();
}

START_TEST(half_a_file_is_an_error_in_each_format)
{
	write_file(formats[_i]);
	ck_assert_int_eq(ftruncate(fd, file_size() / 2), 0);

	ck_assert_int_lt(read_to_the_end(), 0);
	ck_assert_msg(strstr(error, "cut short"), "%s", error);
}

START_TEST(a_damaged_header_is_read_or_refused_with_a_reason)
{
	struct random random = { _i };
	unsigned char header[96];
	int refusals = 0;

	write_file(formats[_i]);
	ck_assert_int_eq(pread(fd, header, sizeof(header), 0), sizeof(header));
	for (int round = 0; round < 60; round++) {
		unsigned char byte = random_next(&random);

		ck_assert_int_eq(pwrite(fd, header, sizeof(header), 0), sizeof(header));
		ck_assert_int_eq(pwrite(fd, &byte, 1, (off_t)(random_next(&random) % 48)), 1);
		*error = '\0';

		bool is_refused = read_to_the_end() < 0;

		ck_assert_int_eq(is_refused, *error != '\0');
		refusals += is_refused;
	}
	ck_assert_int_gt(refusals, 0);
}

static const struct {
	struct recording_options options;
	double first_sample; /* the file has -1 */
	bool is_voltage;
} scalings[] = {
	{ { .unit = RECORDING_UNIT_UNSTATED }, -1, false },
	{ { .unit = RECORDING_UNIT_MG }, -0.001, false },
	{ { .unit = RECORDING_UNIT_M_PER_S2 }, -0.10197162, false },
	{ { .unit = RECORDING_UNIT_MV }, -1, true },
	{ { .unit = RECORDING_UNIT_V, .full_scale = 2.5 }, -2500, true },
};

START_TEST(samples_come_in_g_or_millivolts)
{
	write_file(FLOAT_WAV);
	open_with(&scalings[_i].options);

	ck_assert_int_eq(recording_read(recording, 1, error), 1);
	ck_assert_double_eq_tol(recording_column(recording, 0)[0] / scalings[_i].first_sample, 1,
				1e-6);
	ck_assert_int_eq(recording_info(recording)->columns[0].is_voltage, scalings[_i].is_voltage);
	ck_assert_float_infinite(recording_info(recording)->columns[0].clip_high);
}

START_TEST(integers_need_a_unit_and_clip_at_their_largest_code)
{
	write_file(WAV_16);
	assert_refused(path, -EDOM, "without a unit");

	open_with(&(struct recording_options){ .unit = RECORDING_UNIT_G, .full_scale = 16 });
	ck_assert_float_eq(recording_info(recording)->columns[0].clip_high, 16 * 32767.0F / 32768);
	ck_assert_float_eq(recording_info(recording)->columns[0].clip_low, -16 * 32767.0F / 32768);
}

START_TEST(a_given_rate_replaces_the_files)
{
	write_file(FLOAT_WAV);
	open_with(&(struct recording_options){ .rate_hz = 5156.25 });

	ck_assert_double_eq(recording_info(recording)->rate_hz, 5156.25);
}

START_TEST(lossy_compression_is_refused)
{
	write_file(SF_FORMAT_WAV | SF_FORMAT_ULAW);
	assert_refused(path, -ENOTSUP, "compression");
}

START_TEST(what_is_no_recording_is_named)
{
	assert_refused("/proc/self/no-such-file", -ENOENT, "No such file");
	assert_refused("/", -EISDIR, "folder");
	assert_refused(path, -ENODATA, "empty");
}

START_TEST(a_written_file_has_the_same_samples_also_beyond_1_g)
{
	const float samples[] = { 0, 110.5F, -3e-7F, -42 };

	ck_assert_int_eq(recording_write_wav(path, samples, 4, 1, 515.625, error), 0);
	open_with(&unstated);

	ck_assert_double_eq(recording_info(recording)->rate_hz, 516);
	ck_assert_int_eq(recording_read(recording, 100, error), 4);
	ck_assert_mem_eq(recording_column(recording, 0), samples, sizeof(samples));
}

START_TEST(writing_to_a_full_disk_fails)
{
	const float samples[] = { 1, 2 };

	ck_assert_int_eq(recording_write_wav("/dev/full", samples, 2, 1, RATE_HZ, error), -EIO);
	ck_assert_msg(strstr(error, "No space"), "%s", error);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("recording");
	TCase *tests = tcase_create("files");

	tcase_add_checked_fixture(tests, make_file, remove_file);
	tcase_add_loop_test(tests, each_format_gives_its_samples_and_again_after_a_rewind, 0,
			    ARRAY_SIZE(formats));
	tcase_add_loop_test(tests, half_a_file_is_an_error_in_each_format, 0, ARRAY_SIZE(formats));
	tcase_add_loop_test(tests, a_damaged_header_is_read_or_refused_with_a_reason, 0,
			    ARRAY_SIZE(formats));
	tcase_add_loop_test(tests, samples_come_in_g_or_millivolts, 0, ARRAY_SIZE(scalings));
	tcase_add_test(tests, integers_need_a_unit_and_clip_at_their_largest_code);
	tcase_add_test(tests, a_given_rate_replaces_the_files);
	tcase_add_test(tests, lossy_compression_is_refused);
	tcase_add_test(tests, what_is_no_recording_is_named);
	tcase_add_test(tests, a_written_file_has_the_same_samples_also_beyond_1_g);
	tcase_add_test(tests, writing_to_a_full_disk_fails);
	suite_add_tcase(suite, tests);
	return suite;
}
