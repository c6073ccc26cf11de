#include "diagnosis/hump.h"

#include <math.h>

#include "dsp/moments.h"

#define HUMP_WIDTH 0.01 /* to either side, as a share of the order */
#define HUMP_DB 4.0
#define HUMP_LEAD_DB 2.0
#define HUMP_CREST_DB 4.0 /* a sharp line stands higher than this over its surroundings' mean */
#define HUMP_SIGMAS 5.0
#define MIN_HUMP_ORDER 2.0 /* below it the floor itself falls steeply */
#define ALONE_DB 1.0
#define SKIRT 3 /* in widths, as is the next */
#define SURROUNDINGS 30

struct hump {
	size_t trace;
	double order;
	double height_db;
};

static struct hump find_hump(const struct survey *survey, double expected)
{
	struct hump best = { FIRST_ENVELOPE, expected, 0 };

	for (size_t trace = FIRST_ENVELOPE; trace < TRACE_COUNT; trace++) {
		for (int step = -2; step <= 2; step++) {
			double order = expected * (1 + step * (SLIP - HUMP_WIDTH) / 2);
			double height_db = survey_hump_db(survey, trace, order, HUMP_WIDTH * order);

			if (height_db > best.height_db)
				best = (struct hump){ trace, order, height_db };
		}
	}
	return best;
}

static double hump_chance_db(const struct survey *survey, double order, double sigmas)
{
	double lines = fmax(HUMP_WIDTH * order / survey->resolution, 1);

	return noise_quantile_db(survey->spectra->averages * lines, sigmas);
}

/* The median power around an order, which sharp lines do not raise. */
static double plateau(const struct survey *survey, size_t trace, double order)
{
	size_t first = (size_t)lround(order * (1 - HUMP_WIDTH) * BINS_PER_ORDER);
	size_t last = (size_t)lround(order * (1 + HUMP_WIDTH) * BINS_PER_ORDER);

	return median_of(survey->spectra->of[trace].power + first, last - first + 1);
}

/* A few stray knocks make the whole spectrum wavy. */
static bool stands_alone(const struct survey *survey, struct hump hump)
{
	double limit = plateau(survey, hump.trace, hump.order) / pow(10, ALONE_DB / 10);

	for (int step = -SURROUNDINGS; step <= SURROUNDINGS; step++) {
		double order = hump.order * (1 + step * HUMP_WIDTH);

		if (abs(step) > SKIRT && plateau(survey, hump.trace, order) > limit)
			return false;
	}
	return true;
}

bool hump_of_ball(const struct survey *survey, const struct bearing *bearing, struct family *ret)
{
	double shaft = survey->shaft_order;
	struct hump hump =
		find_hump(survey, bearing_fault_order(bearing, VIBMON_FAULT_BALL) * shaft);
	double width = HUMP_WIDTH * hump.order;
	double cage = bearing->cage_order * shaft;
	struct line top = survey_line(survey, hump.trace, hump.order, width + survey->resolution);
	double rival_db = fmax(find_hump(survey, bearing->outer_order * shaft).height_db,
			       find_hump(survey, bearing->inner_order * shaft).height_db);
	double double_db = survey_hump_db(survey, hump.trace, 2 * hump.order, 2 * width);
	struct line cage_line =
		survey_line(survey, hump.trace, cage, SLIP * cage + survey->resolution / 2);
	/* Changes of loudness raise the floor towards 0 Hz. */
	double slope_db = survey_hump_db(survey, hump.trace, 0.7 * cage, 0.15 * cage);

	if (hump.height_db < fmax(HUMP_DB, hump_chance_db(survey, hump.order, HUMP_SIGMAS)) ||
	    hump.height_db < rival_db + HUMP_LEAD_DB)
		return false;
	if (survey->spectra->segment_turns < SEGMENT_TURNS ||
	    top.height_db > hump.height_db + HUMP_CREST_DB || survey_is_foreign(survey, top))
		return false;
	if (double_db < hump_chance_db(survey, 2 * hump.order, HUMP_SIGMAS) &&
	    cage_line.height_db < survey->line_db + slope_db)
		return false;

	struct family family = { VIBMON_FAULT_BALL, hump.trace, top.order, hump.height_db, 2 };

	family.lines[0] = top;
	family.lines[1] = survey_line(survey, hump.trace, 2 * hump.order, 2 * width);
	if (hump.order < MIN_HUMP_ORDER || !stands_alone(survey, hump) ||
	    family_is_in_comb(survey, &family))
		return false;
	*ret = family;
	return true;
}
