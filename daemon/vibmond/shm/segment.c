#include "shm/segment.h"

#include <fcntl.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "segment/freshness.h"
#include "segment/futex.h"

#define SEGMENT_MODE 0644

/* Clients that follow a reload within this time never see a stale value. */
#define TIME_TO_FOLLOW_NS (500 * NS_PER_MS)

PRINTF_LIKE(3) static int fail(char *error, int result, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error, SEGMENT_ERROR_SIZE, format, arguments);
	va_end(arguments);
	return result;
}

/* Its daemon holds a write lock, which no reader can take. */
static bool has_living_daemon(const char *path)
{
	CLEANUP(close_descriptor)
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	struct flock lock = { .l_type = F_RDLCK };

	return fd >= 0 && fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

static int name_squatter(const char *path, uid_t uid, char *error)
{
	const struct passwd *user = getpwuid(uid);

	return fail(error, -EEXIST,
		    "%s belongs to the user %s (uid %u): remove it, or choose another --instance",
		    path, user ? user->pw_name : "without a name", (unsigned int)uid);
}

/* 0 if the name is free, and 1 if it is left over from a daemon of ours that died. */
static int examine_name(const char *path, char *error)
{
	struct stat file;

	if (lstat(path, &file) < 0)
		return errno == ENOENT ? 0 : fail(error, -errno, "cannot look at %s: %m", path);
	if (file.st_uid != geteuid() && !has_living_daemon(path))
		return name_squatter(path, file.st_uid, error);
	if (has_living_daemon(path))
		return fail(error, -EBUSY,
			    "%s is in use: vibmond is already running. Stop it, or choose another "
			    "--instance",
			    path);
	if (!S_ISREG(file.st_mode))
		return fail(error, -EEXIST, "%s is not a file: remove it", path);
	return 1;
}

int segment_check_name(const char *instance, char error[SEGMENT_ERROR_SIZE])
{
	char path[SEGMENT_PATH_SIZE];

	snprintf(path, sizeof(path), SEGMENT_FOLDER "/%s", instance);

	int result = examine_name(path, error);

	return result < 0 ? result : 0;
}

static int make_file(struct segment *segment, char *error)
{
	const struct flock lock = { .l_type = F_WRLCK };
	uint64_t size = segment->directory.header.size;

	segment->fd = open(SEGMENT_FOLDER, O_TMPFILE | O_RDWR | O_CLOEXEC, SEGMENT_MODE);
	if (segment->fd < 0 || fchmod(segment->fd, SEGMENT_MODE) < 0 ||
	    fcntl(segment->fd, F_OFD_SETLK, &lock) < 0)
		return fail(error, -errno, "cannot make a file in " SEGMENT_FOLDER ": %m");

	/* A page that is not reserved now would be a SIGBUS when the folder is full. */
	if (TEMP_FAILURE_RETRY(fallocate(segment->fd, 0, 0, (off_t)size)) < 0)
		return fail(error, -errno,
			    "cannot reserve %.1f MB in " SEGMENT_FOLDER ": %m. Make room there",
			    (double)size / 1e6);

	void *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, segment->fd, 0);

	if (mapping == MAP_FAILED)
		return fail(error, -errno, "cannot map %.1f MB: %m", (double)size / 1e6);
	segment->mapping = mapping;
	memcpy(mapping, segment->directory.bytes, segment->directory.header.directory_size);
	return 0;
}

int segment_new(const char *instance, const struct directory *directory, struct segment **ret,
		char error[SEGMENT_ERROR_SIZE])
{
	size_t size = directory->header.directory_size;
	struct segment *segment = calloc(1, sizeof(*segment));
	char *bytes = malloc(size);

	if (!segment || !bytes) {
		free(segment);
		free(bytes);
		return fail(error, -ENOMEM, "out of memory");
	}
	segment->directory.header = directory->header;
	segment->directory.bytes = memcpy(bytes, directory->bytes, size);
	snprintf(segment->path, sizeof(segment->path), SEGMENT_FOLDER "/%s", instance);

	int result = make_file(segment, error);

	if (result < 0)
		segment_free(segment);
	else
		*ret = segment;
	return result;
}

static int link_as(const struct segment *segment, const char *path, char *error)
{
	char self[64];

	snprintf(self, sizeof(self), "/proc/self/fd/%d", segment->fd);
	if (linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) < 0)
		return fail(error, -errno, "cannot create %s: %m", path);
	return 0;
}

int segment_publish(struct segment *segment, const struct segment *predecessor,
		    char error[SEGMENT_ERROR_SIZE])
{
	bool is_ours = predecessor && segment_is_published(predecessor);
	int result = is_ours ? 1 : examine_name(segment->path, error);
	char temporary[SEGMENT_PATH_SIZE + 32];

	if (result <= 0)
		return result < 0 ? result : link_as(segment, segment->path, error);

	/* No instance has a dot in its name, and nobody can guess the rest to take it first. */
	snprintf(temporary, sizeof(temporary), "%s.%jx", segment->path, (uintmax_t)monotonic_ns());
	result = link_as(segment, temporary, error);
	if (result == 0 && rename(temporary, segment->path) < 0) {
		result = fail(error, -errno, "cannot replace %s: %m", segment->path);
		unlink(temporary);
	}
	return result;
}

bool segment_is_published(const struct segment *segment)
{
	struct stat named;
	struct stat ours;

	return lstat(segment->path, &named) == 0 && fstat(segment->fd, &ours) == 0 &&
	       named.st_dev == ours.st_dev && named.st_ino == ours.st_ino;
}

struct ring segment_ring(const struct segment *segment, enum block_kind kind, uint32_t group)
{
	const struct segment_block *block = directory_block(&segment->directory, kind, group);

	return block ? ring_at(segment->mapping, block) : (struct ring){};
}

shared_word *segment_word(const struct segment *segment, size_t offset)
{
	return (shared_word *)(segment->mapping + offset);
}

static void expire(const struct segment *segment, enum block_kind kind, uint32_t group,
		   int64_t deadline_ns)
{
	struct ring ring = segment_ring(segment, kind, group);

	if (!ring.head)
		return;
	if (ring_is_fresh(&ring))
		ring_set_fresh_until(&ring, deadline_ns);
	futex_wake_all(&ring.head->newest);
}

static void retire(const struct segment *segment, int64_t deadline_ns)
{
	atomic_store(segment_word(segment, SEGMENT_RETIRED_OFFSET), 1);
	for (int kind = BLOCK_DAEMON; kind < BLOCK_KIND_END; kind++)
		expire(segment, kind, SEGMENT_NO_GROUP, deadline_ns);
	for (uint32_t i = 0; i < segment->directory.header.groups.count; i++)
		expire(segment, BLOCK_FRAMES, i, deadline_ns);
	futex_wake_all(segment_word(segment, SEGMENT_WAKE_OFFSET));
}

void segment_free(struct segment *segment)
{
	if (!segment)
		return;
	if (segment->mapping) {
		if (segment_is_published(segment))
			unlink(segment->path);
		retire(segment, monotonic_ns() + (segment->has_successor ? TIME_TO_FOLLOW_NS
									 : -FRESH_FOR_NS));
		munmap(segment->mapping, segment->directory.header.size);
	}
	close_descriptor(&segment->fd);
	directory_release(&segment->directory);
	free(segment);
}
