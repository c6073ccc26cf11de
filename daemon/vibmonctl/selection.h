/* The groups and points that the arguments name, each group once and with a frame to read into. */
#pragma once

#include "command.h"
#include "output/report.h"

struct selected {
	struct vibmon_group *group;
	struct vibmon_frame *frame;
	bool is_whole;
	struct vibmon_point **points; /* unless it is whole */
	size_t point_count;
	uint32_t state; /* the command's own; 0 at first */
};

struct selection {
	bool is_everything;
	struct selected *groups;
	size_t count;
};

/* Connects. Without arguments everything is selected. */
MUST_CHECK int selection_open(struct call *call, struct selection *selection);
void selection_clear(struct selection *selection);

/* If everything is selected, follows the daemon's list of groups. The others keep their frames. */
void selection_update(struct selection *selection, struct vibmon *client);

/* NULL past the last. */
struct vibmon_point *selected_point(const struct selected *selected, size_t index);

/* Of the frame as it was last read. Free it with report_clear(). */
struct report selected_report(const struct selected *selected);
