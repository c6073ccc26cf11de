/* The daemon's speeds, as status and speed list them. */
#pragma once

#include <vibmon.h>

void print_speeds(struct vibmon *client);

static inline int read_speed(struct vibmon *client, size_t index, struct vibmon_speed_status *ret)
{
	return vibmon_speed_read(client, index, ret, sizeof(*ret));
}
