/* Finds a table's separator, and the line at which its rows begin. */
#include <errno.h>
#include <string.h>

#include "recording/table/table.h"

#define MAX_SETTING_ROWS 2

/* What a line looks like under one separator. */
struct shape {
	size_t count;
	size_t filled;
	size_t numbers;
	size_t texts;
	uint64_t text_places;   /* a hash of which cells are text */
	bool starts_with_value; /* perhaps a spoilt one */
};

/* The longest run of lines that have numbers and are alike. */
struct body {
	struct shape shape; /* with the most numbers and filled cells of any of them */
	size_t first;
	size_t length;
	size_t divided; /* of all lines, those with several cells and a number */
};

const struct cells *table_split_head(struct table *table, size_t index)
{
	const char *line = table->head[index];

	memcpy(table->scratch, line, strlen(line) + 1);
	cells_split(&table->cells, table->scratch, table->separator);
	return &table->cells;
}

static struct shape shape_of(struct table *table, size_t index)
{
	const struct cells *cells = table_split_head(table, index);
	struct shape shape = { cells->count, cells->filled };

	if (is_comment(table->head[index]))
		return (struct shape){};
	shape.starts_with_value = strpbrk(cells->text[0], "0123456789#");
	for (size_t i = 0; i < cells->filled; i++) {
		enum cell_kind kind = cell_value(cells->text[i]).kind;

		shape.numbers += kind == CELL_NUMBER;
		if (kind == CELL_TEXT) {
			shape.texts++;
			shape.text_places = 1031 * shape.text_places + i + 1;
		}
	}
	return shape;
}

static bool are_alike(const struct shape *a, const struct shape *b)
{
	return a->numbers > 0 && a->count == b->count && a->text_places == b->text_places;
}

static struct body find_body(struct table *table, char separator)
{
	struct body best = {};
	struct body run = {};
	size_t divided = 0;

	table->separator = separator;
	for (size_t i = 0; i < table->head_count; i++) {
		struct shape shape = shape_of(table, i);

		if (shape.numbers == 0 && shape.texts == 0)
			continue;
		if (!are_alike(&shape, &run.shape))
			run = (struct body){ shape, i };
		divided += shape.numbers > 0 && shape.count > 1;
		run.length += shape.numbers > 0;
		if (shape.numbers > run.shape.numbers)
			run.shape.numbers = shape.numbers;
		if (shape.filled > run.shape.filled)
			run.shape.filled = shape.filled;
		if (run.length >= best.length)
			best = run;
	}
	best.divided = divided;
	return best;
}

/* Whether lines such as "12,5" are one column: 1, two: 0, or either: -1. */
static int commas_are_decimal(struct table *table, const struct body *body)
{
	if (table->options->decimal_mark != RECORDING_MARK_UNSTATED)
		return table->options->decimal_mark == RECORDING_MARK_COMMA;

	for (size_t i = body->first; i < table->head_count; i++) {
		const char *comma = strchr(table->head[i], ',');

		if (comma && ((comma[1] == '0' && comma[2]) || strstr(table->head[i], "-0,") ||
			      strpbrk(comma, "eE")))
			return 1;
	}
	if (body->first == 0)
		return -1;
	table->separator = ',';
	return table_split_head(table, body->first - 1)->filled < 2;
}

static int choose_comma_or_blanks(struct table *table, struct body *ret, char *error)
{
	struct body commas = find_body(table, ',');
	struct body blanks = find_body(table, BLANKS);
	bool blanks_fit = blanks.length > 0 && blanks.length >= commas.length / 2;
	int use_blanks = commas.length == 0 || (blanks_fit && blanks.shape.texts == 0);

	if (commas.shape.count == 1 && blanks.shape.count == 1)
		use_blanks = blanks.length > commas.length;
	if (commas.shape.numbers == 2 && blanks.shape.count == 1 && use_blanks &&
	    blanks.length <= commas.length)
		use_blanks = commas_are_decimal(table, &commas);
	if (use_blanks < 0)
		return recording_fail(error, -EDOM,
				      "line %zu, \"%.40s\", may be one number or two; give "
				      "--decimal-mark comma for one, or point for two",
				      commas.first + 1, table->head[commas.first]);
	table->separator = use_blanks ? BLANKS : ',';
	*ret = use_blanks ? blanks : commas;
	return 0;
}

static int choose_separator(struct table *table, struct body *ret, char *error)
{
	int result = choose_comma_or_blanks(table, ret, error);
	char separator = table->separator;

	/* These are never part of a number, so one that divides most rows is the separator. */
	for (const char *plain = ";|\t"; *plain; plain++) {
		struct body body = find_body(table, *plain);

		if (body.shape.count > 1 && body.length > 0 && body.divided >= ret->length / 2 &&
		    (*plain != '\t' || separator != ',' ||
		     body.shape.numbers >= ret->shape.numbers)) {
			*ret = body;
			return 0;
		}
	}
	table->separator = separator;
	return result;
}

static bool is_all_text(const struct shape *shape, const struct body *body)
{
	return shape->texts >= body->shape.filled && shape->texts > 1 && shape->numbers == 0;
}

/* A row with a bad cell counts too: it must get its error, not vanish in the header. */
static bool starts_rows(struct table *table, size_t index, const struct body *body)
{
	struct shape shape = shape_of(table, index);
	bool is_alike = are_alike(&shape, &body->shape);

	if (is_alike && shape.numbers == body->shape.numbers)
		return true;
	if (shape.starts_with_value && shape.numbers > 0 && shape.count > 1 && index > 0) {
		struct shape above = shape_of(table, index - 1);

		if (is_all_text(&above, body))
			return true;
	}
	if (!is_alike &&
	    !(shape.starts_with_value && shape.numbers + 1 >= body->shape.numbers &&
	      shape.numbers > 0 && shape.filled >= body->shape.filled && body->shape.count > 1))
		return false;

	struct shape next = shape_of(table, index + 1);

	return are_alike(&next, &body->shape);
}

/* Settings may be a small table of their own, with the samples' headings below it. */
static size_t find_first_row(struct table *table, const struct body *body)
{
	size_t first = body->first;
	size_t rows = 0;

	for (size_t i = 0; i < body->first && rows <= MAX_SETTING_ROWS; i++) {
		struct shape shape = shape_of(table, i);

		if (is_all_text(&shape, body)) {
			first = body->first;
			rows = 0;
		} else if (starts_rows(table, i, body) && rows++ == 0) {
			first = i;
		}
	}
	return first;
}

/* pandas numbers the columns that have no names. */
static bool numbers_the_columns(struct table *table, size_t index)
{
	const struct cells *cells = table_split_head(table, index);
	size_t first = *cells->text[0] ? 0 : 1;

	for (size_t i = first; i < cells->count; i++) {
		struct cell_value value = cell_value(cells->text[i]);

		if (value.mark || value.number != (double)(i - first))
			return false;
	}
	return cells->count > 1 && table->head_count > index + 1 &&
	       strchr(table->head[index + 1], '.');
}

int table_find_layout(struct table *table, char *error)
{
	struct body body = {};
	int result = choose_separator(table, &body, error);

	if (result < 0)
		return result;
	if (body.length == 0)
		return recording_fail(error, -ENODATA,
				      "up to line %zu it has no rows of numbers; save the samples "
				      "as a table with a column for each sensor, or as WAV",
				      table->head_count);
	if (body.shape.count > MAX_COLUMNS)
		return recording_fail(error, -E2BIG,
				      "it has more than %d columns; save the samples one below the "
				      "other",
				      MAX_COLUMNS);

	table->header_count = find_first_row(table, &body);
	if (table->header_count == 0 && numbers_the_columns(table, 0))
		table->header_count++;
	table->min_cells = body.shape.filled;
	table->file->column_count = body.shape.count;
	return 0;
}
