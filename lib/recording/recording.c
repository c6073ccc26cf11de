#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "recording/format.h"

/* Of all columns together, so that a block stays in the cache however many there are. */
#define BLOCK_SAMPLES 65536

struct recording {
	int fd;
	const struct recording_format *format;
	void *file;
	struct recording_info info;
	struct file_description description;
	struct recording_column chosen[MAX_COLUMNS];
	float scales[MAX_COLUMNS];
	char inferred[RECORDING_ERROR_SIZE];
	size_t block_length;
	float rows[BLOCK_SAMPLES];
	float columns[BLOCK_SAMPLES];
};

const char *const recording_unit_words[] = { "auto", "g", "mg", "m/s2", "V", "mV", NULL };
const char *const recording_mark_words[] = { "auto", "point", "comma", NULL };

static const struct recording_format *const formats[] = { &sound_file_format, &table_format };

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

static int find_format(struct recording *recording, const struct recording_options *options,
		       char *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		int result = formats[i]->open(recording->fd, options, &recording->description,
					      &recording->file, error);

		if (result == 0)
			recording->format = formats[i];
		if (result != -EMEDIUMTYPE)
			return result;
	}
	return recording_fail(error, -EMEDIUMTYPE,
			      "it is neither a sound file nor a text table; unpack it, or save the "
			      "samples as WAV or CSV");
}

static void ask_for_unit(const struct file_description *file, bool are_chosen, char *questions)
{
	for (size_t i = 0; i < file->chosen_count; i++) {
		const struct file_column *column = &file->columns[file->chosen[i]];

		if (column->unit || (column->is_doubtful && !are_chosen))
			continue;
		if (isfinite(file->limit))
			recording_append(
				questions, "; ",
				"its samples are integers without a unit: give the unit and "
				"what their limit is in it, as in --unit g --full-scale 16");
		else if (column->has_only_integers)
			recording_append(
				questions, "; ",
				"column %zu has whole numbers without a unit: give --unit, and "
				"for counts what one is worth, as in --unit mg --full-scale 3.9",
				file->chosen[i] + 1);
		else
			recording_append(
				questions, "; ",
				"column %zu has no known unit: give --unit g, mg, m/s2, V or mV",
				file->chosen[i] + 1);
		return;
	}
}

/* All that is unclear is asked at once. */
static int settle_options(struct recording *recording, const struct recording_options *options,
			  char *error)
{
	struct file_description *file = &recording->description;
	char questions[RECORDING_ERROR_SIZE] = "";
	int result = choose_columns(file, options, questions, error);

	if (result == 0 && recording->format->check)
		result = recording->format->check(recording->file, error);
	if (result < 0)
		return result;
	if (options->rate_hz <= 0 && file->rate_hz <= 0)
		recording_append(questions, "; ", "%s: give --rate", file->rate_question);
	if (options->unit == RECORDING_UNIT_UNSTATED)
		ask_for_unit(file, options->columns, questions);
	return *questions ? recording_fail(error, -EDOM, "%s", questions) : 0;
}

static void apply_options(struct recording *recording, const struct recording_options *options)
{
	const struct file_description *file = &recording->description;
	double full_scale = options->full_scale > 0 ? options->full_scale : 1;

	for (size_t i = 0; i < file->chosen_count; i++) {
		const struct file_column *column = &file->columns[file->chosen[i]];
		const struct unit *unit = unit_in_use(column, options);

		recording->scales[i] = (float)(full_scale * unit->factor);
		recording->chosen[i] = (struct recording_column){
			.number = file->chosen[i] + 1,
			.name = column->name,
			.is_voltage = unit->quantity == VOLTAGE,
			.clip_low = -file->limit * recording->scales[i],
			.clip_high = file->limit * recording->scales[i],
		};
	}
	recording->block_length = BLOCK_SAMPLES / MAX(file->column_count, 1);
	recording->info = (struct recording_info){
		.rate_hz = options->rate_hz > 0 ? options->rate_hz : file->rate_hz,
		.length = file->length,
		.columns = recording->chosen,
		.column_count = file->chosen_count,
		.inferred = recording->inferred,
	};
	if (*file->layout)
		describe_table(file, options, recording->inferred);
	else if (isfinite(file->limit) && options->full_scale <= 0)
		recording_append(
			recording->inferred, "",
			"the integers' limit is taken as 1 %s, since no full scale is given",
			recording_unit_words[options->unit]);
}

int recording_open(const char *path, const struct recording_options *options,
		   struct recording **ret, char error[RECORDING_ERROR_SIZE])
{
	struct recording *recording = calloc(1, sizeof(*recording));

	if (!recording)
		return recording_fail(error, -ENOMEM, "out of memory");

	int result = open_file(recording, path, error);

	if (result == 0)
		result = find_format(recording, options, error);
	if (result == 0)
		result = settle_options(recording, options, error);
	if (result < 0) {
		recording_close(recording);
		return result;
	}
	apply_options(recording, options);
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
	const struct file_description *file = &recording->description;
	size_t width = file->column_count;

	if (count > recording->block_length)
		count = recording->block_length;

	ssize_t length = recording->format->read(recording->file, recording->rows, count, error);

	for (size_t i = 0; i < file->chosen_count; i++) {
		float *samples = recording->columns + i * recording->block_length;
		const float *first = recording->rows + file->chosen[i];
		float scale = recording->scales[i];

		for (ssize_t row = 0; row < length; row++)
			samples[row] = first[row * width] * scale;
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
