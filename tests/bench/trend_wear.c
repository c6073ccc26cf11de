/* What trends write in a day, once the file is full. Usage: trend_wear FILE POINTS SAVE_INTERVAL */
#include <stdio.h>
#include <string.h>

#include "base/macros.h"
#include "trends/tiers.h"

#define START_S INT64_C(1800000000)
#define HOUR_S INT64_C(3600)

/* Small, so that the first hour fills the file. The bound does not change what a commit writes. */
#define BYTES_PER_POINT 8192
#define LEAST_BYTES 32768

/* All that this process has handed to the kernel. */
static double bytes_written(void)
{
	FILE *file = fopen("/proc/self/io", "re");
	char line[64];
	double bytes = 0;

	while (file && fgets(line, sizeof(line), file)) {
		if (strncmp(line, "wchar:", 6) == 0)
			bytes = strtod(line + 6, NULL);
	}
	if (file)
		fclose(file);
	return bytes;
}

static void run_an_hour(struct database *database, int64_t from_s, long points, long interval_s)
{
	for (int64_t time_s = from_s; time_s < from_s + HOUR_S; time_s += FINEST_STEP_S) {
		for (long i = 0; i < points; i++) {
			char name[32];

			snprintf(name, sizeof(name), "channel%ld.point%ld", i / 25, i % 25);
			tiers_add(database, &(struct series){ name, "g" },
				  &(struct trend_row){ time_s, 0.9F, 2.1F, 49.7, 33 });
		}
		if (time_s % interval_s < FINEST_STEP_S)
			tiers_commit(database, LEAST_BYTES + points * BYTES_PER_POINT, time_s);
	}
}

int main(int argc, char **argv)
{
	CLEANUP(database_close) struct database database = {};
	long points = argc == 4 ? strtol(argv[2], NULL, 10) : 0;
	long interval_s = argc == 4 ? strtol(argv[3], NULL, 10) : 0;

	if (points < 1 || interval_s < 1 || access(argv[1], F_OK) == 0 ||
	    database_open(&database, argv[1]) < 0) {
		fputs("Usage: trend_wear NEW_FILE POINTS SAVE_INTERVAL\n", stderr);
		return 2;
	}
	run_an_hour(&database, START_S, points, interval_s);

	double before = bytes_written();

	run_an_hour(&database, START_S + HOUR_S, points, interval_s);
	printf("%.0f MB a day\n", (bytes_written() - before) * 24 / 1e6);
	return database_result(&database) < 0;
}
