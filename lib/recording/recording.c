#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "analysis/point.h"
#include "recording/format.h"

/* Of all columns together, so that a block stays in the cache however many there are. */
#define BLOCK_SAMPLES 65536
#define MAX_COLUMNS 1024

struct recording {
	int fd;
	const struct recording_format *format;
	void *file;
	struct recording_info info;
	float scale;
	size_t block_length;
	float rows[BLOCK_SAMPLES];
	float columns[BLOCK_SAMPLES];
};

const char *const recording_unit_words[] = { "auto", "g", "mg", "m/s2", "V", "mV", NULL };

/* To g or mV */
static const double unit_factors[] = {
	[RECORDING_UNIT_G] = 1,
	[RECORDING_UNIT_MG] = 1e-3,
	[RECORDING_UNIT_M_PER_S2] = 1 / STANDARD_GRAVITY_M_PER_S2,
	[RECORDING_UNIT_V] = 1e3,
	[RECORDING_UNIT_MV] = 1,
};

static const struct recording_format *const formats[] = { &sound_file_format };

int recording_fail(char *error, int code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error, RECORDING_ERROR_SIZE, format, arguments);
	va_end(arguments);
	return code;
}

static int open_file(struct recording *recording, const char *path, char *error)
{
	struct stat status;

	recording->fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	if (recording->fd < 0 || fstat(recording->fd, &status) < 0)
		return recording_fail(error, -errno, "cannot open it: %m; check the path");
	if (S_ISDIR(status.st_mode))
		return recording_fail(error, -EISDIR, "it is a folder; name a file in it");
	if (S_ISREG(status.st_mode) && status.st_size == 0)
		return recording_fail(error, -ENODATA,
				      "the file is empty; copy or record it again");
	return 0;
}

static int find_format(struct recording *recording, struct file_description *description,
		       char *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		int result = formats[i]->open(recording->fd, description, &recording->file, error);

		if (result == 0)
			recording->format = formats[i];
		if (result != -EMEDIUMTYPE)
			return result;
	}
	return recording_fail(error, -EMEDIUMTYPE,
			      "it is not a sound file; save the samples as WAV or FLAC");
}

static int apply_options(struct recording *recording, const struct file_description *file,
			 const struct recording_options *options, char *error)
{
	int unit = options->unit != RECORDING_UNIT_UNSTATED ? options->unit : file->unit;
	double full_scale = options->full_scale > 0 ? options->full_scale : 1;

	if (unit == RECORDING_UNIT_UNSTATED)
		return recording_fail(error, -EDOM,
				      "its samples are integers without a unit; give the unit "
				      "(g, mg, m/s2, V or mV) and the full scale in that unit");
	if (file->column_count < 1 || file->column_count > MAX_COLUMNS)
		return recording_fail(error, -E2BIG, "it has %zu columns; 1 to %d are allowed",
				      file->column_count, MAX_COLUMNS);

	recording->scale = (float)(full_scale * unit_factors[unit]);
	recording->block_length = BLOCK_SAMPLES / file->column_count;
	recording->info = (struct recording_info){
		.rate_hz = options->rate_hz > 0 ? options->rate_hz : file->rate_hz,
		.column_count = file->column_count,
		.length = file->length,
		.is_voltage = unit == RECORDING_UNIT_V || unit == RECORDING_UNIT_MV,
		.clip_low = -file->limit * recording->scale,
		.clip_high = file->limit * recording->scale,
	};
	return 0;
}

int recording_open(const char *path, const struct recording_options *options,
		   struct recording **ret, char error[RECORDING_ERROR_SIZE])
{
	struct recording *recording = calloc(1, sizeof(*recording));
	struct file_description description = {};

	if (!recording)
		return recording_fail(error, -ENOMEM, "out of memory");

	int result = open_file(recording, path, error);

	if (result == 0)
		result = find_format(recording, &description, error);
	if (result == 0)
		result = apply_options(recording, &description, options, error);
	if (result < 0) {
		recording_close(recording);
		return result;
	}
	*ret = recording;
	return 0;
}

void recording_close(struct recording *recording)
{
	if (!recording)
		return;
	if (recording->format)
		recording->format->close(recording->file);
	close_descriptor(&recording->fd);
	free(recording);
}

const struct recording_info *recording_info(const struct recording *recording)
{
	return &recording->info;
}

ssize_t recording_read(struct recording *recording, size_t count, char error[RECORDING_ERROR_SIZE])
{
	size_t width = recording->info.column_count;
	float scale = recording->scale;

	if (count > recording->block_length)
		count = recording->block_length;

	ssize_t length = recording->format->read(recording->file, recording->rows, count, error);

	for (size_t column = 0; column < width; column++) {
		float *samples = recording->columns + column * recording->block_length;

		for (ssize_t row = 0; row < length; row++)
			samples[row] = recording->rows[row * width + column] * scale;
	}
	return length;
}

const float *recording_column(const struct recording *recording, size_t column)
{
	return recording->columns + column * recording->block_length;
}

int recording_rewind(struct recording *recording, char error[RECORDING_ERROR_SIZE])
{
	return recording->format->rewind(recording->file, error);
}
