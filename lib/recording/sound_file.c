/* WAV, FLAC and the other lossless formats that libsndfile reads. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <sndfile.h>
#include <string.h>

#include "recording/format.h"
#include "recording/units.h"

/* A program that writes to a pipe cannot know the size, and states about 2 or 4 GiB. */
#define PLACEHOLDER_SLACK 0x10000
#define CUT_SHORT "the file is cut short: "
#define COPY_AGAIN "; copy or record it again"

struct sound_file {
	SNDFILE *handle;
	uint64_t length;
	uint64_t position;
};

/* libsndfile keeps the outcome of opening a file in global variables. */
static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;

/* The magnitude of the largest code, infinity for floating point, or NaN for a lossy encoding. */
static float encoding_limit(int format)
{
	switch (format & SF_FORMAT_SUBMASK) {
	case SF_FORMAT_FLOAT:
	case SF_FORMAT_DOUBLE:
		return INFINITY;
	case SF_FORMAT_PCM_S8:
	case SF_FORMAT_PCM_U8:
		return 1 - 0x1p-7F;
	case SF_FORMAT_PCM_16:
		return 1 - 0x1p-15F;
	case SF_FORMAT_PCM_24:
	case SF_FORMAT_PCM_32: /* mostly the codes of a 24-bit converter */
		return 1 - 0x1p-23F;
	default:
		return NAN;
	}
}

static bool is_placeholder(long long size)
{
	return llabs(size - INT32_MAX) <= PLACEHOLDER_SLACK ||
	       llabs(size - UINT32_MAX) <= PLACEHOLDER_SLACK;
}

/*
 * libsndfile reads a truncated file as a shorter one. Only its log tells, in a line such as
 * "data : 96000 (should be 4000)". The size of the whole file comes first there, and counts only
 * for the formats whose data size it does not check.
 */
static long long missing_bytes(SNDFILE *handle)
{
	static const char *const sizes[] = { "data :", "SSND :", "Data Size   :", "riff :",
					     "Riff size :" };
	static const char actual_follows[] = " (should be ";
	char log[4096] = "";

	sf_command(handle, SFC_GET_LOG_INFO, log, sizeof(log));
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		char *text = strstr(log, sizes[i]);

		if (!text)
			continue;

		long long stated = strtoll(text + strlen(sizes[i]), &text, 10);

		if (stated < 0 || is_placeholder(stated) ||
		    strncmp(text, actual_follows, strlen(actual_follows)) != 0)
			continue;

		long long actual = strtoll(text + strlen(actual_follows), NULL, 10);

		if (actual >= 0 && stated > actual)
			return stated - actual;
	}
	return 0;
}

static int describe(SNDFILE *handle, const SF_INFO *info, struct file_description *description,
		    char *error)
{
	float limit = encoding_limit(info->format);
	long long missing = missing_bytes(handle);

	if (isnan(limit))
		return recording_fail(error, -ENOTSUP,
				      "its compression changes the samples; record as PCM or "
				      "floating-point WAV, or as FLAC");
	if (missing > 0)
		return recording_fail(error, -EBADMSG,
				      CUT_SHORT "its last %lld bytes are missing" COPY_AGAIN,
				      missing);
	if (info->channels < 1 || info->channels > MAX_COLUMNS)
		return recording_fail(error, -E2BIG, "it has %d columns; 1 to %d are allowed",
				      info->channels, MAX_COLUMNS);
	if (info->frames == 0)
		return recording_fail(error, -ENODATA, "the file has no samples" COPY_AGAIN);

	description->rate_hz = info->samplerate;
	description->column_count = info->channels;
	description->length = info->seekable && info->frames != SF_COUNT_MAX ? info->frames : 0;
	description->limit = limit;
	for (int i = 0; i < info->channels && isinf(limit); i++)
		description->columns[i].unit = unit_find("g");
	return 0;
}

/* Text in UTF-16 begins as MP3 does, and that decoder would fill standard error. */
static bool looks_like_mpeg(int fd)
{
	unsigned char first;

	return pread(fd, &first, 1, 0) == 1 && first == 0xff;
}

static void sound_file_close(void *userdata)
{
	struct sound_file *file = userdata;

	sf_close(file->handle);
	free(file);
}

/* libsndfile gets a descriptor of its own, since it closes even a borrowed one when it fails. */
static int open_handle(int fd, SF_INFO *info, SNDFILE **ret, char *error)
{
	if (looks_like_mpeg(fd))
		return -EMEDIUMTYPE;

	int own_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);

	if (own_fd < 0)
		return recording_fail(error, -errno, "cannot open it: %m");
	*ret = sf_open_fd(own_fd, SFM_READ, info, SF_TRUE);
	if (*ret)
		return 0;
	if (sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
		return -EMEDIUMTYPE;
	return recording_fail(error, -EBADMSG, "its header is damaged or cut short (%s)" COPY_AGAIN,
			      sf_strerror(NULL));
}

static int sound_file_open(int fd, const struct recording_options *options,
			   struct file_description *description, void **ret, char *error)
{
	struct sound_file *file = calloc(1, sizeof(*file));
	SF_INFO info = {};

	(void)options;
	if (!file)
		return recording_fail(error, -ENOMEM, "out of memory");

	pthread_mutex_lock(&open_lock);

	int result = open_handle(fd, &info, &file->handle, error);

	pthread_mutex_unlock(&open_lock);
	if (result == 0)
		result = describe(file->handle, &info, description, error);
	if (result < 0) {
		sound_file_close(file);
		return result;
	}
	file->length = description->length;
	*ret = file;
	return 0;
}

static ssize_t sound_file_read(void *userdata, float *rows, size_t count, char *error)
{
	struct sound_file *file = userdata;
	sf_count_t length = sf_readf_float(file->handle, rows, (sf_count_t)count);

	if (sf_error(file->handle) != SF_ERR_NO_ERROR)
		return recording_fail(error, -EIO,
				      "it is damaged or cut short after sample %" PRIu64
				      " (%s)" COPY_AGAIN,
				      file->position + length, sf_strerror(file->handle));
	if (length == 0 && count > 0 && file->position < file->length)
		return recording_fail(error, -EBADMSG,
				      CUT_SHORT "it has %" PRIu64 " of %" PRIu64
						" samples" COPY_AGAIN,
				      file->position, file->length);
	file->position += length;
	return (ssize_t)length;
}

static int sound_file_rewind(void *userdata, char *error)
{
	struct sound_file *file = userdata;

	if (sf_seek(file->handle, 0, SEEK_SET) < 0)
		return recording_fail(error, -ESPIPE, "it cannot be read twice; use a plain file");
	file->position = 0;
	return 0;
}

const struct recording_format sound_file_format = {
	.open = sound_file_open,
	.read = sound_file_read,
	.rewind = sound_file_rewind,
	.close = sound_file_close,
};
