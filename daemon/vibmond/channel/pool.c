#include "channel/pool.h"

#include <errno.h>
#include <sched.h>

#include "base/clock.h"
#include "lock.h"
#include "thread.h"

#define MAX_WORKERS 16
#define STUCK_NS (5 * NS_PER_S)

/* Waking a thread costs more than a channel's turn, so a second one is woken only for a backlog. */
#define BACKLOG_NS (2 * NS_PER_MS)

struct worker {
	struct pool *pool;
	pthread_t thread;
	int64_t busy_since_ns; /* 0 between jobs */
};

struct pool {
	pthread_mutex_t lock;
	pthread_cond_t has_work;
	pthread_cond_t job_ended;
	struct job *first;
	struct job **last_link;
	bool stopping;
	bool is_waking; /* a thread was told of work, and has yet to look */
	size_t busy_count;
	size_t worker_count;
	struct worker workers[MAX_WORKERS];
};

static void wake_for_backlog(struct pool *pool, int64_t now_ns)
{
	if (pool->first && now_ns - pool->first->waiting_since_ns > BACKLOG_NS)
		pthread_cond_signal(&pool->has_work);
}

static void append(struct pool *pool, struct job *job, int64_t now_ns)
{
	job->next = NULL;
	job->waiting_since_ns = now_ns;
	*pool->last_link = job;
	pool->last_link = &job->next;
}

static void remove_at(struct pool *pool, struct job **link)
{
	*link = (*link)->next;
	if (!*link)
		pool->last_link = link;
}

void pool_add(struct pool *pool, struct job *job)
{
	HOLD(&pool->lock);

	if (!job->is_wanted && !job->is_running)
		append(pool, job, monotonic_ns());
	job->is_wanted = true;
}

void pool_wake(struct pool *pool)
{
	HOLD(&pool->lock);

	if (pool->first && pool->busy_count == 0 && !pool->is_waking) {
		pool->is_waking = true;
		pthread_cond_signal(&pool->has_work);
	} else {
		wake_for_backlog(pool, monotonic_ns());
	}
}

void pool_schedule(struct pool *pool, struct job *job)
{
	pool_add(pool, job);
	pool_wake(pool);
}

/* Called with the lock, which it gives up meanwhile. */
static void run_first(struct worker *worker)
{
	struct pool *pool = worker->pool;
	struct job *job = pool->first;

	remove_at(pool, &pool->first);
	job->is_wanted = false;
	job->is_running = true;
	pool->busy_count++;
	worker->busy_since_ns = monotonic_ns();
	wake_for_backlog(pool, worker->busy_since_ns);

	pthread_mutex_unlock(&pool->lock);
	bool has_more = job->run(job);
	pthread_mutex_lock(&pool->lock);

	worker->busy_since_ns = 0;
	pool->busy_count--;
	job->is_running = false;
	job->is_wanted |= has_more;
	if (job->is_withdrawn)
		pthread_cond_broadcast(&pool->job_ended);
	else if (job->is_wanted)
		append(pool, job, monotonic_ns());
}

static void *work(void *data)
{
	struct worker *worker = data;
	struct pool *pool = worker->pool;
	HOLD(&pool->lock);

	while (!pool->stopping) {
		pool->is_waking = false;
		if (pool->first)
			run_first(worker);
		else
			pthread_cond_wait(&pool->has_work, &pool->lock);
	}
	return NULL;
}

void pool_withdraw(struct pool *pool, struct job *job)
{
	HOLD(&pool->lock);
	struct job **link = &pool->first;

	job->is_withdrawn = true;
	while (*link && *link != job)
		link = &(*link)->next;
	if (*link)
		remove_at(pool, link);
	while (job->is_running)
		pthread_cond_wait(&pool->job_ended, &pool->lock);
}

bool pool_is_stuck(struct pool *pool, int64_t now_ns)
{
	HOLD(&pool->lock);

	for (size_t i = 0; i < pool->worker_count; i++) {
		int64_t since_ns = pool->workers[i].busy_since_ns;

		if (since_ns != 0 && now_ns - since_ns > STUCK_NS)
			return true;
	}
	return false;
}

static size_t usable_cpus(void)
{
	cpu_set_t cpus;

	return sched_getaffinity(0, sizeof(cpus), &cpus) == 0 ? (size_t)CPU_COUNT(&cpus) : 1;
}

int pool_new(struct pool **ret)
{
	struct pool *pool = calloc(1, sizeof(*pool));
	size_t wanted = usable_cpus();

	if (!pool)
		return -ENOMEM;
	pthread_mutex_init(&pool->lock, NULL);
	pthread_cond_init(&pool->has_work, NULL);
	pthread_cond_init(&pool->job_ended, NULL);
	pool->last_link = &pool->first;

	for (; pool->worker_count < wanted && pool->worker_count < MAX_WORKERS;
	     pool->worker_count++) {
		struct worker *worker = &pool->workers[pool->worker_count];

		worker->pool = pool;

		int result = thread_start(&worker->thread, "analysis", work, worker);

		if (result < 0) {
			pool_free(pool);
			return result;
		}
	}
	*ret = pool;
	return 0;
}

void pool_free(struct pool *pool)
{
	if (!pool)
		return;
	pthread_mutex_lock(&pool->lock);
	pool->stopping = true;
	pthread_cond_broadcast(&pool->has_work);
	pthread_mutex_unlock(&pool->lock);

	for (size_t i = 0; i < pool->worker_count; i++)
		pthread_join(pool->workers[i].thread, NULL);
	pthread_cond_destroy(&pool->has_work);
	pthread_cond_destroy(&pool->job_ended);
	pthread_mutex_destroy(&pool->lock);
	free(pool);
}
