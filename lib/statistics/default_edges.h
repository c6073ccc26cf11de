#pragma once

#include <stddef.h>

#include "analysis/point.h"

/* The histogram edges of a point that is given none. Returns how many there are. */
size_t default_edges(const struct point_description *point, const double **ret);
