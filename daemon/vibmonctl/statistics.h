/* What minmax and histogram share. */
#pragma once

#include "command.h"
#include "output/json.h"

/* Calls `show` for each point that the arguments name. */
typedef void (*statistics_handler)(const struct vibmon_point *point,
				   const struct vibmon_statistics *statistics, void *userdata);
MUST_CHECK int for_each_statistics(struct call *call, statistics_handler show, void *userdata);

/* An object with the point, its unit, the flags and when the statistics began. */
json_object *statistics_json(const struct vibmon_point *point,
			     const struct vibmon_statistics *statistics);

/* The same as a line of text. */
void print_statistics_title(const struct vibmon_point *point,
			    const struct vibmon_statistics *statistics);
