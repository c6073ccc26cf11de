/* Which file is loaded, how a save takes its place, and what must never be overwritten. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>

#include "state/container.h"
#include "state/files.h"
#include "state/private.h"

#define CURRENT "state"
#define PREVIOUS "state.previous"
#define UNFINISHED "state.new"

/* A good file, but not one that the state in memory was loaded from. */
#define OTHER_HISTORY (-ENOTUNIQ)

struct directory {
	const char *path;
	int fd;
	char *message;
};

/* The path stands once, in front, so that several remarks fit a line of the status. */
PRINTF_LIKE(2)
static void remark(const struct directory *directory, const char *format, ...)
{
	char *message = directory->message;
	size_t length = strlen(message);
	va_list arguments;

	if (length == 0)
		snprintf(message, STATE_MESSAGE_SIZE, "%.200s: ", directory->path);
	else
		snprintf(message + length, STATE_MESSAGE_SIZE - length, "; ");
	length = strlen(message);
	va_start(arguments, format);
	vsnprintf(message + length, STATE_MESSAGE_SIZE - length, format, arguments);
	va_end(arguments);
}

struct flaw {
	const char *text;
	const char *stem; /* of the name that the file is kept under */
};

static struct flaw flaw_of(int error)
{
	switch (error) {
	case -EBADMSG:
		return (struct flaw){ "damaged", "state.damaged" };
	case -EPROTONOSUPPORT:
		return (struct flaw){ "from a newer vibmon", "state.newer" };
	case OTHER_HISTORY:
		return (struct flaw){ "not the one that was loaded", "state.other" };
	default:
		return (struct flaw){ strerror(-error), "state.unreadable" };
	}
}

static int set_aside(const struct directory *directory, const char *name, int error)
{
	struct flaw flaw = flaw_of(error);
	char kept[FILE_NAME_SIZE];
	int result = file_set_aside(directory->fd, name, flaw.stem, kept);

	if (result < 0)
		remark(directory, "the file %s is unusable (%s) and stays where it is", name,
		       flaw.text);
	else
		remark(directory, "the file %s is unusable (%s) and is kept as %s", name, flaw.text,
		       kept);
	return result;
}

static int load_file(const struct directory *directory, const char *name, struct state **ret)
{
	CLEANUP(free_pointer) void *bytes = NULL;
	size_t size = 0;
	int result = file_read(directory->fd, name, CONTAINER_MAX_BYTES, &bytes, &size);

	if (result == 0)
		result = state_decode(bytes, size, ret);
	if (result == 0 || result == -ENOENT || result == -ENOMEM)
		return result;

	/* Half a file is what an interrupted save leaves. */
	if (result != -EBADMSG || strcmp(name, UNFINISHED) != 0)
		set_aside(directory, name, result);
	return result;
}

static int load_newest(const struct directory *directory, struct state **ret)
{
	int result = load_file(directory, CURRENT, ret);
	bool missing = result == -ENOENT;

	if (result == 0 || result == -ENOMEM)
		return result;

	result = load_file(directory, UNFINISHED, ret);
	/* A save was cut off between its two renames. Finish it, or the next would write over it.
	 */
	if (result == 0 && faccessat(directory->fd, CURRENT, F_OK, 0) < 0)
		renameat(directory->fd, UNFINISHED, directory->fd, CURRENT);
	if (result == 0 && !missing)
		remark(directory, "using %s", UNFINISHED);
	if (result == 0 || result == -ENOMEM)
		return result;

	result = load_file(directory, PREVIOUS, ret);
	if (result == 0 && missing)
		remark(directory, "the file %s is missing", CURRENT);
	if (result == 0)
		remark(directory, "using %s, which is one save older", PREVIOUS);
	return result;
}

static int open_directory(const char *path)
{
	return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

int state_load(const char *path, struct state **ret, char warning[STATE_MESSAGE_SIZE])
{
	CLEANUP(close_descriptor) int fd = open_directory(path);
	struct directory directory = { path, fd, warning };

	warning[0] = '\0';
	if (fd >= 0) {
		int result = load_newest(&directory, ret);

		if (result == 0 || result == -ENOMEM)
			return result;
	} else if (errno != ENOENT) {
		remark(&directory, "cannot read the state: %s", strerror(errno));
	}
	if (warning[0] != '\0')
		remark(&directory, "statistics start afresh");
	return state_new(ret);
}

/*
 * Only an earlier save of the same history may be replaced. A file that could be neither read nor
 * moved at the start is still there, and may hold years of data.
 */
static int protect(const struct directory *directory, const char *name, int64_t history)
{
	CLEANUP(free_pointer) void *bytes = NULL;
	size_t size = 0;
	int64_t found = 0;
	int result = file_read(directory->fd, name, CONTAINER_MAX_BYTES, &bytes, &size);

	if (result == -ENOENT)
		return 0;
	if (result == 0)
		result = container_check(bytes, size, &found);
	if (result == 0 && found != history)
		result = OTHER_HISTORY;
	if (result == 0 || result == -ENOMEM)
		return result;
	return set_aside(directory, name, result);
}

static int rotate(int fd)
{
	if (renameat(fd, CURRENT, fd, PREVIOUS) < 0 && errno != ENOENT)
		return -errno;
	if (renameat(fd, UNFINISHED, fd, CURRENT) < 0 || fsync(fd) < 0)
		return -errno;
	return 0;
}

static int save(const struct directory *directory, const void *bytes, size_t size)
{
	int64_t history;
	int result = container_check(bytes, size, &history);

	if (result == 0)
		result = protect(directory, CURRENT, history);
	if (result == 0)
		result = protect(directory, PREVIOUS, history);
	if (result == 0)
		result = file_write(directory->fd, UNFINISHED, bytes, size);
	if (result == 0)
		result = rotate(directory->fd);
	return result;
}

int state_write(const char *path, const void *bytes, size_t size, char error[STATE_MESSAGE_SIZE])
{
	CLEANUP(close_descriptor) int fd = open_directory(path);

	if (fd < 0 && errno == ENOENT && mkdir(path, 0755) == 0)
		fd = open_directory(path);
	error[0] = '\0';

	struct directory directory = { path, fd, error };
	int result = fd < 0 ? -errno : save(&directory, bytes, size);

	if (result < 0)
		remark(&directory, "cannot save the state: %s", strerror(-result));
	return result;
}
