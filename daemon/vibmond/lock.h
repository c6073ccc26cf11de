#pragma once

#include <pthread.h>

#include "base/macros.h"

static inline pthread_mutex_t *take_lock(pthread_mutex_t *mutex)
{
	pthread_mutex_lock(mutex);
	return mutex;
}

static inline void release_lock(pthread_mutex_t *const *mutex)
{
	pthread_mutex_unlock(*mutex);
}

/* Holds a mutex to the end of the scope. */
#define HOLD(mutex)                                                                                \
	CLEANUP(release_lock) __attribute__((unused)) pthread_mutex_t *held = take_lock(mutex)
