#include "service/tuning.h"

#include <dirent.h>
#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

struct scheduling {
	int policy;
	struct sched_param parameters;
};

/* As the daemon was started, and whether the configuration has changed it since. */
static struct scheduling first_scheduling;
static bool has_priority;
static cpu_set_t first_cpus;
static bool has_affinity;
static bool has_locked;

/* Threads that start later inherit from the main one. */
static int change_threads(int (*change)(pid_t thread, const void *wanted), const void *wanted)
{
	DIR *threads = opendir("/proc/self/task");
	const struct dirent *entry;
	int result = 0;

	if (!threads)
		return -errno;
	while ((entry = readdir(threads))) {
		pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);

		if (thread > 0 && change(thread, wanted) < 0 && errno != ESRCH)
			result = -errno;
	}
	closedir(threads);
	return result;
}

static int change_scheduling(pid_t thread, const void *wanted)
{
	const struct scheduling *scheduling = wanted;

	return sched_setscheduler(thread, scheduling->policy, &scheduling->parameters);
}

static int change_affinity(pid_t thread, const void *wanted)
{
	return sched_setaffinity(thread, sizeof(cpu_set_t), wanted);
}

static int set_priority(int priority)
{
	const struct scheduling wanted = { SCHED_FIFO, { priority } };
	bool had_priority = has_priority;

	if (!had_priority) {
		first_scheduling.policy = sched_getscheduler(0);
		sched_getparam(0, &first_scheduling.parameters);
	}
	has_priority = priority > 0;
	if (!has_priority && !had_priority)
		return 0;
	return change_threads(change_scheduling, has_priority ? &wanted : &first_scheduling);
}

static int set_affinity(const double *cpus, size_t count)
{
	bool had_affinity = has_affinity;
	cpu_set_t wanted;

	if (!had_affinity)
		sched_getaffinity(0, sizeof(first_cpus), &first_cpus);
	has_affinity = count > 0;
	if (!has_affinity && !had_affinity)
		return 0;
	CPU_ZERO(&wanted);
	for (size_t i = 0; i < count; i++)
		CPU_SET((size_t)cpus[i], &wanted);
	return change_threads(change_affinity, has_affinity ? &wanted : &first_cpus);
}

static int set_memory_lock(bool wanted)
{
	struct rlimit limit = {};

	if (wanted == has_locked)
		return 0;

	/* Under a limit, locking would make some later allocation fail. */
	getrlimit(RLIMIT_MEMLOCK, &limit);
	if (wanted && limit.rlim_cur != RLIM_INFINITY)
		return -EPERM;
	if ((wanted ? mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) : munlockall()) < 0)
		return -errno;
	has_locked = wanted;
	return 0;
}

static void report(struct warnings *warnings, enum warning_kind kind, int result, const char *key,
		   const char *cure)
{
	if (result < 0)
		warning_set(warnings, kind, "%s has no effect: %s. %s", key, strerror(-result),
			    cure);
	else
		warning_clear(warnings, kind);
}

void tuning_apply(const struct config *config, struct warnings *warnings)
{
	report(warnings, WARNING_PRIORITY, set_priority(config->realtime_priority),
	       "realtime_priority", "Raise LimitRTPRIO (ulimit -r)");
	report(warnings, WARNING_AFFINITY, set_affinity(config->cpus, config->cpu_count),
	       "cpu_affinity", "Name a CPU that this process may use");
	report(warnings, WARNING_MEMORY_LOCK, set_memory_lock(config->lock_memory), "lock_memory",
	       "Set LimitMEMLOCK (ulimit -l) to infinity");
}
