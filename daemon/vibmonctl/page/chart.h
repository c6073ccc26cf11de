/* A curve in SVG that stretches with the page, under labels in HTML that keep their size. */
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <vibmon.h>

#include "plot/axis.h"

#define MAX_LANES 5

/* A row above the curve that marks the multiples of a frequency. */
struct lane {
	const char *name;
	double hz;
	int multiples;
	const char *css_class;
	bool crosses_curve;
};

struct chart {
	const char *title;
	const char *x_unit;
	const char *y_unit;
	const float *values;
	size_t count;
	double start; /* x of the first value */
	double step;
	struct axis x;
	double shown_from; /* values before this x mean nothing */
	bool is_signed;
	struct lane lanes[MAX_LANES];
	size_t lane_count;
	double dots[VIBMON_MAX_FAULT_LINES]; /* the curve's peak near each x gets a ring */
	size_t dot_count;
};

/* Writes the inside of a figure, without its caption. */
void chart_write(FILE *page, const struct chart *chart);
