/* Finds lines in the order spectra, and tells which of them belong to the shaft or the mains. */
#pragma once

#include "diagnosis/machine.h"
#include "diagnosis/order_spectra.h"

#define SLIP 0.02 /* how far a fault's frequency may lie from the computed one */

/* Orders here are those of the stated speed. The shaft itself lies at `shaft_order`. */
struct survey {
	const struct order_spectra *spectra;
	const struct trace *traces;
	double resolution; /* in orders */
	double line_db;    /* a single line this high is hardly noise */

	double shaft_order;
	double shaft_doubt; /* how far off that may be */
	double first_doubt; /* the same, going by the shaft's first line alone */
	double hum_hz[2];   /* the mains frequencies that show in the envelopes, or 0 */
};

struct line {
	double order;
	double height_db; /* over the floor; 0 where there is no line */
};

/* Where the machine's mains are not known, they may be of 50 or 60 Hz. */
struct survey survey_make(const struct order_spectra *spectra, const struct trace *traces,
			  const struct machine *machine);

/* The highest order that a trace can show. */
double survey_reach(const struct survey *survey, size_t trace);

/* The highest peak within `tolerance` of an order. */
struct line survey_line(const struct survey *survey, size_t trace, double order, double tolerance);

/* The mean power within `tolerance` of an order, over the floor. */
double survey_hump_db(const struct survey *survey, size_t trace, double order, double tolerance);

/* Whether a line cannot be told from a harmonic of the shaft or of the mains. */
bool survey_is_foreign(const struct survey *survey, struct line line);
bool survey_is_hum(const struct survey *survey, struct line line);

/* The height that averaged noise exceeds as seldom as a normal variable does `sigmas`. */
double noise_quantile_db(double averages, double sigmas);
