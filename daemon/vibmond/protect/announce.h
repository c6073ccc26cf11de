/* Tells the log of one alarm's changes, without letting one that flutters flood it. */
#pragma once

#include <vibmon.h>

#include "log.h"

/* Starts as zeros. */
struct announcer {
	struct log_budget budget;
	struct vibmon_alarm_event newest;
	uint64_t untold;
};

void announce(struct announcer *announcer, const struct vibmon_alarm_event *event);

/* Tells the newest change that had to wait, if it is time. */
void announce_untold(struct announcer *announcer);
