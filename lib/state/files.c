#include "state/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>

#define MAX_SET_ASIDE 1000

static int read_all(int fd, char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t count = TEMP_FAILURE_RETRY(read(fd, bytes + done, size - done));

		if (count <= 0)
			return count < 0 ? -errno : -EBADMSG;
		done += (size_t)count;
	}
	return 0;
}

int file_read(int directory_fd, const char *name, size_t limit, void **ret_bytes, size_t *ret_size)
{
	/* Without O_NONBLOCK, a FIFO of that name would hang us. */
	CLEANUP(close_descriptor)
	int fd = openat(directory_fd, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat status;

	if (fd < 0 || fstat(fd, &status) < 0)
		return -errno;
	if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size > limit)
		return -EBADMSG;

	size_t size = (size_t)status.st_size;
	char *bytes = malloc(size + 1);
	int result = bytes ? read_all(fd, bytes, size) : -ENOMEM;

	if (result < 0) {
		free(bytes);
		return result;
	}
	*ret_bytes = bytes;
	*ret_size = size;
	return 0;
}

static int write_all(int fd, const char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t count = TEMP_FAILURE_RETRY(write(fd, bytes + done, size - done));

		if (count < 0)
			return -errno;
		done += (size_t)count;
	}
	return fsync(fd) < 0 ? -errno : 0;
}

int file_write(int directory_fd, const char *name, const void *bytes, size_t size)
{
	/* What an interrupted save left may belong to another user, or be a link. */
	unlinkat(directory_fd, name, 0);

	CLEANUP(close_descriptor)
	int fd = openat(directory_fd, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);

	if (fd < 0)
		return -errno;

	int result = write_all(fd, bytes, size);

	if (result < 0)
		unlinkat(directory_fd, name, 0);
	return result;
}

int file_set_aside(int directory_fd, const char *name, const char *stem,
		   char ret_name[FILE_NAME_SIZE])
{
	for (int number = 1; number <= MAX_SET_ASIDE; number++) {
		struct stat status;

		snprintf(ret_name, FILE_NAME_SIZE, "%s-%d", stem, number);
		if (fstatat(directory_fd, ret_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
			continue;
		if (errno != ENOENT || renameat(directory_fd, name, directory_fd, ret_name) < 0)
			return -errno;
		return 0;
	}
	return -EEXIST;
}
