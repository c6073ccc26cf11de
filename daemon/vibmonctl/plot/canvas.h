/* The characters of a plot, and the axes around them. Row 0 is the lowest. */
#pragma once

#include "output/terminal.h"
#include "plot/plot.h"

struct canvas_cell {
	wchar_t character; /* 0: empty */
	enum style style;
};

struct canvas {
	int columns;
	int rows;
	struct canvas_cell cells[PLOT_MAX_ROWS][PLOT_MAX_COLUMNS];
	struct phrase row_marks[PLOT_MAX_ROWS];
};

/* As large as the terminal allows. The caller frees it. */
struct canvas *canvas_new(const struct plot *plot);

void canvas_print(const struct canvas *canvas, const struct plot *plot);

struct span {
	double low;
	double high;
};

/* Which of `parts` equal parts of the x axis has this x. */
int part_at(const struct plot *plot, int parts, double x);

/* The extremes of the values in each part, or NaN for a part that has none. */
void measure_parts(const struct plot *plot, int parts, struct span *spans);
