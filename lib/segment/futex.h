/* Shared futexes, which work between processes and on a read-only mapping. */
#pragma once

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/clock.h"
#include "segment/ring.h"

static inline void futex_wake_all(shared_word *word)
{
	syscall(SYS_futex, word, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

/* Sleeps while the word holds `value`. Only a signal is an error. */
static inline int futex_wait(const shared_word *word, uint32_t value, int64_t timeout_ns)
{
	/* This call takes two longs even where time_t has 64 bits and long has not. */
	long timeout[2] = { (long)(timeout_ns / NS_PER_S), (long)(timeout_ns % NS_PER_S) };

	if (syscall(SYS_futex, word, FUTEX_WAIT, value, timeout, NULL, 0) < 0 && errno == EINTR)
		return -EINTR;
	return 0;
}
