#include "segment_file.h"

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <zlib.h>

#include "base/macros.h"
#include "segment/layout.h"

char *segment_file_load(size_t *ret_size)
{
	gzFile file = gzopen(FIXTURE_PATH, "rb");
	char *bytes = malloc(SEGMENT_FILE_ROOM);
	int size = file && bytes ? gzread(file, bytes, SEGMENT_FILE_ROOM) : -1;

	if (size <= 0 || size == SEGMENT_FILE_ROOM || gzclose(file) != Z_OK)
		errx(1, "cannot read %s", FIXTURE_PATH);
	*ret_size = (size_t)size;
	return bytes;
}

static const char *path_of(const char *instance)
{
	static char path[SEGMENT_PATH_SIZE];

	snprintf(path, sizeof(path), SEGMENT_FOLDER "/%s", instance);
	return path;
}

void segment_file_remove(const char *instance)
{
	unlink(path_of(instance));
}

void segment_file_publish(const char *instance, const char *bytes, size_t size)
{
	segment_file_remove(instance);

	CLEANUP(close_descriptor)
	int fd = open(path_of(instance), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (fd < 0 || write(fd, bytes, size) != (ssize_t)size)
		err(1, "cannot write %s", path_of(instance));
}
