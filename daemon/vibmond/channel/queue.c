#include "channel/queue.h"

#include <errno.h>
#include <sys/mman.h>

#include "lock.h"

#define ALIGNMENT 64

/* More than this is in use only during a backlog. A multiple of any size of page. */
#define USUAL_BYTES (256 * (size_t)1024)

static size_t padded(size_t size)
{
	return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

int queue_init(struct queue *queue, size_t capacity)
{
	void *bytes =
		mmap(NULL, capacity, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (bytes == MAP_FAILED)
		return -errno;

	/* Only the first pages are in use as a rule, and a huge one would make all resident. */
	madvise(bytes, capacity, MADV_NOHUGEPAGE);
	*queue = (struct queue){ PTHREAD_MUTEX_INITIALIZER, bytes, capacity };
	return 0;
}

void queue_release(struct queue *queue)
{
	if (!queue->bytes)
		return;
	munmap(queue->bytes, queue->capacity);
	pthread_mutex_destroy(&queue->lock);
}

/* An empty queue goes back to the pages that are in the cache, and gives up those of a backlog. */
static void start_over(struct queue *queue)
{
	if (queue->had_backlog)
		madvise(queue->bytes + USUAL_BYTES, queue->capacity - USUAL_BYTES, MADV_DONTNEED);
	queue->had_backlog = false;
	queue->read = 0;
	queue->write = 0;
}

void *queue_reserve(struct queue *queue, size_t size)
{
	HOLD(&queue->lock);

	size = padded(size);

	if (queue->end == 0 && queue->read == queue->write)
		start_over(queue);
	if (queue->end == 0 && queue->write + size > queue->capacity && size <= queue->read) {
		queue->end = queue->write;
		queue->write = 0;
	}

	size_t limit = queue->end ? queue->read : queue->capacity;

	return queue->write + size <= limit ? queue->bytes + queue->write : NULL;
}

void queue_push(struct queue *queue, size_t size)
{
	HOLD(&queue->lock);

	queue->write += padded(size);
	queue->had_backlog |= queue->write > 2 * USUAL_BYTES;
}

const void *queue_peek(struct queue *queue)
{
	HOLD(&queue->lock);

	return queue->end || queue->read < queue->write ? queue->bytes + queue->read : NULL;
}

void queue_pop(struct queue *queue, size_t size)
{
	HOLD(&queue->lock);

	queue->read += padded(size);
	if (queue->read == queue->end) {
		queue->read = 0;
		queue->end = 0;
	}
}

size_t queue_used(struct queue *queue)
{
	HOLD(&queue->lock);

	return queue->end + queue->write - queue->read;
}
