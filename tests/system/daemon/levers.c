/*
 * Linked around the daemon's own objects, this lets a test do what it must not do to the machine
 * or cannot wait for. $VIBMON_LEVERS names a file with the struct, which the test may change.
 */
#include <fcntl.h>
#include <sys/mman.h>

#include "analysis/channel.h"
#include "base/clock.h"
#include "group.h"

struct levers {
	_Atomic int64_t wall_clock_step_s;
	_Atomic int64_t first_sequence;
	_Atomic int64_t analysis_hangs;
};

static struct levers *levers;

__attribute__((constructor)) static void map_levers(void)
{
	const char *path = getenv("VIBMON_LEVERS");
	CLEANUP(close_descriptor) int fd = path ? open(path, O_RDONLY) : -1;

	levers = mmap(NULL, sizeof(*levers), PROT_READ, MAP_SHARED, fd, 0);
	if (levers == MAP_FAILED)
		abort();
}

typeof(clock_gettime) __real_clock_gettime, __wrap_clock_gettime;
typeof(group_new) __real_group_new, __wrap_group_new;
typeof(channel_feed) __real_channel_feed, __wrap_channel_feed;

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
	int result = __real_clock_gettime(clock, now);

	if (clock == CLOCK_REALTIME)
		now->tv_sec += levers->wall_clock_step_s;
	return result;
}

struct group *__wrap_group_new(const struct group_plan *plan)
{
	struct group *group = __real_group_new(plan);

	group->head.sequence = (uint64_t)levers->first_sequence;
	return group;
}

void __wrap_channel_feed(struct channel *channel, const float *samples_g, size_t count,
			 uint32_t flags)
{
	while (levers->analysis_hangs)
		usleep(10000);
	__real_channel_feed(channel, samples_g, count, flags);
}
