/* Preloaded, it gives the rig's FIFOs and plain files some habits of the kernel's. */
#undef _FILE_OFFSET_BITS /* it would rename the functions */
#undef _TIME_BITS
#undef _FORTIFY_SOURCE

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEVICES "/sys/bus/iio/devices/"

static bool begins(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* A device's node can be open only once. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int open(const char *path, int flags, ...)
{
	mode_t mode = 0;
	va_list arguments;
	int descriptor;

	va_start(arguments, flags);
	if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE)
		mode = va_arg(arguments, mode_t);
	va_end(arguments);

	descriptor = openat(AT_FDCWD, path, flags, mode);
	if (descriptor < 0 || !begins(path, "/dev/iio:") ||
	    flock(descriptor, LOCK_EX | LOCK_NB) == 0)
		return descriptor;
	close(descriptor);
	errno = EBUSY;
	return -1;
}

/* While its buffer is on, a device refuses every change but turning that off. */
static bool is_refused(const char *path)
{
	int folder_length = (int)(strlen(DEVICES) + strcspn(path + strlen(DEVICES), "/"));
	char enable[PATH_MAX];
	FILE *file;
	bool is_on;

	snprintf(enable, sizeof(enable), "%.*s/buffer/enable", folder_length, path);
	file = strcmp(path, enable) == 0 ? NULL : fopen64(enable, "re");
	if (!file)
		return false;
	is_on = fgetc(file) == '1';
	fclose(file);
	return is_on;
}

/* An attribute that is marked with the sticky bit accepts any value, and keeps its own. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
FILE *fopen(const char *path, const char *mode)
{
	struct stat file;

	if (mode[0] != 'w' || !begins(path, DEVICES))
		return fopen64(path, mode);
	if (is_refused(path)) {
		errno = EBUSY;
		return NULL;
	}
	if (stat(path, &file) == 0 && (file.st_mode & S_ISVTX))
		path = "/dev/null";
	return fopen64(path, mode);
}
