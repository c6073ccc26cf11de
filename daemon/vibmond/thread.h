#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/macros.h"

/* Of the name, top and ps show 15 bytes. */
MUST_CHECK int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);

/* Joins the thread if it ends by the monotonic deadline, and else leaves it to itself. */
bool thread_join_by(pthread_t thread, int64_t deadline_ns);
