/* Tells the columns of samples from those of time, counters, text and other quantities. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "recording/table/table.h"

/* Fewer rows may rise by chance. */
#define MIN_RISING_ROWS 16

/* Numbers such as 1,234 beside 999 may have their thousands marked. */
struct grouping {
	size_t line; /* of the first that may be */
	bool has_small_integer;
	bool is_ruled_out;
};

static void survey_cell(struct column_survey *survey, const struct cell_value *value)
{
	survey->texts += value->kind == CELL_TEXT;
	if (isnan(value->number))
		return;
	if (survey->numbers + survey->clocks > 0) {
		survey->rises += value->number > survey->last;
		survey->falls += value->number < survey->last;
	}
	survey->numbers += value->kind == CELL_NUMBER;
	survey->clocks += value->kind == CELL_CLOCK;
	survey->has_fractions |= value->number != floor(value->number);
	survey->last = value->number;
}

static void survey_grouping(struct grouping *grouping, const struct cell_value *value, size_t line)
{
	if (value->kind != CELL_NUMBER)
		return;
	if (!value->mark)
		grouping->has_small_integer |= value->digits <= 3;
	else if (value->last_place != -3 || value->digits < 4 || value->digits > 6)
		grouping->is_ruled_out = true;
	else if (!grouping->line && value->mark == ',')
		grouping->line = line;
}

static int survey_rows(struct table *table, char *error)
{
	struct grouping groupings[MAX_COLUMNS] = {};
	size_t width = table->file->column_count;

	for (size_t i = table->header_count; i < table->head_count; i++) {
		const struct cells *cells = table_split_head(table, i);

		for (size_t column = 0; column < cells->count && column < width; column++) {
			struct cell_value value = cell_value(cells->text[column]);

			survey_cell(&table->surveys[column], &value);
			survey_grouping(&groupings[column], &value, i + 1);
		}
	}
	for (size_t i = 0; i < width && !table->mark; i++) {
		if (groupings[i].line && groupings[i].has_small_integer &&
		    !groupings[i].is_ruled_out)
			return recording_fail(
				error, -EDOM,
				"the comma in line %zu, column %zu, may mark decimals "
				"or thousands; give --decimal-mark comma, or save the "
				"numbers without thousands marks",
				groupings[i].line, i + 1);
	}
	return 0;
}

static bool rises(const struct column_survey *survey)
{
	return survey->numbers >= MIN_RISING_ROWS && survey->rises > 4 * survey->falls + 2 &&
	       survey->falls <= survey->numbers / 100;
}

static bool is_constant(const struct column_survey *survey)
{
	return survey->numbers >= MIN_RISING_ROWS && survey->rises + survey->falls <= 2;
}

static bool has_quantity(const struct file_column *column, enum quantity quantity)
{
	return column->unit && column->unit->quantity == quantity;
}

static bool is_time(const struct file_column *column, const struct column_survey *survey)
{
	static const char *const words[] = { "time", "zeit", "temps", "tiempo", "x_value" };
	bool is_named = has_quantity(column, TIME) || after_key(column->name, "t");

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		is_named |= !column->unit && strcasestr(column->name, words[i]);
	/* "Time signal" is a common name for the samples. */
	return survey->clocks > survey->numbers ||
	       (is_named && survey->falls <= survey->numbers / 10);
}

static const char *reason_to_leave_out(const struct table *table, size_t index)
{
	const struct file_column *column = &table->file->columns[index];
	const struct column_survey *survey = &table->surveys[index];
	size_t values = survey->numbers + survey->clocks;

	if (values + survey->texts == 0)
		return EMPTY_COLUMN;
	/* Text under the heading of an acceleration is an error, which gets its line. */
	if (values <= survey->texts && !has_quantity(column, ACCELERATION) &&
	    !has_quantity(column, VOLTAGE))
		return "text";
	if (is_time(column, survey) || has_quantity(column, TIME))
		return "time";
	if (has_quantity(column, OTHER_QUANTITY))
		return column->unit->name;
	if (has_quantity(column, FREQUENCY))
		return "a frequency";
	if (!column->unit && rises(survey) && table->file->column_count > 1 &&
	    (index == 0 || table->has_headings))
		return "a time or a count";
	return NULL;
}

/* Of several, the one that moves most often. A counter serves only to find lost rows. */
static void choose_time_column(struct table *table)
{
	double best = 0;

	table->time_column = NO_COLUMN;
	for (size_t i = 0; i < table->file->column_count; i++) {
		const struct file_column *column = &table->file->columns[i];
		const struct column_survey *survey = &table->surveys[i];
		double merit = 0;

		if (is_time(column, survey) && survey->numbers + survey->clocks > survey->texts)
			merit = 2 + (double)survey->rises;
		else if (has_quantity(column, TIME) && survey->texts > 0)
			merit = 0.5;
		else if (column->left_out && !column->unit && rises(survey))
			merit = survey->has_fractions ? 1.5 : 1;
		if (merit > best) {
			best = merit;
			table->time_column = i;
		}
	}
}

static void start_timeline(struct table *table)
{
	double times[HEAD_LINES];
	size_t column = table->time_column;
	size_t count = 0;

	for (size_t i = table->header_count; i < table->head_count; i++) {
		const struct cells *cells = table_split_head(table, i);
		double time = column < cells->count ? cell_value(cells->text[column]).number : NAN;

		if (isfinite(time))
			times[count++] = time;
	}
	timeline_init(&table->timeline, times, count, table->surveys[column].clocks > 0);
}

static bool is_spectrum(const struct table *table)
{
	for (size_t i = 0; i < table->header_count; i++) {
		const char *dimension = after_key(table->head[i], "X_Dimension");

		if (dimension && strcasestr(dimension, "frequency"))
			return true;
	}
	return rises(&table->surveys[0]) && (has_quantity(&table->file->columns[0], FREQUENCY) ||
					     strcasestr(table->file->columns[0].name, "freq"));
}

int table_sort_columns(struct table *table, char *error)
{
	int result = survey_rows(table, error);

	if (result < 0)
		return result;
	if (is_spectrum(table))
		return recording_fail(error, -ENOTSUP,
				      "its rows are frequencies, so it is a spectrum; export the "
				      "time signal instead");

	for (size_t i = 0; i < table->file->column_count; i++) {
		struct file_column *column = &table->file->columns[i];
		const struct column_survey *survey = &table->surveys[i];

		if (!column->unit && !reason_to_leave_out(table, i))
			column->unit = column->shared_unit;
		column->left_out = reason_to_leave_out(table, i);
		column->is_guessed = !is_time(column, survey) && survey->texts == 0;
		column->is_doubtful = !table->has_headings && !column->unit &&
				      table->file->column_count > 1 &&
				      (rises(survey) || is_constant(survey));
		column->has_only_integers = !survey->has_fractions;
	}
	choose_time_column(table);
	if (table->time_column != NO_COLUMN)
		start_timeline(table);
	return 0;
}
