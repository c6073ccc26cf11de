/* The lines above a table's rows: headings, units and settings. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "recording/table/table.h"
#include "recording/units.h"

const char *after_key(const char *line, const char *key)
{
	size_t length = strlen(key);

	line += strspn(line, "#%/\" \t");
	if (strncasecmp(line, key, length) != 0 || isalnum((unsigned char)line[length]) ||
	    line[length] == '_')
		return NULL;
	return line + length;
}

static const struct cells *split_text(struct table *table, const char *text)
{
	memcpy(table->scratch, text, strlen(text) + 1);
	cells_split(&table->cells, table->scratch, table->separator);
	return &table->cells;
}

/* A heading may be written as a comment, and that of a lone column may hold separators. */
static const struct cells *split_headings(struct table *table, size_t index)
{
	const char *line = table->head[index] + strspn(table->head[index], "#% ");
	const struct cells *cells = split_text(table, line);

	if (table->file->column_count == 1 && cells->count > 1) {
		memcpy(table->scratch, line, strlen(line) + 1);
		cells_split(&table->cells, table->scratch, '\n');
	}
	return cells;
}

static bool holds_units(const struct cells *cells)
{
	size_t known = 0;
	size_t others = 0;

	for (size_t i = 0; i < cells->filled; i++) {
		if (unit_find(cells->text[i]))
			known++;
		else if (*cells->text[i] && !strchr("([-", *cells->text[i]))
			others++;
	}
	return known > others;
}

static bool holds_headings(const struct table *table, const struct cells *cells)
{
	size_t texts = 0;
	size_t numbers = 0;

	for (size_t i = 0; i < cells->filled; i++) {
		texts += cell_value(cells->text[i]).kind == CELL_TEXT;
		numbers += cell_value(cells->text[i]).kind == CELL_NUMBER;
	}
	if (table->separator == BLANKS && cells->filled != table->file->column_count)
		return false;
	/* "Rate;25600" is a setting, but "time;1;2" names its sensors by number. */
	return cells->filled >= table->min_cells && texts > 0 &&
	       !(cells->filled == 2 && numbers == 1);
}

/* The columns from `first` on get the units in the cells from `skipped` on. */
static void take_units(struct table *table, const struct cells *cells, size_t skipped, size_t first)
{
	for (size_t i = skipped; i < cells->filled && first < table->file->column_count; i++)
		table->file->columns[first++].unit = unit_find(cells->text[i]);
}

static void take_headings(struct table *table, const struct cells *cells)
{
	struct file_column *columns = table->file->columns;
	bool has_horizontal = false;

	for (size_t i = 0; i < cells->filled; i++)
		has_horizontal |= strstr(cells->text[i], "(H)") || strstr(cells->text[i], "[H]");
	for (size_t i = 0; i < cells->filled && i < table->file->column_count; i++) {
		const struct unit *unit = unit_of_heading(cells->text[i]);

		snprintf(columns[i].name, sizeof(columns[i].name), "%s", cells->text[i]);
		/* Beside an H, a V is the vertical direction. */
		if (!columns[i].unit && !(has_horizontal && unit == unit_find("V")))
			columns[i].unit = unit;
	}
	table->has_headings = true;
}

/* "Unit: g" holds for all columns, and "Unit;s;g;V" for one each. */
static bool take_unit_setting(struct table *table, const char *line)
{
	static const char *const keys[] = { "y_unit_label", "y axis unit",   "y unit",
					    "y units",      "unit",          "units",
					    "einheit",      "vertical units" };
	const char *value = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(keys) && !value; i++)
		value = after_key(line, keys[i]);
	if (!value)
		return false;

	const struct cells *cells = split_text(table, value + strspn(value, "\":= "));
	size_t skipped = cells->filled > 1 && !*cells->text[0];
	size_t count = cells->filled - skipped;
	const char *only = cells->text[skipped] + strspn(cells->text[skipped], ",;");

	if (count > 1)
		take_units(table, cells, skipped, count < table->min_cells);
	for (size_t i = 0; count == 1 && i < table->file->column_count; i++) {
		if (!table->file->columns[i].unit)
			table->file->columns[i].shared_unit = unit_find(only);
	}
	return true;
}

void table_read_header(struct table *table)
{
	bool has_units = false;
	size_t tried = 0;

	for (size_t i = table->header_count; i-- > 0;) {
		table->is_labview |= after_key(table->head[i], "LabVIEW Measurement") != NULL;
		table_find_stated_rate(table, i);
		if (table->stated_rate.line == i + 1 || take_unit_setting(table, table->head[i]))
			continue;

		const struct cells *cells = split_headings(table, i);

		/* Headings stand close above the rows, with at most units or a rule between. */
		if (cells->filled == 0 || table->has_headings || tried++ > 2 ||
		    !table->head[i][strspn(table->head[i], "-=_+|,;: \t")])
			continue;
		if (!has_units && holds_units(cells) && cells->count >= table->min_cells) {
			has_units = true;
			take_units(table, cells, 0, 0);
		} else if (holds_headings(table, cells)) {
			take_headings(table, cells);
		}
	}
}
