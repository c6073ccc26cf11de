#include "folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

static int make_one(const char *path)
{
	if (access(path, F_OK) == 0 || mkdir(path, 0755) == 0)
		return 0;
	return errno == EEXIST ? 0 : -errno;
}

int folder_make(const char *path)
{
	char part[PATH_MAX];

	if ((size_t)snprintf(part, sizeof(part), "%s/", path) >= sizeof(part))
		return -ENAMETOOLONG;
	for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';

		int result = make_one(part);

		if (result < 0)
			return result;
		*slash = '/';
	}
	return 0;
}

int folder_lock(const char *path, const char *name)
{
	char file[PATH_MAX];
	int result = folder_make(path);

	if (result < 0)
		return result;
	if ((size_t)snprintf(file, sizeof(file), "%s/%s.lock", path, name) >= sizeof(file))
		return -ENAMETOOLONG;

	int fd = open(file, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

	if (fd < 0)
		return -errno;
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		return fd;
	result = errno == EWOULDBLOCK ? -EBUSY : -errno;
	close(fd);
	return result;
}
