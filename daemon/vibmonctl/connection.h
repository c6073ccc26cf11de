/* Reaching the daemon and what it has, with errors that say what to do next. */
#pragma once

#include "command.h"

MUST_CHECK int connect_daemon(struct call *call);

/* Fails if the daemon is dead or hangs. */
MUST_CHECK int read_live_daemon(const struct call *call, struct vibmon_daemon_status *ret);

/* Of a GROUP or a GROUP.POINT. For a group, the point is NULL. */
MUST_CHECK int find_target(struct vibmon *client, const char *name, struct vibmon_group **group,
			   struct vibmon_point **point);

/* Of a group that must be of that kind, such as "meter". */
MUST_CHECK int find_group(struct vibmon *client, const char *kind, const char *name,
			  struct vibmon_group **ret);
MUST_CHECK int find_channel(struct vibmon *client, const char *name, struct vibmon_group **ret);

/* Connects, and checks the group or point of the only argument. Without one it is NULL. */
MUST_CHECK int connect_to_target(struct call *call, const char **ret);

/* Prints the daemon's answer to a command that returned `result`, or else `done`. */
int print_reply(const struct call *call, int result, const char *done);
