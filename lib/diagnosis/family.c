#include "diagnosis/family.h"

#include <math.h>
#include <sys/param.h>

#define WANDER 0.001 /* a line's own width, as a share of its order */
#define MIN_HARMONICS 4
#define MIN_LOCK_DISTANCE 0.007
#define MAX_COMB_DIVISOR 24
#define MIN_COMB_SPACING 4 /* in resolutions */

static double tolerance_at(const struct survey *survey, double order)
{
	return survey->resolution / 2 + WANDER * order;
}

static struct line line_at(const struct survey *survey, size_t trace, double order)
{
	return survey_line(survey, trace, order, tolerance_at(survey, order));
}

/*
 * A bearing can lock to a harmonic of its shaft. Vanes and teeth lie there too, so the line counts
 * only if the stated speed puts the fault there and the harmonic elsewhere, and if the shaft's own
 * line is too faint to refute that speed.
 */
static bool is_locked(const struct survey *survey, const struct machine *machine,
		      enum vibmon_fault fault, struct line line)
{
	double harmonic = round(line.order / survey->shaft_order);
	double from_harmonic = fabs(line.order - harmonic);
	double from_fault = fabs(line.order - bearing_fault_order(&machine->bearing, fault));

	if (survey->first_doubt < MIN_LOCK_DISTANCE)
		return false;
	return !survey_is_hum(survey, line) && harmonic != machine->gear_teeth &&
	       from_harmonic > MIN_LOCK_DISTANCE * harmonic && from_fault < from_harmonic / 2;
}

/*
 * Impacts have many harmonics. The highest is left out, since one line alone also comes from the
 * load that passes from ball to ball in a sound bearing. A harmonic that falls on a foreign line,
 * or beyond what the band can show, counts neither for the fault nor against it. The first line
 * is already there.
 */
static void gather(const struct survey *survey, struct family *family, bool skip_foreign)
{
	size_t counted = 0;
	double sum_db = 0;
	double highest_db = 0;

	for (size_t i = 0; i < family->count; i++) {
		struct line *line = &family->lines[i];

		if (i > 0)
			*line = line_at(survey, family->trace, (double)(i + 1) * family->order);
		if (i >= MIN_HARMONICS && line->order > survey_reach(survey, family->trace))
			continue;
		if (skip_foreign && line->height_db >= survey->line_db &&
		    survey_is_foreign(survey, *line)) {
			line->height_db = 0;
			continue;
		}
		sum_db += line->height_db;
		highest_db = MAX(highest_db, line->height_db);
		counted++;
	}
	family->score_db = counted > 1 ? (sum_db - highest_db) / (double)(counted - 1) : 0;
}

/* Least squares, in which a line weighs as much as its power. */
static double fitted_order(const struct family *family)
{
	double sum = 0;
	double weights = 0;

	for (size_t i = 0; i < family->count; i++) {
		double harmonic = (double)i + 1;
		double weight = pow(10, family->lines[i].height_db / 10) - 1;

		sum += weight * harmonic * family->lines[i].order;
		weights += weight * harmonic * harmonic;
	}
	return weights > 0 ? sum / weights : family->order;
}

struct family family_find(const struct survey *survey, const struct machine *machine,
			  enum vibmon_fault fault, struct family *ret_hidden)
{
	double expected = bearing_fault_order(&machine->bearing, fault) * survey->shaft_order;
	size_t count = fault == VIBMON_FAULT_CAGE ? CAGE_HARMONICS : FAMILY_HARMONICS;
	double step = tolerance_at(survey, (double)count * expected) / (double)count;
	int steps = (int)lround((SLIP + survey->shaft_doubt) * expected / step);
	struct family best = { .fault = fault, .trace = FIRST_ENVELOPE, .order = expected };

	*ret_hidden = best;
	for (size_t trace = FIRST_ENVELOPE; trace < TRACE_COUNT; trace++) {
		for (int i = -steps; i <= steps; i++) {
			struct family family = { fault, trace, expected + i * step,
						 .count = count };
			struct line first = line_at(survey, trace, family.order);

			if (first.height_db <= 0)
				continue;

			bool foreign = survey_is_foreign(survey, first);
			bool hidden = foreign && !is_locked(survey, machine, fault, first);
			struct family *rival = hidden ? ret_hidden : &best;

			family.lines[0] = first;
			gather(survey, &family, !foreign);
			if (family.score_db > rival->score_db)
				*rival = family;
		}
	}
	if (best.count > 0)
		best.order = fitted_order(&best);
	if (ret_hidden->count > 0)
		ret_hidden->order = fitted_order(ret_hidden);
	return best;
}

struct family family_find_any(const struct survey *survey, double min_order, double max_order)
{
	struct family best = { .trace = FIRST_ENVELOPE };

	for (size_t trace = FIRST_ENVELOPE; trace < TRACE_COUNT; trace++) {
		for (int whole = (int)min_order; whole < max_order; whole++) {
			struct line first = survey_line(survey, trace, whole + 0.5, 0.5);
			struct family family = { .trace = trace,
						 .order = first.order,
						 .count = FAMILY_HARMONICS,
						 .lines = { first } };

			if (first.height_db < survey->line_db || survey_is_foreign(survey, first))
				continue;
			gather(survey, &family, true);
			if (family.score_db > best.score_db)
				best = family;
		}
	}
	return best;
}

struct line family_sideband(const struct survey *survey, const struct family *family,
			    size_t harmonic, int side, double spacing)
{
	return line_at(survey, family->trace, family->lines[harmonic - 1].order + side * spacing);
}

double family_sidebands_db(const struct survey *survey, const struct family *family, double spacing)
{
	double sum_db = 0;

	for (size_t harmonic = 1; harmonic <= family->count; harmonic++)
		for (int side = -1; side <= 1; side += 2)
			sum_db +=
				family_sideband(survey, family, harmonic, side, spacing).height_db;
	return family->count > 0 ? sum_db / (double)(2 * family->count) : 0;
}

bool family_is_in_comb(const struct survey *survey, const struct family *family)
{
	double highest_db = 0;

	for (int divisor = 2; divisor <= MAX_COMB_DIVISOR; divisor++) {
		double spacing = family->order / divisor;
		double sum_db = 0;

		if (spacing < MIN_COMB_SPACING * survey->resolution)
			break;
		for (int tooth = divisor + 1; tooth < 3 * divisor; tooth++)
			if (tooth != 2 * divisor)
				sum_db += line_at(survey, family->trace, tooth * spacing).height_db;
		highest_db = fmax(highest_db, sum_db / (2 * divisor - 2));
	}
	return family->score_db < highest_db + LEAD_DB;
}
