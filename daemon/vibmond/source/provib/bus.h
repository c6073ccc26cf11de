/* A serial port that the sources of several nodes share. They take turns in the order they ask. */
#pragma once

#include "serial/provib_link.h"
#include "source/driver.h"
#include "source/provib/settings.h"

#define PROVIB_LONGEST_WAIT_S 20

struct provib_seat {
	struct source *source;
	const struct provib_settings *settings;
	struct provib_bus *bus;
	struct provib_seat *next;
	uint64_t ticket; /* 0 unless it has the turn or waits for it */
};

/* Fills in the link's port and alarms, which are for use during a turn only. */
MUST_CHECK int provib_bus_join(struct provib_seat *seat, struct provib_link *link);
void provib_bus_leave(struct provib_seat *seat);

/* Follow it with provib_bus_end_turn(), also if it fails. */
MUST_CHECK int provib_bus_begin_turn(struct provib_seat *seat);
void provib_bus_end_turn(struct provib_seat *seat);

/* The port is gone: the next to join opens it anew. */
void provib_bus_retire(struct provib_seat *seat);
