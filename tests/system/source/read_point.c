/* A user's program: prints a point's value and flags whenever it is sent a line. */
#include <stdio.h>

#include "vibmon/vibmon.h"

static void print_point(const struct vibmon_point *point)
{
	uint32_t flags;

	printf("%.9g", vibmon_point_read(point, &flags));
	for (uint32_t flag = 1; flag != 0; flag <<= 1) {
		if (flags & flag)
			printf(" %s", vibmon_flag_name(flag));
	}
	putchar('\n');
	fflush(stdout);
}

int main(int argc, char **argv)
{
	struct vibmon *client = NULL;
	struct vibmon_point *point;
	char line[16];
	int error;

	if (argc != 3) {
		fputs("usage: read_point INSTANCE POINT\n", stderr);
		return 2;
	}
	error = vibmon_open(argv[1], &client);
	if (error >= 0)
		error = vibmon_point_find(client, argv[2], &point);
	if (error < 0)
		fprintf(stderr, "%s\n", vibmon_strerror(error));
	while (error >= 0 && fgets(line, sizeof(line), stdin))
		print_point(point);
	vibmon_close(client);
	return error < 0;
}
