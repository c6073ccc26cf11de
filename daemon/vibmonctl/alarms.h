/* Alarms and their history, as tables. */
#pragma once

#include <stdbool.h>
#include <vibmon.h>

#include "output/json.h"
#include "output/terminal.h"

bool read_alarm(struct vibmon *client, size_t index, struct vibmon_alarm *ret);
bool has_alarm(struct vibmon *client, const char *name);

enum style alarm_style(uint32_t state);

/* Prints `before` and a table, unless that would be empty. Returns the number of its rows. */
size_t print_alarms(struct vibmon *client, bool only_active, const char *before);

/* The same for the newest `most` events. */
size_t print_alarm_events(struct vibmon *client, size_t most, const char *before);
