/* The recordings that vibmond made of events, each a NAME.wav with a NAME.json beside it. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/name.h"
#include "http/request.h"

#define MAX_LISTED 1000

/* A plain name alone: no path, and no file that is hidden or still being written. */
static bool is_capture(const char *name, const char *ending)
{
	const char *dot = strrchr(name, '.');

	return dot && strcmp(dot, ending) == 0 && name[0] != '.' &&
	       !name[strspn(name, NAME_CHARACTERS ".:")];
}

static int is_recording(const struct dirent *entry)
{
	return is_capture(entry->d_name, ".wav");
}

static int open_folder(const struct request *request)
{
	char path[PATH_MAX];
	int result = vibmon_capture_folder(request->client, path, sizeof(path));

	if (result < 0)
		return result;

	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd < 0 ? -errno : fd;
}

static void add_capture(json_object *array, int folder, const char *name)
{
	struct stat file;

	if (fstatat(folder, name, &file, AT_SYMLINK_NOFOLLOW) < 0 || !S_ISREG(file.st_mode))
		return;

	json_object *object = json_append(array, json_new_object());

	json_set(object, "name", json_new_text(name));
	json_set(object, "size", json_new_count((uint64_t)file.st_size));
	json_set(object, "timestamp", json_new_double((double)file.st_mtime));
}

void serve_captures(struct request *request)
{
	CLEANUP(close_descriptor) int folder = open_folder(request);
	struct dirent **entries = NULL;

	if (folder < 0 && folder != -ENOENT) {
		answer_error(request, MHD_HTTP_SERVICE_UNAVAILABLE,
			     "cannot read the folder of captures: %s", strerror(-folder));
		return;
	}

	json_object *array = json_new_array();
	int count = folder < 0 ? 0 : scandirat(folder, ".", &entries, is_recording, alphasort);

	/* Names begin with the time, so this puts the newest first. */
	while (count-- > 0) {
		if (json_object_array_length(array) < MAX_LISTED)
			add_capture(array, folder, entries[count]->d_name);
		free(entries[count]);
	}
	free(entries);
	answer_json(request, array);
}

void serve_capture(struct request *request)
{
	CLEANUP(close_descriptor) int folder = open_folder(request);
	const bool is_sound = is_capture(request->name, ".wav");
	int fd = -1;

	if (folder >= 0 && (is_sound || is_capture(request->name, ".json")))
		fd = openat(folder, request->name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	if (fd >= 0)
		fcntl(fd, F_SETFL, 0);
	answer_file(request, is_sound ? "audio/wav" : "application/json", fd);
	answer_as_download(request, request->name, "");
}
