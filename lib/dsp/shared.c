#include "dsp/shared.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct entry {
	struct entry *next;
	const struct shared_kind *kind;
	unsigned char key[SHARED_MAX_KEY_SIZE];
	void *table;
	size_t users;
};

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static struct entry *entries;

static struct entry *find_or_make(const struct shared_kind *kind, const void *key)
{
	struct entry *entry;

	for (entry = entries; entry; entry = entry->next)
		if (entry->kind == kind && memcmp(entry->key, key, kind->key_size) == 0)
			return entry;

	entry = calloc(1, sizeof(*entry));
	if (!entry)
		return NULL;
	entry->table = kind->make(key);
	if (!entry->table) {
		free(entry);
		return NULL;
	}
	entry->kind = kind;
	memcpy(entry->key, key, kind->key_size);
	entry->next = entries;
	entries = entry;
	return entry;
}

const void *shared_acquire(const struct shared_kind *kind, const void *key)
{
	assert(kind->key_size <= SHARED_MAX_KEY_SIZE);
	pthread_mutex_lock(&lock);

	struct entry *entry = find_or_make(kind, key);

	if (entry)
		entry->users++;
	pthread_mutex_unlock(&lock);
	return entry ? entry->table : NULL;
}

void shared_release(const void *table)
{
	if (!table)
		return;
	pthread_mutex_lock(&lock);

	struct entry **link = &entries;

	while ((*link)->table != table)
		link = &(*link)->next;

	struct entry *entry = *link;

	if (--entry->users == 0) {
		*link = entry->next;
		entry->kind->destroy(entry->table);
		free(entry);
	}
	pthread_mutex_unlock(&lock);
}
