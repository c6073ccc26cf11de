/* Evenly spaced values as a picture made of characters. However many they are, no peak is lost. */
#pragma once

#include <stdbool.h>

#include "plot/axis.h"

#define PLOT_MAX_COLUMNS 400
#define PLOT_MAX_ROWS 41

/* Value i lies at x = (first + i) * step. */
struct series {
	const float *values;
	size_t count;
	size_t first;
	double step;
};

static inline double series_x(const struct series *series, size_t index)
{
	return (double)(series->first + index) * series->step;
}

struct plot {
	struct series series;
	struct axis x;
	const char *x_unit;
	const char *y_unit;
	int other_rows; /* of the terminal, for what is printed above and below it */
};

/* Bars of values that are not negative. The numbers 1 to 9 stand over the first of `marked_x`. */
void plot_bars(const struct plot *plot, bool logarithmic, const double *marked_x,
	       size_t marked_count);

/* A curve around 0. */
void plot_curve(const struct plot *plot);
