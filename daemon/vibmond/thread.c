#include "thread.h"

#include <stdio.h>

#include "base/clock.h"

/* The default of 8 MiB would not let a 32-bit machine have a thousand sources. */
#ifndef __SANITIZE_THREAD__
#define STACK_SIZE (1024 * (size_t)1024)
#else
/* This sanitizer takes nearly 1 MiB of each stack for itself. */
#define STACK_SIZE (2048 * (size_t)1024)
#endif

int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data)
{
	pthread_attr_t attributes;
	char short_name[16];

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);

	int error = pthread_create(thread, &attributes, run, data);

	pthread_attr_destroy(&attributes);
	if (error)
		return -error;
	snprintf(short_name, sizeof(short_name), "%s", name);
	pthread_setname_np(*thread, short_name);
	return 0;
}

bool thread_join_by(pthread_t thread, int64_t deadline_ns)
{
	const struct timespec pause = timespec_from_ns(NS_PER_MS);

	/* The timed join that the sanitizers know runs on the wall clock, which can step. */
	while (pthread_tryjoin_np(thread, NULL) != 0) {
		if (monotonic_ns() >= deadline_ns) {
			pthread_detach(thread);
			return false;
		}
		nanosleep(&pause, NULL);
	}
	return true;
}
