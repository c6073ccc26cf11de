/* A row's mark is the value of a bar that just fills that row. */
#include <math.h>
#include <sys/param.h>

#include "plot/canvas.h"

#define DECADES 4
#define SMALLEST_TOP 1e-6

struct scale {
	bool logarithmic;
	double bottom; /* of a logarithmic scale, as its exponent */
	double per_row;
};

static double height_in_rows(const struct scale *scale, double value)
{
	double level = scale->logarithmic ? log10(value) : value;

	return fmax(0, (level - scale->bottom) / scale->per_row);
}

/* The highest row stays free for the number over the highest bar. */
static struct scale linear_scale(struct canvas *canvas, double top)
{
	struct row_scale rows = choose_row_scale(top / (canvas->rows - 1));

	for (int row = 0; row < canvas->rows; row++)
		canvas->row_marks[row] = row_mark(rows, row + 1);
	return (struct scale){ .per_row = rows.per_row };
}

static struct scale logarithmic_scale(struct canvas *canvas, double top)
{
	int rows = canvas->rows - 1;
	int rows_per_decade = MAX(2, rows / DECADES);
	int top_level = (int)ceil(log10(top) * rows_per_decade);
	int bottom_level = top_level - rows;

	for (int row = 0; row < canvas->rows; row++) {
		int level = bottom_level + row + 1;
		double value = pow(10, (double)level / rows_per_decade);

		if (level % rows_per_decade == 0)
			canvas->row_marks[row] = format_mark(value, value);
	}
	return (struct scale){ true, (double)bottom_level / rows_per_decade,
			       1.0 / rows_per_decade };
}

static wchar_t bar_character(int eighths)
{
	static const wchar_t ascii[] = L"__..::##";

	return terminal.has_unicode ? L'▁' + eighths - 1 : ascii[eighths - 1];
}

static void draw_bar(struct canvas *canvas, int column, double rows)
{
	int eighths = MAX(1, (int)lround(8 * rows));

	for (int row = 0; row < canvas->rows - 1 && eighths > 0; row++, eighths -= 8)
		canvas->cells[row][column] =
			(struct canvas_cell){ bar_character(MIN(eighths, 8)), STYLE_GRAPH };
}

/* Of two numbers in one column, the first is shown. */
static void draw_number(struct canvas *canvas, int column, size_t number)
{
	for (int row = 0; row < canvas->rows; row++) {
		struct canvas_cell *cell = &canvas->cells[row][column];

		if (!cell->character)
			*cell = (struct canvas_cell){ (wchar_t)(L'0' + number), STYLE_HEADING };
		if (cell->style == STYLE_HEADING)
			return;
	}
}

void plot_bars(const struct plot *plot, bool logarithmic, const double *marked_x,
	       size_t marked_count)
{
	CLEANUP(free_pointer) struct canvas *canvas = canvas_new(plot);
	struct span spans[PLOT_MAX_COLUMNS];
	double top = SMALLEST_TOP;

	measure_parts(plot, canvas->columns, spans);
	for (int column = 0; column < canvas->columns; column++)
		top = fmax(top, spans[column].high);

	struct scale scale =
		logarithmic ? logarithmic_scale(canvas, top) : linear_scale(canvas, top);

	for (int column = 0; column < canvas->columns; column++) {
		if (isfinite(spans[column].high))
			draw_bar(canvas, column, height_in_rows(&scale, spans[column].high));
	}
	for (size_t i = 0; i < MIN(marked_count, 9); i++)
		draw_number(canvas, part_at(plot, canvas->columns, marked_x[i]), i + 1);
	canvas_print(canvas, plot);
}
