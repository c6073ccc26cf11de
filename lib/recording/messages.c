/* Errors, warnings, and the account of how a table is read. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "recording/format.h"

#define MAX_DESCRIBED 6

int recording_fail(char *error, int code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error, RECORDING_ERROR_SIZE, format, arguments);
	va_end(arguments);
	return code;
}

void recording_append(char *text, const char *separator, const char *format, ...)
{
	size_t length = strlen(text);
	va_list arguments;

	if (length > 0)
		snprintf(text + length, RECORDING_ERROR_SIZE - length, "%s", separator);
	length = strlen(text);
	va_start(arguments, format);
	vsnprintf(text + length, RECORDING_ERROR_SIZE - length, format, arguments);
	va_end(arguments);
}

void recording_warn(const struct recording_options *options, const char *format, ...)
{
	char message[RECORDING_ERROR_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	if (options->warn)
		options->warn(message, options->userdata);
}

void append_column(char *text, const char *separator, const struct file_description *file,
		   size_t index)
{
	recording_append(text, separator, "%zu", index + 1);
	if (*file->columns[index].name)
		recording_append(text, " ", "\"%.40s\"", file->columns[index].name);
}

static void describe_rate(const struct file_description *file,
			  const struct recording_options *options, char *text)
{
	if (options->rate_hz <= 0) {
		recording_append(text, "; ", "%.9g Hz from %s", file->rate_hz, file->rate_origin);
		return;
	}
	recording_append(text, "; ", "%.9g Hz as given", options->rate_hz);
	if (file->rate_hz > 0 && fabs(file->rate_hz / options->rate_hz - 1) > 1e-3)
		recording_append(text, ", ", "not %.9g Hz from %s", file->rate_hz,
				 file->rate_origin);
}

static void describe_chosen(const struct file_description *file,
			    const struct recording_options *options, char *text)
{
	recording_append(text, "; ", file->chosen_count > 1 ? "columns" : "column");
	for (size_t i = 0; i < file->chosen_count && i < MAX_DESCRIBED; i++) {
		const struct file_column *column = &file->columns[file->chosen[i]];
		const struct unit *unit = unit_in_use(column, options);

		append_column(text, i > 0 ? ", " : " ", file, file->chosen[i]);
		recording_append(text, " ", "in %s", unit->name);
		if (column->unit && column->unit != unit)
			recording_append(text, " ", "as given (not %s)", column->unit->name);
	}
	if (file->chosen_count > MAX_DESCRIBED)
		recording_append(text, " ", "and %zu more", file->chosen_count - MAX_DESCRIBED);
	if (options->full_scale > 0)
		recording_append(text, ", ", "times %.9g", options->full_scale);
}

static void describe_left_out(const struct file_description *file, char *text)
{
	size_t chosen = 0;
	size_t listed = 0;

	for (size_t i = 0; i < file->column_count; i++) {
		const char *reason = file->columns[i].left_out;

		if (chosen < file->chosen_count && file->chosen[chosen] == i) {
			chosen++;
		} else if ((!reason || strcmp(reason, EMPTY_COLUMN) != 0) &&
			   listed < MAX_DESCRIBED) {
			append_column(text, listed++ ? ", " : "; not analysed: ", file, i);
			recording_append(text, " ", "(%s)", reason ? reason : "no known unit");
		}
	}
}

void describe_table(const struct file_description *file, const struct recording_options *options,
		    char *text)
{
	recording_append(text, "", "%s", file->layout);
	describe_rate(file, options, text);
	describe_chosen(file, options, text);
	if (!options->columns)
		describe_left_out(file, text);
}
