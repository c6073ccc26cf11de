/* Alarms and their history, as tables and JSON. */
#pragma once

#include <stdbool.h>
#include <vibmon.h>

#include "output/json.h"
#include "output/terminal.h"

bool read_alarm(struct vibmon *client, size_t index, struct vibmon_alarm *ret);

const char *alarm_state_text(uint32_t state);
enum style alarm_style(uint32_t state);

json_object *alarm_json(const struct vibmon_alarm *alarm);
json_object *alarm_event_json(const struct vibmon_alarm_event *event);

/* Prints `before` and a table, unless that would be empty. Returns the number of its rows. */
size_t print_alarms(struct vibmon *client, bool only_active, const char *before);

/* The same for the newest `most` events. */
size_t print_alarm_events(struct vibmon *client, size_t most, const char *before);
