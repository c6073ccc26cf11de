#include <pthread.h>

#include "probe.h"

#define THREADS 4
#define ROUNDS 4

/* Tables and FFTW's plans are made, shared and destroyed while other threads use theirs. */
static void *run_channels(void *result)
{
	uint64_t *digest = result;

	for (int round = 0; round < ROUNDS; round++) {
		PROBE(probe, round % 2 ? 12000 : 16000);

		probe->settings.highpass_hz = round < 2 ? 500 : 2000;
		probe_feed_until(probe, check_signal, round + 0.5);
		channel_finish(probe->channel);
		*digest += probe->digest;
	}
	return NULL;
}

START_TEST(channels_in_several_threads_give_the_frames_of_one)
{
	pthread_t threads[THREADS];
	uint64_t digests[THREADS] = { 0 };
	uint64_t alone = 0;

	for (int i = 0; i < THREADS; i++)
		ck_assert_int_eq(pthread_create(&threads[i], NULL, run_channels, &digests[i]), 0);
	for (int i = 0; i < THREADS; i++)
		ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
	run_channels(&alone);
	for (int i = 0; i < THREADS; i++)
		ck_assert_uint_eq(digests[i], alone);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("threads");
	TCase *tests = tcase_create("threads");

	tcase_add_test(tests, channels_in_several_threads_give_the_frames_of_one);
	suite_add_tcase(suite, tests);
	return suite;
}
