#include "capture/archive.h"

#include <errno.h>

#include "base/clock.h"
#include "lock.h"
#include "thread.h"

#define HANGS_AFTER_NS (10 * NS_PER_S)

struct archive {
	const char *folder;
	pthread_t thread;

	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t has_work;
	struct capture *waiting;
	size_t waiting_bytes;
	bool stopping;
	bool has_outcome;
	char error[VIBMON_TEXT_SIZE];
};

void capture_free(struct capture *capture)
{
	json_object_put(capture->description);
	free(capture->samples_g);
	free(capture);
}

/* Called with the lock, which it gives up meanwhile. */
static void write_first(struct archive *archive)
{
	struct capture *capture = archive->waiting;
	size_t bytes = capture_bytes(capture);
	char error[VIBMON_TEXT_SIZE];

	archive->waiting = capture->next;
	pthread_mutex_unlock(&archive->lock);
	if (archive_write(archive->folder, capture, error) == 0)
		error[0] = '\0';
	capture_free(capture);
	pthread_mutex_lock(&archive->lock);

	archive->waiting_bytes -= bytes;
	archive->has_outcome = true;
	memcpy(archive->error, error, sizeof(error));
}

static void *write_until_stopped(void *data)
{
	struct archive *archive = data;
	HOLD(&archive->lock);

	while (archive->waiting || !archive->stopping) {
		if (archive->waiting)
			write_first(archive);
		else
			pthread_cond_wait(&archive->has_work, &archive->lock);
	}
	return NULL;
}

int archive_new(const char *folder, struct archive **ret)
{
	struct archive *archive = malloc(sizeof(*archive));

	if (!archive)
		return -ENOMEM;
	*archive = (struct archive){ folder, .lock = PTHREAD_MUTEX_INITIALIZER,
				     .has_work = PTHREAD_COND_INITIALIZER };

	int result = thread_start(&archive->thread, "captures", write_until_stopped, archive);

	if (result < 0)
		free(archive);
	else
		*ret = archive;
	return result;
}

void archive_free(struct archive *archive)
{
	if (!archive)
		return;
	pthread_mutex_lock(&archive->lock);
	archive->stopping = true;
	pthread_cond_signal(&archive->has_work);
	pthread_mutex_unlock(&archive->lock);
	if (thread_join_by(archive->thread, monotonic_ns() + HANGS_AFTER_NS))
		free(archive);
}

void archive_add(struct archive *archive, struct capture *capture)
{
	HOLD(&archive->lock);
	struct capture **link = &archive->waiting;

	while (*link)
		link = &(*link)->next;
	capture->next = NULL;
	*link = capture;
	archive->waiting_bytes += capture_bytes(capture);
	pthread_cond_signal(&archive->has_work);
}

size_t archive_waiting_bytes(struct archive *archive)
{
	HOLD(&archive->lock);

	return archive->waiting_bytes;
}

static bool take_outcome(struct archive *archive, char error[VIBMON_TEXT_SIZE])
{
	HOLD(&archive->lock);
	bool has_outcome = archive->has_outcome;

	archive->has_outcome = false;
	memcpy(error, archive->error, VIBMON_TEXT_SIZE);
	return has_outcome;
}

void archive_report(struct archive *archive, struct warnings *warnings)
{
	char error[VIBMON_TEXT_SIZE];

	if (!take_outcome(archive, error))
		return;
	if (*error)
		warning_set(warnings, WARNING_CAPTURE, "a capture was not written: %s", error);
	else
		warning_clear(warnings, WARNING_CAPTURE);
}
