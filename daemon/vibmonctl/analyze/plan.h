/* Which channels to make of a recording's columns, from the options and the configuration. */
#pragma once

#include "command.h"
#include "config/config.h"

enum analyze_option {
	ANALYZE_RATE,
	ANALYZE_UNIT,
	ANALYZE_FULL_SCALE,
	ANALYZE_SENSITIVITY,
	ANALYZE_COLUMNS,
	ANALYZE_DECIMAL_MARK,
	ANALYZE_MAX_FREQUENCY,
	ANALYZE_ENVELOPE_MAX_FREQUENCY,
	ANALYZE_HIGHPASS,
	ANALYZE_RPM,
	ANALYZE_BEARING_ORDERS,
	ANALYZE_MACHINE_GROUP,
	ANALYZE_SUPPORT,
	ANALYZE_CONFIG,
	ANALYZE_CYCLES,
	ANALYZE_REPORT,
};

#define DEFAULT_SENSITIVITY_MV_PER_G 100

/* The same for all files. */
struct plan {
	const struct call *call;
	struct config *config;              /* or NULL */
	size_t column_count;                /* in --columns; 0 without it */
	struct bearing bearing;             /* of --bearing-orders */
	const double *zone_limits_mm_per_s; /* of --machine-group, or NULL */
};

struct planned_channel {
	char name[VIBMON_NAME_SIZE];
	const char *label;
	size_t column; /* among the recording's chosen ones */
	double sensitivity_mv_per_g;
	double shaft_hz;           /* or NaN */
	const char *machine_group; /* or NULL */
	int support;               /* enum support */
	struct references references;
	struct channel_settings settings; /* its bands are the configuration's */
};

MUST_CHECK int plan_make(const struct call *call, struct plan *plan);
void plan_clear(struct plan *plan);

size_t plan_channel_count(const struct plan *plan, size_t file_columns);
struct planned_channel plan_channel(const struct plan *plan, size_t index);

/* For plan_make(). */
MUST_CHECK int parse_columns(const char *list, struct plan *plan);
MUST_CHECK int parse_bearing_orders(const char *list, struct plan *plan);

/* Of "2" or "ch2" it is 1. Negative for any other text. */
long column_index(const char *name);
