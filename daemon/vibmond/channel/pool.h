/* The fixed set of threads that analyse. A job runs in one of them at a time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/macros.h"

struct pool;

struct job {
	/* Does a bounded amount of work. True if there is more. */
	bool (*run)(struct job *job);

	/* The pool's */
	struct job *next;
	int64_t waiting_since_ns;
	bool is_wanted;
	bool is_running;
	bool is_withdrawn;
};

MUST_CHECK int pool_new(struct pool **ret);

/* All jobs must have been withdrawn. */
void pool_free(struct pool *pool);

void pool_schedule(struct pool *pool, struct job *job);

/* The same in two steps, so that several jobs wake a thread only once. */
void pool_add(struct pool *pool, struct job *job);
void pool_wake(struct pool *pool);

/* Returns once the job does not run, and never will. */
void pool_withdraw(struct pool *pool, struct job *job);

/* Whether a thread has been in one run of a job for seconds. */
bool pool_is_stuck(struct pool *pool, int64_t now_ns);
