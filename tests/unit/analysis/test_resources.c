/* A channel's memory, and what it does to the CPU's floating-point mode. */
#include <float.h>
#include <stdio.h>

#include "probe.h"

static size_t allocated_bytes;

/* Counts every allocation of the process, those inside FFTW too. The names are not ours. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-declaration-*) */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
void __sanitizer_malloc_hook(const volatile void *memory, size_t size);

void __sanitizer_malloc_hook(const volatile void *memory, size_t size)
{
	allocated_bytes += memory ? size : 0;
}
#else
#include <malloc.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

void *malloc(size_t size)
{
	allocated_bytes += size;
	return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	allocated_bytes += count * size;
	return __libc_calloc(count, size);
}

void *memalign(size_t alignment, size_t size)
{
	allocated_bytes += size;
	return __libc_memalign(alignment, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	return memalign(alignment, size);
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-declaration-*) */

START_TEST(running_allocates_nothing)
{
	PROBE(probe, _i ? 51234.567 : 50000);

	probe->settings.max_frequency_hz = _i ? 5000 : 2000;
	probe->settings.machine.bearing = bearing_from_geometry(9, 7.94, 39.04, 0);
	probe_add_band(probe, (struct band){ .noise_quadrant = 2 });
	probe_add_band(probe, (struct band){ .order = 2, .tolerance_hz = 1, .harmonics = true });
	probe_channel(probe);
	allocated_bytes = 0;
	channel_set_speed(probe->channel, 25);
	probe_feed_until(probe, check_signal, 1);
	channel_finish(probe->channel);
	probe_skip(probe, 100);
	probe_feed_until(probe, check_signal, 4);

	size_t allocated = allocated_bytes;

	ck_assert_uint_eq(allocated, 0);
	assert_flags(probe_last(probe)->readings[RMS_RAW], 0);
}

/* The first channel pays for the tables that all share. */
START_TEST(further_channel_takes_under_1_mb)
{
	PROBE(first, _i ? 1e6 : 50000);
	PROBE(second, first->input.rate_hz);

	first->settings.max_frequency_hz = second->settings.max_frequency_hz = _i ? 200 : 2000;
	probe_channel(first);
	allocated_bytes = 0;
	probe_channel(second);

	size_t allocated = allocated_bytes;

	printf("%zu bytes at %g Hz\n", allocated, first->input.rate_hz);
	fflush(stdout);
	ck_assert_uint_gt(allocated, WINDOW_LENGTH * sizeof(float));
	ck_assert_uint_lt(allocated, 1000000);
}

static double denormal_signal(double time_s)
{
	return 1e-39 * sine(100, time_s);
}

START_TEST(denormals_are_flushed_inside_and_kept_outside)
{
	PROBE(probe, 12000);
	volatile float smallest = FLT_MIN;

	probe_feed_until(probe, denormal_signal, 2);
	assert_flags(probe_last(probe)->readings[PEAK_RAW], 0);
	ck_assert(probe_last(probe)->readings[PEAK_RAW].value == 0);
	ck_assert(smallest / 2 > 0);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("resources");
	TCase *tests = tcase_create("resources");

	tcase_add_loop_test(tests, running_allocates_nothing, 0, 2);
	tcase_add_loop_test(tests, further_channel_takes_under_1_mb, 0, 2);
	tcase_add_test(tests, denormals_are_flushed_inside_and_kept_outside);
	suite_add_tcase(suite, tests);
	return suite;
}
