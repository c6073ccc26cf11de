#include "view.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <sys/mman.h>

static bool is_service_user(uid_t uid)
{
	struct passwd entry;
	struct passwd *found = NULL;
	char strings[4096];

	getpwnam_r(SERVICE_ACCOUNT, &entry, strings, sizeof(strings), &found);
	return found && found->pw_uid == uid;
}

/* Anyone can make a file in /dev/shm, and so could feed us numbers or shrink it under us. */
static bool is_trusted(const struct stat *file)
{
	if (!S_ISREG(file->st_mode) || (file->st_mode & (S_IWGRP | S_IWOTH)))
		return false;
	return file->st_uid == 0 || file->st_uid == geteuid() || is_service_user(file->st_uid);
}

static int read_header(struct view *view, int fd)
{
	struct segment_header *header = &view->header;

	if (pread(fd, header, sizeof(*header), 0) != (ssize_t)sizeof(*header))
		return -EBADMSG;
	if (memcmp(header->magic, SEGMENT_MAGIC, sizeof(header->magic)) != 0)
		return -EBADMSG;
	if (header->version != SEGMENT_VERSION)
		return -EPROTONOSUPPORT;
	if (header->size > (uint64_t)view->file.st_size || header->directory_size > header->size)
		return -EBADMSG;
	if (header->directory_size < SEGMENT_TABLES_OFFSET ||
	    header->directory_size > SEGMENT_MAX_DIRECTORY_SIZE)
		return -EBADMSG;
	return (size_t)header->size == header->size ? 0 : -ENOMEM;
}

static int copy_directory(struct view *view, int fd)
{
	size_t size = view->header.directory_size;

	/* The extra zero ends whatever string is last. */
	view->directory = calloc(1, size + 1);
	if (!view->directory)
		return -ENOMEM;
	return pread(fd, view->directory, size, 0) == (ssize_t)size ? 0 : -EBADMSG;
}

static int map_segment(struct view *view, int fd)
{
	void *mapping = mmap(NULL, view->header.size, PROT_READ, MAP_SHARED, fd, 0);

	if (mapping == MAP_FAILED)
		return -errno;
	view->mapping = mapping;
	view->mapping_size = view->header.size;
	return 0;
}

/* Takes the page faults now, which a real-time read would otherwise take. */
static void touch_ring(const struct ring *ring)
{
	const size_t smallest_page = 4096;
	const volatile shared_word *words = &ring->head->newest;
	size_t count = block_size(&ring->block) / sizeof(*words);

	for (size_t i = 0; i < count; i += smallest_page / sizeof(*words))
		atomic_load_explicit(&words[i], memory_order_relaxed);
	atomic_load_explicit(&words[count - 1], memory_order_relaxed);
}

static int attach(struct view *view, const char *path)
{
	/* Not blocking, in case the name is a FIFO. */
	CLEANUP(close_descriptor)
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	int result;

	if (fd < 0)
		return errno == ELOOP || errno == EACCES || errno == ENXIO ? -EPERM : -errno;
	if (fstat(fd, &view->file) < 0)
		return -errno;
	if (!is_trusted(&view->file))
		return -EPERM;

	result = read_header(view, fd);
	if (result == 0)
		result = copy_directory(view, fd);
	if (result == 0)
		result = map_segment(view, fd);
	if (result == 0)
		result = view_parse_directory(view);
	return result;
}

int view_open(const char *path, struct view **ret)
{
	struct view *view = calloc(1, sizeof(*view));

	if (!view)
		return -ENOMEM;

	int result = attach(view, path);

	if (result < 0) {
		view_free(view);
		return result;
	}
	for (size_t i = 0; view->groups && i < view->header.groups.count; i++) {
		touch_ring(&view->groups[i].frames);
		if (view->groups[i].statistics.head)
			touch_ring(&view->groups[i].statistics);
		if (view->groups[i].diagnosis.head)
			touch_ring(&view->groups[i].diagnosis);
	}
	for (int kind = BLOCK_ALARMS; kind <= BLOCK_ALARM_EVENTS; kind++) {
		if (view->status[kind].head)
			touch_ring(&view->status[kind]);
	}
	*ret = view;
	return 0;
}

void view_free(struct view *view)
{
	if (!view)
		return;
	if (view->mapping)
		munmap(view->mapping, view->mapping_size);
	free(view->groups);
	free(view->directory);
	free(view);
}

bool view_is_current(const struct view *view, const char *path)
{
	struct stat file;

	/* Our mapping keeps the inode alive, so its number cannot have been given out again. */
	return lstat(path, &file) == 0 && file.st_dev == view->file.st_dev &&
	       file.st_ino == view->file.st_ino;
}
