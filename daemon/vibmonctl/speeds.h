/* The daemon's speeds, as status and speed list them. */
#pragma once

#include <vibmon.h>

#include "output/json.h"

json_object *speed_json(const struct vibmon_speed_status *speed);
void print_speeds(struct vibmon *client);

static inline int read_speed(struct vibmon *client, size_t index, struct vibmon_speed_status *ret)
{
	return vibmon_speed_read(client, index, ret, sizeof(*ret));
}
