/* Stored histograms are found by their edges: changing a list here starts every user's afresh. */
#include "statistics/default_edges.h"

#include <fnmatch.h>
#include <stdbool.h>
#include <string.h>

#include "base/macros.h"

/* From a quiet spectrum's noise floor to a hard knock, finest where machines run. */
static const double acceleration_g[] = {
	0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02,
	0.03,   0.05,   0.07,   0.1,   0.15,  0.2,   0.3,   0.5,   0.7,  1,     1.5,
	2,      3,      5,      7,     10,    15,    20,    50,    100,
};

/* The zone limits of ISO 10816 are among these, so that whole bins add up to a zone. */
static const double velocity_mm_per_s[] = {
	0.001, 0.002, 0.005, 0.01, 0.02, 0.045, 0.071, 0.11, 0.18, 0.28, 0.45, 0.71,
	1.12,  1.4,   1.8,   2.3,  2.8,  3.5,   4.5,   7.1,  11,   18,   28,   45,
};

/* A sine has 1.41, noise about 4, and impacts more. */
static const double crest_factor[] = {
	1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 10, 12, 15, 20, 30
};

static const double skewness[] = { -5, -2, -1, -0.5, -0.2, -0.1, 0.1, 0.2, 0.5, 1, 2, 5 };

/* A sine has -1.5, noise 0, and impacts more. */
static const double kurtosis[] = { -1.25, -1, -0.5, -0.2, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100 };

/* 1 is as good as the reference, and wear brings it down. */
static const double k_t[] = { 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 5 };

/* Noise scores about 3, and a bearing's fault is named from about 12. */
static const double score_db[] = { 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 35, 40 };

/* X20CMR111 3.1.4 and 3.1.5 */
static const double percent[] = { 10, 20, 30, 40, 50, 60, 70, 80, 90 };
static const double temperature_c[] = { -20, -10, 0, 10, 20, 30, 40, 50, 60, 70, 80 };

/* A bin for each zone, and for off and on. */
static const double zone[] = { 2, 3, 4 };
static const double on_or_off[] = { 1 };

static const double loop_current_ma[] = { 6, 8, 10, 12, 14, 16, 18 };

/* X20CMR111 3.1.6 and 3.1.7, divided further around rest. Gravity lies in the middle of a bin. */
static const double axis_g[] = {
	-12, -8, -4, -2, -1.2, -0.8, -0.2, 0, 0.2, 0.8, 1.2, 2, 4, 8, 12,
};
static const double rotation_degrees_per_s[] = {
	-1500, -1000, -500, -100, -20, -5, 0, 5, 20, 100, 500, 1000, 1500,
};

static const double any_value[] = {
	-1000, -300, -100, -30, -10, -3, -1,  -0.3, -0.1, -0.03, -0.01, 0.01,  0.03,
	0.1,   0.3,  1,    3,   10,  30, 100, 300,  1000, 3000,  10000, 30000,
};

struct rule {
	const char *unit;
	const char *name_pattern;
	const double *edges;
	size_t count;
};

#define RULE(unit, name_pattern, edges)                                                            \
	{                                                                                          \
		(unit), (name_pattern), (edges), ARRAY_SIZE(edges)                                 \
	}

/* The first that applies. */
static const struct rule rules[] = {
	RULE("g", "acceleration_[123]", axis_g),
	RULE("g", "*", acceleration_g),
	RULE("mm/s", "*", velocity_mm_per_s),
	RULE("", "crest*", crest_factor),
	RULE("", "skewness*", skewness),
	RULE("", "kurtosis*", kurtosis),
	RULE("", "vdi3832_kt*", k_t),
	RULE("%", "*", percent),
	RULE("°C", "*", temperature_c),
	RULE("°/s", "*", rotation_degrees_per_s),
	RULE("", "zone*", zone),
	RULE("", "energised*", on_or_off),
	RULE("mA", "*", loop_current_ma),
	RULE("", "value*", crest_factor),
	RULE("dB", "score_*", score_db),
};

static bool applies(const struct rule *rule, const struct point_description *point)
{
	return strcmp(point->unit, rule->unit) == 0 &&
	       fnmatch(rule->name_pattern, point->name, 0) == 0;
}

size_t default_edges(const struct point_description *point, const double **ret)
{
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
		if (applies(&rules[i], point)) {
			*ret = rules[i].edges;
			return rules[i].count;
		}
	}
	*ret = any_value;
	return ARRAY_SIZE(any_value);
}
