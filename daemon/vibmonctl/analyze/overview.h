/* The table of several recordings: a row for each file and channel. */
#pragma once

#include "analyze/track.h"
#include "output/table.h"

/* The track is finished, and the table zeroed at first. */
void overview_add(struct table *table, const struct track *track);
