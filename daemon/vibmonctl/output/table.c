#include "output/table.h"

#include <stdarg.h>
#include <string.h>
#include <sys/param.h>

#include "output/format.h"
#include "output/message.h"

#define COLUMN_GAP 2

struct cell {
	char *text;
	enum style style;
};

struct column {
	bool is_used;
	int width;
	int fraction_width; /* from the decimal point on */
};

void table_add(struct table *table, enum style style, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	char *text = format_printable(format, arguments);

	va_end(arguments);

	table->cells =
		allocated(reallocarray(table->cells, table->cell_count + 1, sizeof(struct cell)));
	table->cells[table->cell_count++] = (struct cell){ text, style };
}

void table_heading(struct table *table, const char *const *titles)
{
	table->has_heading = true;
	for (size_t i = 0; table->layout[i]; i++)
		table_add(table, STYLE_FAINT, "%s", titles[i]);
}

static int fraction_width(const char *text)
{
	return text_width(strchrnul(text, '.'));
}

static struct column measure(const struct table *table, size_t index)
{
	size_t stride = strlen(table->layout);
	size_t first = table->has_heading ? index + stride : index;
	struct column column = {};

	for (size_t i = first; i < table->cell_count; i += stride) {
		const char *text = table->cells[i].text;
		int fraction = table->layout[index] == 'd' ? fraction_width(text) : 0;

		column.is_used |= *text != '\0';
		column.fraction_width = MAX(column.fraction_width, fraction);
		column.width = MAX(column.width, text_width(text) - fraction);
	}
	column.width += column.fraction_width;
	if (table->has_heading)
		column.width = MAX(column.width, text_width(table->cells[index].text));
	return column;
}

static void print_row(const struct table *table, const struct column *columns, size_t first)
{
	bool is_heading = table->has_heading && first == 0;
	int spaces = 0; /* held back, so that no line ends with any */

	for (size_t i = 0; table->layout[i]; i++) {
		const struct cell *cell = &table->cells[first + i];
		int room = columns[i].width - text_width(cell->text);
		int after = table->layout[i] == 'l' ? room : 0;

		if (!columns[i].is_used)
			continue;
		if (table->layout[i] == 'd' && !is_heading)
			after = columns[i].fraction_width - fraction_width(cell->text);
		spaces += room - after;
		if (*cell->text) {
			printf("%*s", spaces, "");
			print_styled(cell->style, "%s", cell->text);
			spaces = 0;
		}
		spaces += after + COLUMN_GAP;
	}
	putchar('\n');
}

void table_print(struct table *table)
{
	struct column columns[TABLE_MAX_COLUMNS] = {};
	size_t stride = strlen(table->layout);

	for (size_t i = 0; i < stride; i++)
		columns[i] = measure(table, i);
	for (size_t first = 0; first < table->cell_count; first += stride)
		print_row(table, columns, first);

	for (size_t i = 0; i < table->cell_count; i++)
		free(table->cells[i].text);
	free(table->cells);
	*table = (struct table){ .layout = table->layout };
}

void print_title(const char *name, const char *label)
{
	static bool follows_another;

	if (follows_another)
		putchar('\n');
	follows_another = true;

	print_styled(STYLE_HEADING, "%s", name);
	if (*label)
		print_styled(STYLE_PLAIN, " (%s)", label);
}

void end_title(uint32_t flags)
{
	if (flags)
		print_styled(style_of_flags(flags), "  %s", format_flags(flags).text);
	putchar('\n');
}
