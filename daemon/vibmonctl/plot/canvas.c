#include "plot/canvas.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>
#include <wchar.h>

#include "output/message.h"

#define MARK_WIDTH 8
#define BESIDE_CANVAS (MARK_WIDTH + 3)
#define AXIS_ROWS 3
#define MIN_COLUMNS 16
#define MIN_ROWS 7
#define COLUMNS_PER_MARK 8

static int clamp(int value, int low, int high)
{
	return MIN(MAX(value, low), high);
}

struct canvas *canvas_new(const struct plot *plot)
{
	struct canvas *canvas = allocated(calloc(1, sizeof(*canvas)));
	struct terminal_size size = terminal_size();
	/* One row stays for the command and one for the next prompt. */
	int free_rows = size.rows - plot->other_rows - AXIS_ROWS - 2;

	canvas->columns = clamp(size.columns - BESIDE_CANVAS, MIN_COLUMNS, PLOT_MAX_COLUMNS);
	canvas->rows = clamp(free_rows, MIN_ROWS, PLOT_MAX_ROWS);
	return canvas;
}

int part_at(const struct plot *plot, int parts, double x)
{
	return clamp((int)floor(axis_fraction(plot->x, x) * parts), 0, parts - 1);
}

void measure_parts(const struct plot *plot, int parts, struct span *spans)
{
	const struct series *series = &plot->series;

	for (int part = 0; part < parts; part++)
		spans[part] = (struct span){ NAN, NAN };
	for (size_t i = 0; i < series->count; i++) {
		struct span *span = &spans[part_at(plot, parts, series_x(series, i))];

		span->low = fmin(span->low, series->values[i]);
		span->high = fmax(span->high, series->values[i]);
	}
}

static void print_line(wint_t character, char in_ascii)
{
	printf("%lc", terminal.has_unicode ? character : (wint_t)in_ascii);
}

static void print_row(const struct canvas *canvas, int row)
{
	const struct canvas_cell *cells = canvas->cells[row];
	const char *mark = canvas->row_marks[row].text;
	enum style style = STYLE_PLAIN;
	int length = canvas->columns;

	while (length > 0 && !cells[length - 1].character)
		length--;
	printf("%*s ", MARK_WIDTH, mark);
	print_line(*mark ? L'┤' : L'│', *mark ? '+' : '|');
	for (int column = 0; column < length; column++) {
		if (cells[column].character && cells[column].style != style) {
			style = cells[column].style;
			printf("%s%s", style_code(STYLE_PLAIN), style_code(style));
		}
		printf("%lc", cells[column].character ? (wint_t)cells[column].character : L' ');
	}
	printf("%s\n", style_code(STYLE_PLAIN));
}

struct x_marks {
	bool has_tick[PLOT_MAX_COLUMNS];
	char text[BESIDE_CANVAS + PLOT_MAX_COLUMNS];
	int length;
};

/* Centred under its tick, but inside the terminal and apart from the one before. */
static void add_x_mark(struct x_marks *marks, int column, int columns, const char *text)
{
	int length = (int)strlen(text);
	int start = MARK_WIDTH + 2 + MIN(column - length / 2, columns - length);

	if (start <= marks->length)
		return;
	marks->has_tick[column] = true;
	marks->length +=
		sprintf(marks->text + marks->length, "%*s%s", start - marks->length, "", text);
}

static void print_x_axis(const struct canvas *canvas, const struct plot *plot)
{
	double step = round_step((plot->x.to - plot->x.from) * COLUMNS_PER_MARK / canvas->columns);
	double first = ceil(plot->x.from / step - 1e-6);
	struct x_marks marks = {};

	marks.length = sprintf(marks.text, "%*s", MARK_WIDTH - 2, plot->x_unit);
	for (int i = 0; (first + i - 1e-6) * step <= plot->x.to; i++) {
		double x = (first + i) * step;

		add_x_mark(&marks, part_at(plot, canvas->columns, x), canvas->columns,
			   format_mark(x, step).text);
	}
	printf("%*s ", MARK_WIDTH, "");
	print_line(L'└', '+');
	for (int column = 0; column < canvas->columns; column++)
		print_line(marks.has_tick[column] ? L'┬' : L'─',
			   marks.has_tick[column] ? '+' : '-');
	printf("\n%s\n", marks.text);
}

void canvas_print(const struct canvas *canvas, const struct plot *plot)
{
	printf("%*s\n", MARK_WIDTH, plot->y_unit);
	for (int row = canvas->rows - 1; row >= 0; row--)
		print_row(canvas, row);
	print_x_axis(canvas, plot);
}
