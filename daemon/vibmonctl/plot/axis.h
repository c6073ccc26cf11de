/* A range of values, and round numbers to mark on it. */
#pragma once

#include "output/format.h"

struct axis {
	double from;
	double to;
};

/* 0 at its start and 1 at its end. */
static inline double axis_fraction(struct axis axis, double value)
{
	return (value - axis.from) / (axis.to - axis.from);
}

/* The smallest 1, 2 or 5 times a power of ten that is at least `least`, which is above 0. */
double round_step(double least);

/* With as many decimals as marks that are `step` apart need. */
struct phrase format_mark(double value, double step);

/* How much a row of a plot is worth, and how many rows its round marks are apart. */
struct row_scale {
	double per_row;
	int rows_per_mark;
};

/* The finest one in which a row is worth at least `least`. */
struct row_scale choose_row_scale(double least);

/* The mark of the row that is `row` above 0, or "" if it has none. */
struct phrase row_mark(struct row_scale scale, int row);
