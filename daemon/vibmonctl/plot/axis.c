#include "plot/axis.h"

#include <math.h>

#define ROUNDING 1e-9

double round_step(double least)
{
	static const double multiples[] = { 1, 2, 5 };
	double decade = pow(10, floor(log10(least)));

	for (size_t i = 0; i < ARRAY_SIZE(multiples); i++) {
		if (multiples[i] * decade >= least * (1 - ROUNDING))
			return multiples[i] * decade;
	}
	return 10 * decade;
}

struct phrase format_mark(double value, double step)
{
	int decimals = (int)fmax(0, -floor(log10(step) + ROUNDING));
	struct phrase phrase = {};

	if (fabs(value) < step / 2)
		return (struct phrase){ "0" };
	if (decimals > 6 || step >= 1e6)
		phrase_add(&phrase, "", "%.6g", value);
	else
		phrase_add(&phrase, "", "%.*f", decimals, value);
	return phrase;
}

struct row_scale choose_row_scale(double least)
{
	struct row_scale finest = { INFINITY, 1 };

	for (int rows = 2; rows <= 5; rows++) {
		double per_row = round_step(least * rows) / rows;

		if (per_row < finest.per_row * (1 - ROUNDING))
			finest = (struct row_scale){ per_row, rows };
	}
	return finest;
}

struct phrase row_mark(struct row_scale scale, int row)
{
	if (row % scale.rows_per_mark != 0)
		return (struct phrase){};
	return format_mark(row * scale.per_row, scale.rows_per_mark * scale.per_row);
}
