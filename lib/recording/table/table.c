#include "recording/table/table.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define ROWS_BETWEEN_PROGRESS 4096

static void table_close(void *userdata)
{
	struct table *table = userdata;

	for (size_t i = 0; i < table->head_count; i++)
		free(table->head[i]);
	free(table);
}

static int read_head(struct table *table, char *error)
{
	size_t size = 0;
	char *line;

	while (table->head_count < HEAD_LINES && size < HEAD_BYTES) {
		int result = lines_next(&table->lines, &line, error);

		if (result <= 0)
			return result;
		table->head[table->head_count] = line_as_utf8(line);
		if (!table->head[table->head_count++])
			return recording_fail(error, -ENOMEM, "out of memory");
		size += strlen(line);
	}
	return 0;
}

static int table_open(int fd, const struct recording_options *options,
		      struct file_description *description, void **ret, char *error)
{
	static const char marks[] = { [RECORDING_MARK_POINT] = '.', [RECORDING_MARK_COMMA] = ',' };
	struct table *table = calloc(1, sizeof(*table));
	struct stat status;

	if (!table)
		return recording_fail(error, -ENOMEM, "out of memory");
	table->options = options;
	table->file = description;
	table->mark = marks[options->decimal_mark];
	table->size = fstat(fd, &status) == 0 ? status.st_size : 0;
	description->limit = INFINITY;

	int result = lines_open(&table->lines, fd, error);

	if (result == 0)
		result = read_head(table, error);
	if (result == 0)
		result = table_find_layout(table, error);
	if (result == 0) {
		table_read_header(table);
		result = table_sort_columns(table, error);
	}
	if (result < 0) {
		table_close(table);
		return result;
	}
	*ret = table;
	return 0;
}

static int check_rows(struct table *table, char *error)
{
	const struct recording_options *options = table->options;
	float row[MAX_COLUMNS];
	int result = table_rewind_rows(table, error);

	while (result >= 0 && (result = table_next_row(table, row, error)) > 0) {
		if (table->rows % ROWS_BETWEEN_PROGRESS == 0 && options->progress &&
		    !options->progress((double)table->lines.offset / (double)table->size,
				       options->userdata))
			return recording_fail(error, -ECANCELED, "reading it was stopped");
	}
	if (result == 0 && table->rows == 0)
		return recording_fail(error, -ENODATA,
				      "it has no rows of samples; export it again");
	return result;
}

static const char *separator_name(char separator)
{
	switch (separator) {
	case '\t':
		return "tabs";
	case ';':
		return "semicolons";
	case ',':
		return "commas";
	case '|':
		return "bars";
	default:
		return "spaces";
	}
}

static void describe_layout(const struct table *table)
{
	char columns[64] = "one column";

	if (table->file->column_count > 1)
		snprintf(columns, sizeof(columns), "%s between columns",
			 separator_name(table->separator));
	snprintf(table->file->layout, sizeof(table->file->layout),
		 "a %s table%s, %s%s, rows from line %zu", table->is_labview ? "LabVIEW" : "text",
		 table->lines.encoding == TEXT_BYTES ? "" : " in UTF-16", columns,
		 table->mark == ',' ? ", decimal commas" : "", table->header_count + 1);
}

static void warn_of(const struct table *table, const struct finding *finding, const char *what,
		    const char *outcome)
{
	char others[64] = "";

	if (finding->count > 1)
		snprintf(others, sizeof(others), " (the first of %" PRIu64 ")", finding->count);
	if (finding->count > 0)
		recording_warn(table->options, "line %" PRIu64 ": %s%s; %s", finding->line, what,
			       others, outcome);
}

static void warn(const struct table *table)
{
	const struct timeline *timeline = &table->timeline;
	char jump[128];

	snprintf(jump, sizeof(jump), "column %zu jumps by %.6g where its usual step is %.4g",
		 table->time_column + 1, table->first_jump, timeline->usual_step);
	warn_of(table, &table->jumps, jump, "taken as a gap, whose length is not counted");
	warn_of(table, &table->segments, "a new header comes before this row", "taken as a gap");
	warn_of(table, &table->missing, "a sample is missing", "taken as a gap");
	warn_of(table, &table->blank_rows, "a blank row", "passed over");
	if (table->footer_line)
		recording_warn(table->options,
			       "line %" PRIu64 " and any below it are not rows of "
			       "the table, and are left out",
			       table->footer_line);
	if (timeline->is_uneven || timeline_changes_rate(timeline))
		recording_warn(table->options,
			       "the steps in column %zu vary from %.4g to %.4g; the samples are "
			       "taken as evenly spaced, which blurs the spectrum if they were not",
			       table->time_column + 1, timeline->min_step, timeline->max_step);
}

static int table_rewind(void *userdata, char *error)
{
	return table_rewind_rows(userdata, error);
}

static int table_check(void *userdata, char *error)
{
	struct table *table = userdata;
	int result = check_rows(table, error);

	if (result < 0)
		return result;
	table->file->length = table->rows;
	table_choose_rate(table);
	describe_layout(table);
	warn(table);
	return table_rewind_rows(table, error);
}

/* Rows that were added since the check are left out. */
static ssize_t table_read(void *userdata, float *rows, size_t count, char *error)
{
	struct table *table = userdata;
	size_t length = 0;

	for (; length < count && table->rows < table->file->length; length++) {
		int result =
			table_next_row(table, rows + length * table->file->column_count, error);

		if (result < 0)
			return result;
		if (result == 0)
			return recording_fail(error, -EBADMSG,
					      "it became shorter while it was read; try again");
	}
	return (ssize_t)length;
}

const struct recording_format table_format = {
	.open = table_open,
	.check = table_check,
	.read = table_read,
	.rewind = table_rewind,
	.close = table_close,
};
