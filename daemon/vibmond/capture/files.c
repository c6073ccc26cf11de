/* A capture's two files, and making room for them. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "capture/archive.h"
#include "folder.h"
#include "recording/recording.h"

/* Only such files are counted and removed. Their names sort by age. */
#define OUR_FILES "[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]T[0-9][0-9][0-9][0-9][0-9][0-9]Z-*"
#define UNFINISHED ".unfinished"

/* Captures leave this much of the disk to the state file and everything else. */
#define RESERVE_BYTES (16 * UINT64_C(1000000))
#define HEADER_BYTES 4096

struct listing {
	struct dirent **entries;
	int count;
};

static void listing_release(struct listing *listing)
{
	for (int i = 0; i < listing->count; i++)
		free(listing->entries[i]);
	free(listing->entries);
}

static int is_ours(const struct dirent *entry)
{
	return fnmatch(OUR_FILES ".wav", entry->d_name, 0) == 0 ||
	       fnmatch(OUR_FILES ".json", entry->d_name, 0) == 0;
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
	return strverscmp((*a)->d_name, (*b)->d_name);
}

static uint64_t size_of(int folder, const struct dirent *entry)
{
	struct stat file;

	return fstatat(folder, entry->d_name, &file, AT_SYMLINK_NOFOLLOW) == 0
		       ? (uint64_t)file.st_size
		       : 0;
}

static bool is_same_capture(const struct dirent *a, const struct dirent *b)
{
	return strncmp(a->d_name, b->d_name, strcspn(a->d_name, ".") + 1) == 0;
}

/* Removes nothing if that would not be enough. */
static int make_room(int folder, uint64_t needed, uint64_t quota)
{
	CLEANUP(listing_release) struct listing listing = {};
	struct statvfs disk;
	uint64_t used = 0;

	listing.count = scandirat(folder, ".", &listing.entries, is_ours, compare_names);
	if (listing.count < 0 || fstatvfs(folder, &disk) < 0)
		return -errno;
	for (int i = 0; i < listing.count; i++)
		used += size_of(folder, listing.entries[i]);

	uint64_t room = used + (uint64_t)disk.f_bavail * disk.f_frsize;

	room = room > RESERVE_BYTES ? room - RESERVE_BYTES : 0;
	if (needed > MIN(room, quota))
		return needed > quota ? -EDQUOT : -ENOSPC;
	for (int i = 0; i < listing.count; i++) {
		bool completes =
			i > 0 && is_same_capture(listing.entries[i - 1], listing.entries[i]);

		if (used + needed <= MIN(room, quota) && !completes)
			break;
		used -= MIN(used, size_of(folder, listing.entries[i]));
		unlinkat(folder, listing.entries[i]->d_name, 0);
	}
	return 0;
}

/* A file has its name only once it is whole and on the disk. */
static int finish_file(int folder, const char *name, const char *ending)
{
	CLEANUP(close_descriptor) int fd = openat(folder, UNFINISHED, O_RDONLY | O_CLOEXEC);
	char file_name[NAME_MAX];

	snprintf(file_name, sizeof(file_name), "%s%s", name, ending);
	if (fd < 0 || fsync(fd) < 0 || renameat(folder, UNFINISHED, folder, file_name) < 0)
		return -errno;
	return 0;
}

static int write_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");

	if (!file)
		return -errno;

	bool is_written = fprintf(file, "%s\n", text) > 0;

	return fclose(file) == 0 && is_written ? 0 : -errno;
}

static int write_samples(const char *path, const struct capture *capture)
{
	char unused[RECORDING_ERROR_SIZE];

	return recording_write_wav(path, capture->samples_g, (size_t)span_length(capture->span),
				   capture->channel_count, capture->run.rate_hz, unused);
}

static int write_files(const char *path, const struct capture *capture)
{
	const int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_NOSLASHESCAPE;
	const char *text = json_object_to_json_string_ext(capture->description, style);
	CLEANUP(close_descriptor) int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	char unfinished[PATH_MAX];

	if (folder < 0 || !text)
		return -errno;
	snprintf(unfinished, sizeof(unfinished), "%s/" UNFINISHED, path);
	unlink(unfinished);

	int result = make_room(folder, capture_bytes(capture) + HEADER_BYTES + strlen(text),
			       capture->quota_bytes);

	if (result == 0)
		result = write_text(unfinished, text);
	if (result == 0)
		result = finish_file(folder, capture->name, ".json");
	if (result == 0)
		result = write_samples(unfinished, capture);
	if (result == 0)
		result = finish_file(folder, capture->name, ".wav");
	unlink(unfinished);
	fsync(folder);
	return result;
}

int archive_write(const char *folder, const struct capture *capture, char error[VIBMON_TEXT_SIZE])
{
	int result = folder_make(folder);

	if (result == 0)
		result = write_files(folder, capture);
	if (result == -EDQUOT)
		snprintf(error, VIBMON_TEXT_SIZE, "its %.1f MB are more than capture_quota",
			 (double)capture_bytes(capture) / 1e6);
	else
		snprintf(error, VIBMON_TEXT_SIZE, "%s: %s", folder, strerror(-result));
	return result;
}
