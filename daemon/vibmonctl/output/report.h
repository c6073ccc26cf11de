/* A frame as get, watch and analyze print it, from the daemon or from a recording. */
#pragma once

#include <stdbool.h>

#include "analysis/point.h"
#include "output/json.h"

struct report_item {
	struct point_description point;
	struct reading reading;
};

struct report {
	const char *group;
	const char *label;
	double time_s;
	double rpm; /* or NaN */

	bool from_daemon;
	int64_t timestamp_ns;
	uint64_t sequence;

	struct report_item *items;
	size_t item_count;
};

void report_add_item(struct report *report, struct point_description point, struct reading reading);
void report_clear(struct report *report);

/* The flags of all its values together. */
uint32_t report_flags(const struct report *report);

json_object *report_json(const struct report *report);

/* One line: group, label, `detail` and speed. */
void report_print_title(const struct report *report, const char *detail);

/* The title and a table. */
void report_print(const struct report *report, const char *detail);
