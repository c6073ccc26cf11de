/* The kernel's strict seccomp mode kills a process at any system call but read, write and exit. */
#include <linux/seccomp.h>
#include <malloc.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "fixture.h"

static int run_confined(bool (*work)(void))
{
	int status;
	pid_t child = fork();

	if (child == 0)
		syscall(SYS_exit,
			prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) == 0 && work() ? 0 : 1);
	ck_assert_int_eq(waitpid(child, &status, 0), child);
	return status;
}

static bool read_in_real_time(void)
{
	struct vibmon_statistics statistics;
	size_t allocated = mallinfo2().uordblks;
	uint32_t flags;

	return vibmon_point_read(point, &flags) == 103 && vibmon_frame_next(frame, 0) == 0 &&
	       vibmon_frame_next(frame, 0) == -ETIMEDOUT && vibmon_frame_read(frame) == 0 &&
	       vibmon_frame_value(frame, point, &flags) == 103 &&
	       vibmon_statistics_read(point, &statistics, sizeof(statistics)) == 0 &&
	       mallinfo2().uordblks == allocated;
}

static bool refresh(void)
{
	return vibmon_refresh(client) == 0;
}

START_TEST(real_time_functions_make_no_system_call_and_allocate_nothing)
{
	writer_write(&writer, 1);
	ck_assert_int_eq(run_confined(read_in_real_time), 0);
}

START_TEST(a_system_call_is_caught)
{
	ck_assert_int_eq(WTERMSIG(run_confined(refresh)), SIGKILL);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("real time");
	TCase *tests = add_case(suite, "real time");

	tcase_add_test(tests, real_time_functions_make_no_system_call_and_allocate_nothing);
	tcase_add_test(tests, a_system_call_is_caught);
	return suite;
}
