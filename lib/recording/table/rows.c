/* One pass through a table's rows. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "recording/table/table.h"

static void find(struct finding *finding, uint64_t line, uint64_t count)
{
	if (finding->count == 0)
		finding->line = line;
	finding->count += count;
}

int table_rewind_rows(struct table *table, char *error)
{
	char *line;

	lines_rewind(&table->lines);
	timeline_restart(&table->timeline);
	table->rows = 0;
	table->row_waits = false;
	table->after_header = false;
	table->blanks_since_row = 0;
	table->footer_line = 0;
	for (size_t i = 0; i < table->header_count; i++) {
		int result = lines_next(&table->lines, &line, error);

		if (result < 0)
			return result;
	}
	return 0;
}

/* Files that were joined, and LabVIEW's segments, have their header again among the rows. */
static bool repeats_header(const struct table *table, const char *line)
{
	static const char *const changing_keys[] = { "Date", "Time", "X0", "Samples", "Notes" };

	if (isdigit((unsigned char)line[strspn(line, "\t ,;\"+-.")]))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(changing_keys) && table->is_labview; i++) {
		if (after_key(line, changing_keys[i]))
			return true;
	}
	for (size_t i = 0; i < table->header_count; i++) {
		if (strcmp(line, table->head[i]) == 0)
			return line[strspn(line, "\t ,;|\"")] != '\0';
	}
	return false;
}

/* Such as "End of data" or "Mean;0.01", and a last row that the writer did not finish. */
static bool is_footer(const struct table *table)
{
	const struct cells *cells = &table->cells;
	const struct column_survey *first = &table->surveys[0];

	if (!table->lines.is_ended && cells->count < table->min_cells)
		return true;
	if (isdigit((unsigned char)cells->text[0][*cells->text[0] == '-']) ||
	    (cells->count >= table->min_cells && strpbrk(cells->text[0], "0123456789#")))
		return false;
	return cell_value(cells->text[0]).kind == CELL_TEXT &&
	       (first->numbers + first->clocks >= first->texts || cells->count < table->min_cells);
}

static bool is_row(struct table *table, char *line)
{
	if (is_comment(line))
		return false;
	if (repeats_header(table, line)) {
		table->after_header = true;
		return false;
	}
	cells_split(&table->cells, line, table->separator);
	if (table->cells.filled == 0) {
		table->blanks_since_row++;
		return false;
	}
	if (!is_footer(table))
		return true;
	if (!table->footer_line) {
		table->footer_line = table->lines.number;
		snprintf(table->footer, sizeof(table->footer), "%s", table->cells.text[0]);
	}
	return false;
}

static int fail_cell(uint64_t line, size_t column, const char *text, const char *fault, char *error)
{
	return recording_fail(error, -EBADMSG,
			      "line %" PRIu64
			      ", column %zu: \"%.40s\" %s; correct it, or empty the "
			      "cell to make it a gap",
			      line, column + 1, text, fault);
}

static int check_row(const struct table *table, char *error)
{
	const struct cells *cells = &table->cells;
	size_t width = table->file->column_count;
	bool has_remark = cells->filled == width + 1 && table->separator != BLANKS &&
			  (table->is_labview || cell_value(cells->text[width]).kind == CELL_TEXT);

	if (table->footer_line)
		return fail_cell(table->footer_line, 0, table->footer, "is not a number", error);
	if (cells->count < table->min_cells || (cells->filled > width && !has_remark))
		return recording_fail(error, -EBADMSG,
				      "line %" PRIu64
				      " has %zu cells where the other rows have %zu; "
				      "correct or remove it",
				      table->lines.number, cells->count, width);
	return 0;
}

static int read_cell(struct table *table, size_t column, struct cell_value *value, char *error)
{
	const char *text = column < table->cells.count ? table->cells.text[column] : "";
	bool takes_clock = column == table->time_column && table->surveys[column].clocks > 0;
	uint64_t line = table->lines.number;

	*value = cell_value(text);
	if (value->kind == CELL_MISSING)
		return 0;
	if (value->kind != (takes_clock ? CELL_CLOCK : CELL_NUMBER))
		return fail_cell(line, column, text,
				 takes_clock ? "is not a time" : "is not a number", error);
	if (fabs(value->number) > 1e30)
		return fail_cell(line, column, text, "is too large", error);
	if (takes_clock || !value->mark)
		return 0;
	if (table->mark && value->mark != table->mark)
		return fail_cell(line, column, text,
				 table->mark == ','
					 ? "has a point, but the decimal mark is a comma"
					 : "has a comma, but the decimal mark is a point",
				 error);
	table->mark = value->mark;
	return 0;
}

/* 1 if samples may be lacking before this row. */
static int follows_break(struct table *table, char *error)
{
	uint64_t line = table->lines.number;
	struct cell_value time;

	if (table->time_column == NO_COLUMN) {
		if (table->after_header)
			find(&table->segments, line, 1);
		else if (table->blanks_since_row > 0)
			find(&table->blank_rows, line - 1, table->blanks_since_row);
		return table->after_header;
	}

	int result = read_cell(table, table->time_column, &time, error);

	if (result < 0)
		return result;

	double jump = timeline_add(&table->timeline, &time);

	if (jump == 0)
		return 0;
	if (table->jumps.count == 0)
		table->first_jump = jump;
	find(&table->jumps, line, 1);
	return 1;
}

static int read_samples(struct table *table, float *row, char *error)
{
	for (size_t i = 0; i < table->file->chosen_count; i++) {
		size_t column = table->file->chosen[i];
		struct cell_value value;
		int result = read_cell(table, column, &value, error);

		if (result < 0)
			return result;
		if (value.kind == CELL_MISSING)
			find(&table->missing, table->lines.number, 1);
		row[column] = (float)value.number;
	}
	return 1;
}

static int find_row(struct table *table, char *error)
{
	char *line;
	int result;

	table->after_header = false;
	table->blanks_since_row = 0;
	while ((result = lines_next(&table->lines, &line, error)) > 0) {
		if (is_row(table, line))
			return check_row(table, error) < 0 ? -EBADMSG : 1;
	}
	return result;
}

int table_next_row(struct table *table, float *row, char *error)
{
	if (!table->row_waits) {
		int result = find_row(table, error);

		if (result <= 0)
			return result;
		result = follows_break(table, error);
		if (result < 0)
			return result;
		table->row_waits = result;
	} else {
		table->row_waits = false;
	}
	table->rows++;
	if (!table->row_waits)
		return read_samples(table, row, error);
	for (size_t i = 0; i < table->file->chosen_count; i++)
		row[table->file->chosen[i]] = NAN;
	return 1;
}
