#include "writer.h"

#include <stdio.h>

#include "analysis/channel.h"
#include "segment/freshness.h"

static void require(int result, const char *error)
{
	if (result >= 0)
		return;
	fprintf(stderr, "cannot publish: %s\n", error);
	abort();
}

static void lay_out(struct directory *directory, size_t first_point, size_t point_count)
{
	static uint64_t run_id;
	struct config config = { .channel_count = 1 };
	struct point_description points[WRITER_POINTS];
	char names[WRITER_POINTS][VIBMON_NAME_SIZE];
	struct group_plan group = {
		"g", "", "channel", "s", points, point_count, 0.3, WRITER_WAVEFORM_LENGTH,
	};
	struct plan plan = { &config, &group, 1 };

	for (size_t i = 0; i < point_count; i++) {
		snprintf(names[i], sizeof(names[i]), "p%zu", first_point + i);
		points[i] = (struct point_description){ names[i], "g", "" };
	}
	require(directory_init(directory, &plan, &(struct places){ "", "/none", "", "" }, ++run_id),
		"no directory");
}

void writer_start(struct writer *writer, size_t first_point, size_t point_count)
{
	CLEANUP(directory_release) struct directory directory = {};
	char error[SEGMENT_ERROR_SIZE];
	struct segment *old = writer->segment;

	snprintf(writer->instance, sizeof(writer->instance), "test-segment-%d", getpid());
	lay_out(&directory, first_point, point_count);
	require(segment_new(writer->instance, &directory, &writer->segment, error), error);
	writer->rings = rings_of_group(writer->segment, 0);
	writer_write(writer, 0);
	require(segment_publish(writer->segment, old, error), error);
	segment_free(old);
}

void writer_stop(struct writer *writer)
{
	segment_free(writer->segment);
	writer->segment = NULL;
}

static void write_statistics(const struct writer *writer, uint64_t sequence)
{
	static struct statistics statistics[WRITER_POINTS];

	for (size_t i = 0; i < WRITER_POINTS; i++) {
		statistics[i].shown.bin_count = 2;
		statistics[i].shown.interval_cycles = sequence;
		statistics[i].shown.entries[VIBMON_MAX_BINS - 1] = sequence;
	}
	rings_write_statistics(&writer->rings, statistics);
}

void writer_write(const struct writer *writer, uint64_t sequence)
{
	struct frame_head head = { sequence, (int64_t)sequence, (double)sequence, 0 };
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];
	struct reading readings[WRITER_POINTS];
	float samples[WRITER_WAVEFORM_LENGTH];

	for (size_t i = 0; i < WRITER_POINTS; i++)
		readings[i] = (struct reading){ value_in_frame(sequence, i) };
	for (size_t i = 0; i < WRITER_WAVEFORM_LENGTH; i++)
		samples[i] = value_in_frame(sequence, i);
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		buffers[kind] = (struct vibmon_buffer){ samples, WRITER_WAVEFORM_LENGTH };

	rings_write_buffers(&writer->rings, &head, readings, buffers, WRITER_WAVEFORM_LENGTH, 0);
	write_statistics(writer, sequence);
	rings_write_frame(&writer->rings, &head, readings);
	ring_set_fresh_until(&writer->rings.frames, monotonic_ns() + FRESH_FOR_NS);
}
