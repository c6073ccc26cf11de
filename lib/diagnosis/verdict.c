#include "diagnosis/verdict.h"

#include <math.h>

#include "diagnosis/hump.h"

#define SUSPECT_SIGMAS 2.5
#define MISSTATEMENT 1.5 /* the factor by which a wrong speed or bearing may move a fault */

/*
 * The scores from which a fault is suspected, and named. The balls of a sound bearing pass through
 * the load at the outer race's order, and its cage rattles a little, so those two need more.
 */
static const struct {
	double suspect_db;
	double name_db;
	double name_sigmas; /* over noise, which decides in a short recording */
} limits[FAULT_COUNT] = {
	[VIBMON_FAULT_OUTER] = { 10, 14.5, 3.0 },
	[VIBMON_FAULT_INNER] = { 6, 14.5, 3.0 },
	[VIBMON_FAULT_BALL] = { 6, 13, 3.3 },
	[VIBMON_FAULT_CAGE] = { 12, 16, 4.8 },
};

struct candidate {
	struct family family;
	double suspect_db;
	double name_db;
	bool in_comb; /* its lines are some teeth of a finer comb */
	bool hidden;  /* lines that may be its own stand where the shaft's or the mains' do */
};

static double limit_db(const struct survey *survey, double full_db, double sigmas)
{
	const struct order_spectra *spectra = survey->spectra;

	/* A line grows over the floor with the length of the segment. */
	return fmax(full_db + 10 * log10(spectra->segment_turns / SEGMENT_TURNS),
		    noise_quantile_db(spectra->averages, sigmas));
}

static struct candidate examine(const struct survey *survey, const struct machine *machine,
				enum vibmon_fault fault)
{
	struct family hidden;
	struct candidate candidate = {
		.family = family_find(survey, machine, fault, &hidden),
		.suspect_db = limit_db(survey, limits[fault].suspect_db, SUSPECT_SIGMAS),
		.name_db = limit_db(survey, limits[fault].name_db, limits[fault].name_sigmas),
	};

	candidate.in_comb = candidate.family.score_db >= candidate.suspect_db - LEAD_DB &&
			    family_is_in_comb(survey, &candidate.family);
	candidate.hidden =
		hidden.score_db >= candidate.name_db && !family_is_in_comb(survey, &hidden);
	return candidate;
}

static double standing_db(const struct candidate *candidate)
{
	return candidate->in_comb ? 0 : candidate->family.score_db;
}

/* How well the sidebands of a family's lines suit its fault. */
static double sideband_fit_db(const struct survey *survey, const struct bearing *bearing,
			      const struct family *family)
{
	double spacing = bearing_sideband_order(bearing, family->fault) * survey->shaft_order;

	/* A fault that has none suits as well as sidebands that just fail to stand out. */
	if (spacing == 0)
		return fmax(survey->line_db, family->score_db / 2);
	return family_sidebands_db(survey, family, spacing);
}

static bool beats(const struct survey *survey, const struct bearing *bearing,
		  const struct candidate *candidate, const struct candidate *rival)
{
	const struct family *own = &candidate->family;
	struct family renamed = *own;
	double rival_order =
		bearing_fault_order(bearing, rival->family.fault) * survey->shaft_order;
	bool leads = standing_db(candidate) >= standing_db(rival) + LEAD_DB;

	/* The cage carries a damaged ball through the load, and so shows along with it. */
	if (own->fault == VIBMON_FAULT_BALL && rival->family.fault == VIBMON_FAULT_CAGE)
		return true;
	if (own->fault == VIBMON_FAULT_CAGE)
		return leads && standing_db(rival) < rival->name_db;
	if (fabs(own->order / rival_order - 1) > SLIP)
		return leads;

	/* In this bearing both strike at much the same rate, and only sidebands tell them apart. */
	renamed.fault = rival->family.fault;
	return (leads || fabs(own->order - rival->family.order) < survey->resolution) &&
	       sideband_fit_db(survey, bearing, own) >=
		       sideband_fit_db(survey, bearing, &renamed) + LEAD_DB;
}

static enum vibmon_fault clear_winner(const struct survey *survey, const struct bearing *bearing,
				      const struct candidate *candidates)
{
	for (enum vibmon_fault fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++) {
		bool wins = standing_db(&candidates[fault]) >= candidates[fault].name_db;

		for (enum vibmon_fault rival = VIBMON_FAULT_OUTER; rival < FAULT_COUNT; rival++)
			if (wins && rival != fault)
				wins = beats(survey, bearing, &candidates[fault],
					     &candidates[rival]);
		if (wins)
			return fault;
	}
	return VIBMON_FAULT_NONE;
}

static void add_line(const struct survey *survey, struct line line, size_t harmonic, int side,
		     struct vibmon_diagnosis *diagnosis)
{
	if (line.height_db < noise_quantile_db(survey->spectra->averages, 2) ||
	    diagnosis->line_count == VIBMON_MAX_FAULT_LINES)
		return;
	diagnosis->lines[diagnosis->line_count++] = (struct vibmon_fault_line){
		.frequency_hz = (float)(line.order * survey->spectra->shaft_hz),
		.order = (float)(line.order / survey->shaft_order),
		.height_db = (float)line.height_db,
		.harmonic = (int32_t)harmonic,
		.sideband = side,
	};
}

static void give_evidence(const struct survey *survey, const struct bearing *bearing,
			  const struct family *family, struct vibmon_diagnosis *diagnosis)
{
	double spacing = bearing_sideband_order(bearing, family->fault) * survey->shaft_order;

	diagnosis->suspect = family->fault;
	diagnosis->band_min_hz = (float)survey->traces[family->trace].min_hz;
	diagnosis->band_max_hz = (float)survey->traces[family->trace].max_hz;
	for (size_t harmonic = 1; harmonic <= family->count; harmonic++) {
		for (int side = -1; side <= 1; side++) {
			if (side == 0)
				add_line(survey, family->lines[harmonic - 1], harmonic, 0,
					 diagnosis);
			else if (spacing > 0)
				add_line(survey,
					 family_sideband(survey, family, harmonic, side, spacing),
					 harmonic, side, diagnosis);
		}
	}
}

/* The fault that comes nearest to being named, if any comes near. */
static enum vibmon_fault main_suspect(const struct candidate *candidates)
{
	enum vibmon_fault suspect = VIBMON_FAULT_NONE;
	double highest_db = 0;

	for (enum vibmon_fault fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++) {
		double score_db = standing_db(&candidates[fault]);

		if (score_db >= candidates[fault].suspect_db && score_db > highest_db) {
			highest_db = score_db;
			suspect = fault;
		}
	}
	return suspect;
}

static bool any_doubt(const struct candidate *candidates)
{
	for (enum vibmon_fault fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++) {
		const struct candidate *candidate = &candidates[fault];

		if (candidate->hidden || candidate->family.score_db >= candidate->suspect_db)
			return true;
	}
	return false;
}

/* Impacts as clear as a race's, at a rate that fits no part, point to a wrong speed or bearing. */
static bool has_stray_family(const struct survey *survey, const struct bearing *bearing,
			     double name_db)
{
	struct family family = family_find_any(survey, bearing->outer_order / MISSTATEMENT,
					       bearing_highest_order(bearing) * MISSTATEMENT);

	return family.score_db >= name_db && !family_is_in_comb(survey, &family);
}

void verdict_reach(const struct survey *survey, const struct machine *machine,
		   struct vibmon_diagnosis *diagnosis)
{
	const struct bearing *bearing = &machine->bearing;
	struct candidate candidates[FAULT_COUNT] = { 0 };
	enum vibmon_fault fault;

	for (fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		candidates[fault] = examine(survey, machine, fault);

	fault = clear_winner(survey, bearing, candidates);
	if (fault == VIBMON_FAULT_NONE &&
	    hump_of_ball(survey, bearing, &candidates[VIBMON_FAULT_BALL].family))
		fault = VIBMON_FAULT_BALL;
	diagnosis->bearing = fault;
	diagnosis->reason = VIBMON_REASON_EVIDENCE;
	if (fault == VIBMON_FAULT_NONE) {
		fault = main_suspect(candidates);
		diagnosis->reason = VIBMON_REASON_NO_EVIDENCE;
		if (any_doubt(candidates) ||
		    has_stray_family(survey, bearing, candidates[VIBMON_FAULT_OUTER].name_db))
			diagnosis->reason = VIBMON_REASON_INCONCLUSIVE;
	}
	if (fault != VIBMON_FAULT_NONE)
		give_evidence(survey, bearing, &candidates[fault].family, diagnosis);
	for (fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		diagnosis->score_db[fault] = (float)candidates[fault].family.score_db;
}
