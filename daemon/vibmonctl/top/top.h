/* The picture of `vibmonctl top`: the daemon, a list of groups, and the points of one of them. */
#pragma once

#include "selection.h"
#include "top/screen.h"
#include "top/trend.h"

#define TOP_VALUE_WIDTH 10

struct top {
	const struct call *call;
	struct selection selection;
	struct trends trends;
	size_t chosen;      /* the group whose points are shown */
	size_t first_group; /* in sight */
	size_t first_point;
	size_t page_length; /* how many points are in sight */
};

/* Each draws from `row` on, within `rows`, and returns how many it took. */
int draw_header(const struct top *top, int row);
int draw_groups(struct top *top, int row, int rows);
int draw_points(struct top *top, int row, int rows);
