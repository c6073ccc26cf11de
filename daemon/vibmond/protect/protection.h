/* The meters, alarms and outputs of a setup. Main thread only. */
#pragma once

#include "protect/meter_task.h"
#include "protect/output.h"

struct setup;

/* Each list is in the order of the configuration. */
struct protection {
	struct meter_task **meters;
	struct guard **guards;
	struct output **outputs;
};

/* Each of these is the part of the setup's function of the same name. */
MUST_CHECK int protection_init(struct setup *setup, const struct setup *running);
void protection_start(const struct setup *setup);
void protection_stop(struct setup *setup, const struct setup *other);
void protection_release(struct setup *setup, const struct setup *other);

/* Gives the alarms their settings and points, once the groups have their plans. */
void protection_configure(const struct setup *setup, const struct state *state);
MUST_CHECK int protection_store(const struct setup *setup, struct state *state);

void protection_drive_outputs(const struct setup *setup, double time_s);
void protection_shut_outputs(const struct setup *setup, double time_s);
void protection_tell_log(const struct setup *setup, const struct vibmon_alarm_event *events,
			 size_t count);

/* NULL without one of that name. */
struct meter_task *protection_find_meter(const struct setup *setup, const char *name);
struct guard *protection_find_guard(const struct setup *setup, const char *name);
