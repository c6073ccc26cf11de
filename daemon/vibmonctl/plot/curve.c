/* Drawn in Braille patterns, which have two by four dots. A row's mark is the value at its middle.
 */
#include <math.h>

#include "plot/canvas.h"

#define DOTS_ACROSS 2
#define DOTS_UP 4
#define BRAILLE_BLANK 0x2800
#define SMALLEST_REACH 1e-6

struct scale {
	int zero_row;
	double per_row;
};

/* The finest scale with round marks that holds the values and 0. */
static struct scale choose_scale(struct canvas *canvas, struct span reach)
{
	/* With 0 in the middle of a row, up to one row is lost. */
	struct row_scale rows = choose_row_scale((reach.high - reach.low) / (canvas->rows - 1));
	double middle_row = (canvas->rows - 1) / 2.0;
	int zero_row = (int)lround(middle_row - (reach.high + reach.low) / 2 / rows.per_row);

	for (int row = 0; row < canvas->rows; row++)
		canvas->row_marks[row] = row_mark(rows, row - zero_row);
	return (struct scale){ zero_row, rows.per_row };
}

static int dot_of(const struct canvas *canvas, struct scale scale, double value)
{
	double dot = floor((scale.zero_row + 0.5 + value / scale.per_row) * DOTS_UP);

	return (int)fmin(fmax(dot, 0), canvas->rows * DOTS_UP - 1);
}

static void draw_dot(struct canvas *canvas, int across, int up)
{
	static const wchar_t bits[DOTS_ACROSS][DOTS_UP] = {
		{ 0x40, 0x04, 0x02, 0x01 },
		{ 0x80, 0x20, 0x10, 0x08 },
	};
	struct canvas_cell *cell = &canvas->cells[up / DOTS_UP][across / DOTS_ACROSS];

	cell->style = STYLE_GRAPH;
	if (terminal.has_unicode)
		cell->character |= BRAILLE_BLANK | bits[across % DOTS_ACROSS][up % DOTS_UP];
	else
		cell->character = L'#';
}

/* Adds where the line between two samples crosses from one part into the next. */
static void join_parts(const struct plot *plot, int parts, struct span *spans)
{
	const struct series *series = &plot->series;

	for (int part = 1; part < parts; part++) {
		double x = plot->x.from + (plot->x.to - plot->x.from) * part / parts;
		double place = x / series->step - (double)series->first;

		if (place < 0 || place >= (double)(series->count - 1))
			continue;

		const float *pair = series->values + (size_t)place;
		double value = pair[0] + (pair[1] - pair[0]) * (place - floor(place));

		for (struct span *span = &spans[part - 1]; span <= &spans[part]; span++)
			*span = (struct span){ fmin(span->low, value), fmax(span->high, value) };
	}
}

void plot_curve(const struct plot *plot)
{
	CLEANUP(free_pointer) struct canvas *canvas = canvas_new(plot);
	struct span spans[PLOT_MAX_COLUMNS * DOTS_ACROSS];
	struct span reach = { -SMALLEST_REACH, SMALLEST_REACH };
	int parts = canvas->columns * DOTS_ACROSS;

	measure_parts(plot, parts, spans);
	join_parts(plot, parts, spans);
	for (int part = 0; part < parts; part++) {
		reach.low = fmin(reach.low, spans[part].low);
		reach.high = fmax(reach.high, spans[part].high);
	}

	struct scale scale = choose_scale(canvas, reach);

	for (int part = 0; part < parts; part++) {
		if (isnan(spans[part].low))
			continue;

		int highest = dot_of(canvas, scale, spans[part].high);

		for (int up = dot_of(canvas, scale, spans[part].low); up <= highest; up++)
			draw_dot(canvas, part, up);
	}
	canvas_print(canvas, plot);
}
