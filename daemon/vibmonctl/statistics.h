/* What minmax and histogram share. */
#pragma once

#include "command.h"
#include "output/json.h"

/* Calls `show` for each point that the arguments name. */
typedef void (*statistics_handler)(const struct vibmon_point *point,
				   const struct vibmon_statistics *statistics, void *userdata);
MUST_CHECK int for_each_statistics(struct call *call, statistics_handler show, void *userdata);

/* A line with the point, when the statistics began, and the flags. */
void print_statistics_title(const struct vibmon_point *point,
			    const struct vibmon_statistics *statistics);
