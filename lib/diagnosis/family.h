/* The harmonics of one fault, in the band that shows them best. */
#pragma once

#include "diagnosis/lines.h"

#define LEAD_DB 3.0 /* that a fault needs over any other explanation */
#define FAMILY_HARMONICS 5
#define CAGE_HARMONICS 6

struct family {
	enum vibmon_fault fault;
	size_t trace;
	double order;    /* of the fundamental, as found */
	double score_db; /* the mean height of its harmonics, without the highest */
	size_t count;
	struct line lines[CAGE_HARMONICS]; /* harmonics that are foreign have no height */
};

/*
 * The best family whose fundamental is not the shaft's or the mains'. `ret_hidden` gets the best of
 * those that are, behind which a fault could hide.
 */
struct family family_find(const struct survey *survey, const struct machine *machine,
			  enum vibmon_fault fault, struct family *ret_hidden);

/* The best family of no known cause, whose fundamental is the highest line between two orders. */
struct family family_find_any(const struct survey *survey, double min_order, double max_order);

/* The line beside a harmonic, on `side` -1 or 1. */
struct line family_sideband(const struct survey *survey, const struct family *family,
			    size_t harmonic, int side, double spacing);
double family_sidebands_db(const struct survey *survey, const struct family *family,
			   double spacing);

/*
 * Whether its lines are every n-th tooth of a comb whose other teeth stand about as high. Then
 * something slower is the cause, such as another shaft.
 */
bool family_is_in_comb(const struct survey *survey, const struct family *family);
