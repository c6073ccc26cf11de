/*
 * A writer at full speed against reader processes. Usage: stress FRAME_READS
 * Prints how many copies were whole and how many were torn, and fails on the first torn frame.
 */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "writer.h"

#define READERS 3
#define READS_A_ROUND 1000

struct counts {
	_Atomic uint64_t frames;
	_Atomic uint64_t torn_frames;
	_Atomic uint64_t others; /* statistics and buffers */
	_Atomic uint64_t torn_others;
};

struct reader {
	struct vibmon_point *points[WRITER_POINTS];
	struct vibmon_frame *newest;
	struct vibmon_frame *lagging;
	struct counts *counts;
};

static bool is_whole(const struct reader *reader, const struct vibmon_frame *frame)
{
	uint64_t sequence = vibmon_frame_sequence(frame);
	uint32_t flags;

	for (size_t i = 0; i < WRITER_POINTS; i++) {
		if (vibmon_frame_value(frame, reader->points[i], &flags) !=
		    value_in_frame(sequence, i))
			return false;
	}
	return vibmon_frame_timestamp_ns(frame) == (int64_t)sequence &&
	       vibmon_frame_time_s(frame) == (double)sequence;
}

static bool has_whole_buffers(const struct vibmon_frame *frame)
{
	struct vibmon_buffer last;

	if (vibmon_frame_buffer(frame, VIBMON_SPECTRUM_VEL_ENVELOPE, &last, sizeof(last)) < 0)
		return false;
	for (size_t i = 0; i < last.count; i++) {
		if (last.values[i] != value_in_frame(vibmon_frame_sequence(frame), i))
			return false;
	}
	return last.count == WRITER_WAVEFORM_LENGTH;
}

static void read_others(const struct reader *reader)
{
	struct counts *counts = reader->counts;
	struct vibmon_statistics statistics;

	if (vibmon_statistics_read(reader->points[1], &statistics, sizeof(statistics)) == 0) {
		counts->others++;
		counts->torn_others +=
			statistics.interval_cycles != statistics.entries[VIBMON_MAX_BINS - 1];
	}
	if (vibmon_frame_read_buffers(reader->newest) == 0) {
		counts->others++;
		counts->torn_others +=
			!is_whole(reader, reader->newest) || !has_whole_buffers(reader->newest);
	}
}

/* The lagging reader copies the oldest slot, which is the one that the writer takes next. */
static void read_round(const struct reader *reader)
{
	uint64_t frames = 0;
	uint64_t torn = 0;

	for (int i = 0; i < READS_A_ROUND; i++) {
		if (vibmon_frame_read(reader->newest) == 0) {
			frames++;
			torn += !is_whole(reader, reader->newest);
		}
		if (i % 8 == 0 && vibmon_frame_next(reader->lagging, 0) == 0) {
			frames++;
			torn += !is_whole(reader, reader->lagging);
		}
		if (i % 32 == 0)
			read_others(reader);
	}
	reader->counts->frames += frames;
	reader->counts->torn_frames += torn;
}

static int run_reader(const char *instance, struct counts *counts, uint64_t wanted)
{
	struct reader reader = { .counts = counts };
	struct vibmon *client;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (vibmon_open(instance, &client) < 0)
		return EXIT_FAILURE;

	struct vibmon_group *group = vibmon_group_at(client, 0);

	if (vibmon_frame_new(group, &reader.newest) < 0 ||
	    vibmon_frame_new(group, &reader.lagging) < 0)
		return EXIT_FAILURE;
	for (size_t i = 0; i < WRITER_POINTS; i++)
		reader.points[i] = vibmon_point_at(group, i);
	while (counts->frames < wanted && counts->torn_frames == 0)
		read_round(&reader);
	return EXIT_SUCCESS;
}

/* False if one has failed. */
static bool reap(int *running)
{
	int status = 0;

	if (waitpid(-1, &status, WNOHANG) > 0)
		(*running)--;
	return status == 0;
}

int main(int argc, char **argv)
{
	uint64_t wanted = argc > 1 ? strtoull(argv[1], NULL, 10) : 0;
	struct counts *counts = mmap(NULL, sizeof(*counts), PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct writer writer = {};
	uint64_t sequence = 0;
	bool all_ran = true;

	writer_start(&writer, 0, WRITER_POINTS);
	for (int i = 0; i < READERS; i++) {
		if (fork() == 0)
			_exit(run_reader(writer.instance, counts, wanted));
	}
	for (int running = READERS; running > 0; all_ran &= reap(&running)) {
		for (int i = 0; i < READS_A_ROUND; i++)
			writer_write(&writer, ++sequence);
	}
	writer_stop(&writer);

	printf("written=%" PRIu64 " frames=%" PRIu64 " torn_frames=%" PRIu64 " others=%" PRIu64
	       " torn_others=%" PRIu64 "\n",
	       sequence, counts->frames, counts->torn_frames, counts->others, counts->torn_others);
	return all_ran && counts->torn_frames + counts->torn_others == 0 ? 0 : 1;
}
