/* Settles a table's rate between its header and its time column. */
#include <math.h>
#include <stdio.h>

#include "analysis/settings.h"
#include "recording/table/table.h"

/* A bearing's lines are told apart by a percent or two. */
#define MAX_DOUBT 0.005
#define MAX_DISAGREEMENT 0.01

#define ASK(table, ...) snprintf((table)->file->rate_question, QUESTION_SIZE, __VA_ARGS__)

/* The number with the fewest digits that the measurement allows. */
static double roundest(double value, double doubt)
{
	for (int digits = 1; digits < 10; digits++) {
		double shift = digits - 1 - floor(log10(value));
		double scale = pow(10, fabs(shift));
		double rounded =
			shift < 0 ? round(value / scale) * scale : round(value * scale) / scale;

		if (fabs(rounded - value) <= doubt * value)
			return rounded;
	}
	return value;
}

/* Seconds in the time column's unit, or 0 if it does not say. */
static double time_unit_s(const struct table *table)
{
	const struct unit *unit = table->file->columns[table->time_column].unit;

	if (table->surveys[table->time_column].clocks > 0 || table->is_labview)
		return 1;
	return unit && unit->quantity == TIME ? unit->factor : 0;
}

static void take_header(struct table *table)
{
	const struct stated_rate *stated = &table->stated_rate;

	if (stated->is_contradicted) {
		ASK(table, "its header states different rates");
	} else if (stated->doubt > MAX_DOUBT) {
		ASK(table,
		    "the step in line %zu is rounded, and fits any rate from %.0f to %.0f Hz",
		    stated->line, stated->hz / (1 + stated->doubt),
		    stated->hz / (1 - stated->doubt));
	} else {
		table->file->rate_hz = roundest(stated->hz, stated->doubt);
		snprintf(table->file->rate_origin, QUESTION_SIZE, "line %zu", stated->line);
	}
}

static void take_time_column(struct table *table, double rate_hz, double doubt, bool has_unit)
{
	size_t number = table->time_column + 1;

	if (timeline_changes_rate(&table->timeline)) {
		ASK(table, "by the times in column %zu its rate changes on the way", number);
	} else if (doubt > MAX_DOUBT) {
		ASK(table, "the times in column %zu are too coarse or uneven to give the rate",
		    number);
	} else {
		table->file->rate_hz = roundest(rate_hz, fmin(doubt, 5e-4));
		snprintf(table->file->rate_origin, QUESTION_SIZE, "the times in column %zu%s",
			 number, has_unit ? "" : ", taken as seconds");
	}
}

static void ask_for_time_unit(struct table *table, double step)
{
	size_t number = table->time_column + 1;

	if (fabs(step - 1) < 1e-6)
		ASK(table, "it states no rate, and column %zu may count rows or milliseconds",
		    number);
	else
		ASK(table,
		    "the times in column %zu have no unit: their step of %.4g is %.6g Hz in "
		    "seconds, and %.6g Hz in milliseconds",
		    number, step, 1 / step, 1e3 / step);
}

void table_choose_rate(struct table *table)
{
	const struct stated_rate *stated = &table->stated_rate;
	double doubt = 0;
	double step =
		table->time_column == NO_COLUMN ? NAN : timeline_step(&table->timeline, &doubt);

	ASK(table, "it states no rate");
	if (isnan(step)) {
		if (stated->hz > 0)
			take_header(table);
		return;
	}

	double unit_s = time_unit_s(table);
	/* In milliseconds, so short a step would be a rate of 100 kHz or more. */
	bool is_known = unit_s > 0 || (stated->hz == 0 && 1 / step >= SLOWEST_RATE_HZ);
	double rate_hz = 1 / (step * (unit_s > 0 ? unit_s : 1));

	if (!is_known && stated->hz > 0) {
		/* The header tells whether they are seconds, milliseconds or smaller. */
		double scaled_hz = rate_hz * pow(1000, round(log10(stated->hz / rate_hz) / 3));

		is_known = table->surveys[table->time_column].has_fractions;
		rate_hz = scaled_hz;
	}
	if (stated->hz > 0 && is_known &&
	    fabs(rate_hz / stated->hz - 1) > MAX_DISAGREEMENT + 2 * doubt + stated->doubt)
		ASK(table, "line %zu states %.6g Hz, but the times in column %zu give %.6g Hz",
		    stated->line, stated->hz, table->time_column + 1, rate_hz);
	else if (stated->hz > 0 && (!is_known || stated->doubt <= doubt) &&
		 !timeline_changes_rate(&table->timeline))
		take_header(table);
	else if (is_known)
		take_time_column(table, rate_hz, doubt, unit_s > 0 || stated->hz > 0);
	else
		ask_for_time_unit(table, step);
}
