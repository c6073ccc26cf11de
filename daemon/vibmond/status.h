/* Writes what `vibmonctl status` shows into the segment. */
#pragma once

#include "monitor.h"

void status_write(struct monitor *monitor);
void status_write_speeds(struct monitor *monitor);

/* Also wakes the clients. */
void status_announce_alarms(struct monitor *monitor);
