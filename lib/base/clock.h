#pragma once

#include <stdint.h>
#include <time.h>

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

static inline int64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

static inline int64_t monotonic_ns(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

static inline int64_t ns_from_s(double seconds)
{
	return (int64_t)(seconds * (double)NS_PER_S);
}

static inline double s_from_ns(int64_t ns)
{
	return (double)ns / (double)NS_PER_S;
}

static inline struct timespec timespec_from_ns(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / NS_PER_S, .tv_nsec = (long)(ns % NS_PER_S) };
}

/* Of an instant on the monotonic clock. It asks each time, so a step shows at once. */
static inline int64_t wall_clock_at(int64_t instant_ns)
{
	return clock_ns(CLOCK_REALTIME) - (monotonic_ns() - instant_ns);
}
