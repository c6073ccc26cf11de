/* Preloaded, it makes each step of a save as slow as on an SD card, so that kills can hit them. */
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STEP_US 10000

int fsync(int fd)
{
	usleep(STEP_US);
	return (int)syscall(SYS_fsync, fd);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int renameat(int old_fd, const char *old_name, int new_fd, const char *new_name)
{
	usleep(STEP_US);
	return renameat2(old_fd, old_name, new_fd, new_name, 0);
}
