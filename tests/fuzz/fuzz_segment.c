/*
 * A damaged segment, read by each of libvibmon's readers. The input is a list of changes to the
 * fixture, since a whole segment is mostly numbers that steer nothing.
 */
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "abi/segment_file.h"
#include "fuzz.h"
#include "segment/freshness.h"

/* A change is a place, an index of a word, and its value. Places from BLOCKS on are blocks. */
enum place {
	DIRECTORY,
	FILE_SIZE,
	RESTART, /* the client reads what there is so far, and later follows to a new file */
	BLOCKS,
};

#define MAX_RESTARTS 3
#define MAX_ITEMS 4

#define REQUIRE_ENDED(text) REQUIRE(strnlen(text, sizeof(text)) < sizeof(text))
/* A string of the directory lies within the file, and ASan watches it being read. */
#define REQUIRE_IN_FILE(text) REQUIRE(strlen(text) < SEGMENT_FILE_ROOM)

struct reader {
	struct vibmon *client;
	struct vibmon_point *first_point; /* these two outlive restarts */
	struct vibmon_frame *first_frame;
};

/* The linker's --wrap sends the library's calls here. */
void *map_on_heap(void *address, size_t size, int protection, int flags, int fd,
		  off_t offset) __asm__("__wrap_mmap64");
int unmap_from_heap(void *address, size_t size) __asm__("__wrap_munmap");

void *map_on_heap(void *address, size_t size, int protection, int flags, int fd, off_t offset)
{
	void *copy = malloc(size);

	REQUIRE(!address && protection == PROT_READ && flags == MAP_SHARED);
	REQUIRE(copy && pread(fd, copy, size, offset) == (ssize_t)size);
	return copy;
}

int unmap_from_heap(void *address, size_t size)
{
	(void)size;
	free(address);
	return 0;
}

static void check_value(float value, uint32_t flags)
{
	REQUIRE(!isnan(value) == !(flags & VIBMON_INVALID));
}

static void read_point(const struct vibmon_point *point, const struct vibmon_frame *frame)
{
	struct vibmon_statistics statistics;
	struct vibmon_band band;
	uint32_t flags;
	float value = vibmon_point_read(point, &flags);

	check_value(value, flags);
	value = vibmon_frame_value(frame, point, &flags);
	check_value(value, flags);
	REQUIRE(strlen(vibmon_point_name(point)) < VIBMON_POINT_NAME_SIZE);
	REQUIRE(strlen(vibmon_point_short_name(point)) < VIBMON_NAME_SIZE);
	REQUIRE_IN_FILE(vibmon_point_unit(point));
	REQUIRE_IN_FILE(vibmon_point_label(point));
	if (vibmon_statistics_read(point, &statistics, sizeof(statistics)) == 0)
		REQUIRE(statistics.bin_count <= VIBMON_MAX_BINS);
	vibmon_band_read(point, &band, sizeof(band));
}

static void read_frame(struct vibmon_frame *frame)
{
	struct vibmon_buffer buffer;

	vibmon_frame_next(frame, 0);
	vibmon_frame_read(frame);
	vibmon_frame_read_buffers(frame);
	for (int kind = 0; kind <= VIBMON_SPECTRUM_VEL_ENVELOPE; kind++) {
		if (vibmon_frame_buffer(frame, kind, &buffer, sizeof(buffer)) < 0)
			continue;
		for (size_t i = 0; i < buffer.count; i++)
			(void)((const volatile float *)buffer.values)[i];
	}
}

static void read_group(struct vibmon *client, struct vibmon_group *group)
{
	struct vibmon_diagnosis diagnosis;
	struct vibmon_group *found;
	struct vibmon_frame *frame;

	REQUIRE(vibmon_group_find(client, vibmon_group_name(group), &found) == 0);
	REQUIRE_IN_FILE(vibmon_group_label(group));
	REQUIRE_IN_FILE(vibmon_group_kind(group));
	REQUIRE_IN_FILE(vibmon_group_source(group));
	vibmon_diagnosis_read(group, &diagnosis, sizeof(diagnosis));
	REQUIRE(diagnosis.line_count <= VIBMON_MAX_FAULT_LINES);

	REQUIRE(vibmon_frame_new(group, &frame) == 0);
	read_frame(frame);
	for (size_t i = 0; i < vibmon_point_count(group); i++)
		read_point(vibmon_point_at(group, i), frame);
	vibmon_frame_free(frame);
}

static void read_status(struct vibmon *client, size_t index)
{
	struct vibmon_daemon_status daemon;
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;
	struct vibmon_alarm alarm;
	struct vibmon_alarm_event event;

	if (vibmon_daemon_read(client, &daemon, sizeof(daemon)) == 0)
		REQUIRE_ENDED(daemon.version);
	if (vibmon_source_read(client, index, &source, sizeof(source)) == 0)
		REQUIRE_ENDED(source.message);
	if (vibmon_speed_read(client, index, &speed, sizeof(speed)) == 0)
		REQUIRE_ENDED(speed.label);
	if (vibmon_warning_read(client, index, &warning, sizeof(warning)) == 0)
		REQUIRE_ENDED(warning.message);
	if (vibmon_alarm_read(client, index, &alarm, sizeof(alarm)) == 0)
		REQUIRE_ENDED(alarm.label);
	if (vibmon_alarm_event_read(client, index, &event, sizeof(event)) == 0)
		REQUIRE_ENDED(event.reason);
}

static void read_all(struct reader *reader, const char *bytes, size_t size)
{
	const char *instance = fuzz_setting("VIBMON_INSTANCE");
	char folder[VIBMON_NAME_SIZE];

	segment_file_publish(instance, bytes, size);
	if (reader->client)
		vibmon_refresh(reader->client);
	else if (vibmon_open(instance, &reader->client) < 0)
		return;

	struct vibmon *client = reader->client;

	if (!reader->first_frame &&
	    vibmon_point_find(client, "pump.twice", &reader->first_point) == 0)
		REQUIRE(vibmon_frame_new(vibmon_point_group(reader->first_point),
					 &reader->first_frame) == 0);
	if (reader->first_frame) {
		read_frame(reader->first_frame);
		read_point(reader->first_point, reader->first_frame);
	}
	for (size_t i = 0; i < vibmon_group_count(client); i++)
		read_group(client, vibmon_group_at(client, i));
	for (size_t i = 0; i < MAX_ITEMS; i++)
		read_status(client, i);
	if (vibmon_capture_folder(client, folder, sizeof(folder)) >= 0)
		REQUIRE_ENDED(folder);
	vibmon_wait(client, 0);
}

static const struct segment_block *block_at(const char *fixture, size_t index)
{
	const struct segment_table *blocks = &((const struct segment_header *)fixture)->blocks;

	return (const void *)(fixture + blocks->offset +
			      index % blocks->count * blocks->entry_size);
}

/* A block's words are the two of its head, and then those of its newest slot. */
static size_t offset_in_block(char *fixture, const struct segment_block *block, size_t word)
{
	struct ring ring = ring_at(fixture, block);
	size_t slot = (size_t)((char *)ring_slot(&ring, ring_newest(&ring)) - fixture);

	return word < 2 ? block->offset + 4 * word : slot + 4 * (word - 2) % block->slot_size;
}

static void make_fresh(char *bytes)
{
	for (size_t i = 0; i < ((const struct segment_header *)bytes)->blocks.count; i++) {
		struct ring ring = ring_at(bytes, block_at(bytes, i));

		ring_set_fresh_until(&ring, monotonic_ns() + FRESH_FOR_NS);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static char *fixture;
	static char *bytes;
	static size_t fixture_size;

	if (!fixture) {
		fixture = segment_file_load(&fixture_size);
		bytes = malloc(fixture_size);
	}

	size_t directory_size = ((const struct segment_header *)fixture)->directory_size;
	size_t file_size = fixture_size;
	struct fuzz_input input = { data, size };
	struct reader reader = {};

	REQUIRE(bytes);
	make_fresh(memcpy(bytes, fixture, fixture_size));
	for (int restarts = 0; input.left > 0 && restarts < MAX_RESTARTS;) {
		size_t place = fuzz_number(&input, 1);
		size_t word = fuzz_number(&input, 2);
		uint32_t value = fuzz_number(&input, 4);

		if (place == DIRECTORY) {
			memcpy(bytes + 4 * word % directory_size, &value, sizeof(value));
		} else if (place == FILE_SIZE) {
			file_size = value % (fixture_size + 1);
		} else if (place == RESTART) {
			read_all(&reader, bytes, file_size);
			restarts++;
		} else {
			const struct segment_block *block = block_at(fixture, place - BLOCKS);

			memcpy(bytes + offset_in_block(fixture, block, word), &value,
			       sizeof(value));
		}
	}
	read_all(&reader, bytes, file_size);
	vibmon_frame_free(reader.first_frame);
	vibmon_close(reader.client);
	return 0;
}
