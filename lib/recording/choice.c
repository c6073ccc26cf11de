/* Which of a file's columns are read. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "recording/format.h"
#include "recording/units.h"

#define MAX_LISTED 8

static void list_columns(char *text, const struct file_description *file)
{
	for (size_t i = 0; i < file->column_count && i < MAX_LISTED; i++) {
		append_column(text, ", ", file, i);
		if (file->columns[i].left_out)
			recording_append(text, " ", "(%s)", file->columns[i].left_out);
	}
	if (file->column_count > MAX_LISTED)
		recording_append(text, " ", "and %zu more", file->column_count - MAX_LISTED);
}

/* Beside columns that have a unit, one that has none is likely something else. */
static void choose_by_default(struct file_description *file)
{
	bool has_units = false;

	for (size_t i = 0; i < file->column_count; i++)
		has_units |= file->columns[i].unit && !file->columns[i].left_out;
	for (size_t i = 0; i < file->column_count; i++) {
		if (!file->columns[i].left_out && (file->columns[i].unit || !has_units))
			file->chosen[file->chosen_count++] = i;
	}
}

/* The unit in brackets may be left out. */
static bool has_name(const struct file_column *column, const char *name)
{
	size_t length = strlen(name);

	if (length == 0 || strncasecmp(column->name, name, length) != 0)
		return false;
	return strchr("([", column->name[length + strspn(column->name + length, " ")]);
}

static long whole_number(const char *text)
{
	char *end;
	long number = strtol(text, &end, 10);

	return isdigit((unsigned char)*text) && !*end ? number : 0;
}

/* A number counts all columns, and ch1 is the first of those that are read by default. */
static long find_column(const struct file_description *file, const char *name, char *error)
{
	size_t number = whole_number(name);
	size_t channel = strncasecmp(name, "ch", 2) == 0 ? whole_number(name + 2) : 0;
	char columns[RECORDING_ERROR_SIZE] = "";
	long found = -1;

	if (number >= 1 && number <= file->column_count)
		return (long)number - 1;
	for (size_t i = 0; i < file->column_count; i++) {
		if (!has_name(&file->columns[i], name))
			continue;
		if (found >= 0)
			return recording_fail(error, -EDOM,
					      "columns %ld and %zu are both named \"%s\"; give "
					      "--columns by number",
					      found + 1, i + 1, name);
		found = (long)i;
	}
	if (found >= 0)
		return found;
	if (channel >= 1 && channel <= file->chosen_count)
		return (long)file->chosen[channel - 1];

	list_columns(columns, file);
	return recording_fail(error, -EDOM, "there is no column %.60s; give --columns from %s",
			      name, columns);
}

static char *next_name(char **rest)
{
	char *name = strsep(rest, ",");

	for (size_t length = strlen(name); length > 0 && name[length - 1] == ' '; length--)
		name[length - 1] = '\0';
	return name + strspn(name, " ");
}

/* A mere guess at what a column is gives way to the user. */
static bool is_ruled_out(const struct file_column *column)
{
	return column->left_out && (column->unit || !column->is_guessed);
}

static int choose_by_list(struct file_description *file, const char *list, char *error)
{
	CLEANUP(free_pointer) char *copy = strdup(list);
	bool is_taken[MAX_COLUMNS] = {};
	size_t chosen[MAX_COLUMNS];
	size_t count = 0;

	if (!copy)
		return recording_fail(error, -ENOMEM, "out of memory");
	for (char *rest = copy; rest;) {
		long index = find_column(file, next_name(&rest), error);
		char column[RECORDING_ERROR_SIZE] = "";

		if (index < 0)
			return (int)index;
		append_column(column, "", file, index);
		if (is_taken[index])
			return recording_fail(error, -EDOM, "column %s is twice in --columns",
					      column);
		if (is_ruled_out(&file->columns[index]))
			return recording_fail(
				error, -EDOM,
				"column %s is %s, not acceleration or a voltage; give "
				"other --columns, or correct its heading",
				column, file->columns[index].left_out);
		is_taken[index] = true;
		chosen[count++] = index;
	}
	memcpy(file->chosen, chosen, count * sizeof(*chosen));
	file->chosen_count = count;
	return 0;
}

static void ask_if_doubtful(const struct file_description *file, char *questions)
{
	char doubtful[RECORDING_ERROR_SIZE] = "";
	char likely[RECORDING_ERROR_SIZE] = "";

	for (size_t i = 0; i < file->chosen_count; i++) {
		size_t index = file->chosen[i];

		recording_append(file->columns[index].is_doubtful ? doubtful : likely, ",", "%zu",
				 index + 1);
	}
	if (*doubtful)
		recording_append(questions, "; ",
				 "it has no headings, and what is in %.60s stands still or only "
				 "rises: give --columns%s%.60s",
				 doubtful, *likely ? ", such as " : "", likely);
}

const struct unit *unit_in_use(const struct file_column *column,
			       const struct recording_options *options)
{
	if (options->unit == RECORDING_UNIT_UNSTATED)
		return column->unit;
	return unit_find(recording_unit_words[options->unit]);
}

int choose_columns(struct file_description *file, const struct recording_options *options,
		   char *questions, char *error)
{
	char columns[RECORDING_ERROR_SIZE] = "";

	choose_by_default(file);
	if (options->columns)
		return choose_by_list(file, options->columns, error);
	ask_if_doubtful(file, questions);
	if (file->chosen_count > 0)
		return 0;
	list_columns(columns, file);
	return recording_fail(error, -ENOTSUP,
			      "no column is acceleration or a voltage; export an accelerometer's "
			      "signal instead. Its columns are %s",
			      columns);
}
