/* What both ends of the command socket agree on, as docs/commands.md specifies it. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "base/macros.h"

#define COMMAND_SIZE 4096 /* of a command or a reply, with a terminating zero that is not sent */
#define REPLY_OK "ok "
#define REPLY_ERROR "error "

/*
 * An address holds only 107 bytes, so a longer path goes through a descriptor of its folder. That
 * is left in `folder_fd`, to be closed once the address has been used.
 */
static inline int socket_address(const char *path, struct sockaddr_un *address, int *folder_fd)
{
	const char *slash = strrchr(path, '/');
	size_t room = sizeof(address->sun_path);

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if ((size_t)snprintf(address->sun_path, room, "%s", path) < room)
		return 0;
	if (!slash)
		return -ENAMETOOLONG;

	CLEANUP(free_pointer) char *folder = strndup(path, (size_t)(slash - path));

	if (!folder)
		return -ENOMEM;
	*folder_fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (*folder_fd < 0)
		return -errno;
	if ((size_t)snprintf(address->sun_path, room, "/proc/self/fd/%d%s", *folder_fd, slash) >=
	    room)
		return -ENAMETOOLONG;
	return 0;
}
