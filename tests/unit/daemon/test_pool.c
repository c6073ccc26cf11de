#include <stdatomic.h>

#include "base/clock.h"
#include "channel/pool.h"
#include "unit/suite.h"

#define JOBS 20
#define ROUNDS 2000

struct counter {
	struct job job;
	atomic_int wanted;
	atomic_int done;
	atomic_int inside;
	atomic_int overlaps;
	atomic_bool blocked;
};

static bool count_one(struct job *job)
{
	struct counter *counter = CONTAINER_OF(job, struct counter, job);

	counter->overlaps += counter->inside++;
	while (counter->blocked)
		usleep(1000);
	if (counter->done < counter->wanted)
		counter->done++;
	counter->inside--;
	return counter->done < counter->wanted;
}

START_TEST(all_work_gets_done_and_no_job_runs_twice_at_once)
{
	struct counter counters[JOBS] = {};
	struct pool *pool;

	ck_assert_int_eq(pool_new(&pool), 0);
	for (size_t i = 0; i < JOBS; i++)
		counters[i].job.run = count_one;
	for (size_t i = 0; i < (size_t)ROUNDS * JOBS; i++) {
		counters[i % JOBS].wanted++;
		pool_schedule(pool, &counters[i % JOBS].job);
	}
	for (size_t i = 0; i < JOBS; i++) {
		while (counters[i].done < ROUNDS)
			usleep(1000);
		pool_withdraw(pool, &counters[i].job);
		ck_assert_int_eq(counters[i].overlaps, 0);
	}
	pool_free(pool);
}

START_TEST(a_job_that_does_not_return_is_a_hang_and_an_idle_pool_is_none)
{
	struct counter counter = { .job.run = count_one, .blocked = true };
	struct pool *pool;

	ck_assert_int_eq(pool_new(&pool), 0);
	ck_assert(!pool_is_stuck(pool, monotonic_ns() + 60 * NS_PER_S));

	int64_t before_ns = monotonic_ns();

	pool_schedule(pool, &counter.job);
	while (!counter.inside)
		usleep(1000);
	ck_assert(!pool_is_stuck(pool, before_ns + NS_PER_S));
	ck_assert(pool_is_stuck(pool, monotonic_ns() + 60 * NS_PER_S));

	counter.blocked = false;
	pool_withdraw(pool, &counter.job);
	ck_assert_int_eq(counter.inside, 0);
	ck_assert(!pool_is_stuck(pool, monotonic_ns() + 60 * NS_PER_S));
	pool_free(pool);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("pool");
	TCase *tests = tcase_create("pool");

	tcase_add_test(tests, all_work_gets_done_and_no_job_runs_twice_at_once);
	tcase_add_test(tests, a_job_that_does_not_return_is_a_hang_and_an_idle_pool_is_none);
	suite_add_tcase(suite, tests);
	return suite;
}
