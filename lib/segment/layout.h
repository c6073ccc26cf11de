/* The shared-memory segment, as docs/segment.md specifies it. Nothing here may move. */
#pragma once

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <vibmon.h>

#define SEGMENT_FOLDER "/dev/shm"
#define SEGMENT_PATH_SIZE (sizeof(SEGMENT_FOLDER "/") + VIBMON_NAME_SIZE)
#define SEGMENT_MAGIC "vibmonSM"
#define SEGMENT_VERSION 1
#define SEGMENT_MAX_POINTS 1024 /* in one group */
#define SEGMENT_MAX_DIRECTORY_SIZE (64 * 1024 * 1024)
#define SEGMENT_NO_GROUP UINT32_MAX
#define CACHE_LINE_SIZE 64

#define DEFAULT_INSTANCE "vibmon"
#define SERVICE_ACCOUNT "vibmon" /* the user and the group */

struct segment_table {
	uint32_t offset;
	uint32_t count;
	uint32_t entry_size;
};

/* Never changes. A string is the offset of its first byte in the segment. */
struct segment_header {
	char magic[8];
	uint32_t version;
	uint32_t directory_size; /* this header, the signals, the tables and the strings */
	uint64_t size;
	uint64_t run_id; /* differs with every start of the daemon */
	struct segment_table groups;
	struct segment_table points;
	struct segment_table blocks;
	uint32_t socket_path;
	uint32_t capture_folder;
	uint32_t reserved;
};

/* Offsets of the two words that do change. */
#define SEGMENT_RETIRED_OFFSET 128 /* not 0: the daemon has left this segment */
#define SEGMENT_WAKE_OFFSET 192    /* a futex that counts all frames and changes of alarms */
#define SEGMENT_TABLES_OFFSET 256

struct segment_group {
	uint32_t name;
	uint32_t label;
	uint32_t kind;
	uint32_t source;
	uint32_t first_point;
	uint32_t point_count;
};

struct segment_point {
	uint32_t name;
	uint32_t label;
	uint32_t unit;
	struct vibmon_band band; /* zeros for any other point */
};

enum block_kind {
	BLOCK_FRAMES = 1,
	BLOCK_STATISTICS,
	BLOCK_BUFFERS,
	BLOCK_DAEMON,
	BLOCK_SOURCES,
	BLOCK_SPEEDS,
	BLOCK_WARNINGS,
	BLOCK_ALARMS,
	BLOCK_ALARM_EVENTS,
	BLOCK_DIAGNOSIS,
	BLOCK_KIND_END,
};

/* A ring of records, each of which holds an array of items. */
struct segment_block {
	uint32_t kind;
	uint32_t group;
	uint64_t offset;
	uint32_t slot_count;
	uint32_t slot_size;
	uint32_t item_offset;
	uint32_t item_size;
	uint32_t item_count;
	uint32_t reserved;
};

/* Begins a record of BLOCK_FRAMES, whose items are readings. */
struct frame_head {
	uint64_t sequence;
	int64_t timestamp_ns;
	double time_s;
	double rpm;
};

struct frame_item {
	float value;
	uint32_t flags;
};

/* A record of BLOCK_BUFFERS begins with its frame. Item i is enum vibmon_buffer_kind i. */
struct buffer_item {
	uint32_t offset; /* of the floats, in the record */
	uint32_t count;
	uint32_t flags;
	uint32_t reserved;
	double step;
	double min_hz;
	double max_hz;
};

#define PINNED(type, member, offset)                                                               \
	static_assert(offsetof(struct type, member) == (offset), #member)
#define SIZED(type, size) static_assert(sizeof(struct type) == (size), #type)

PINNED(segment_header, version, 8);
PINNED(segment_header, directory_size, 12);
PINNED(segment_header, size, 16);
PINNED(segment_header, run_id, 24);
PINNED(segment_header, groups, 32);
PINNED(segment_header, points, 44);
PINNED(segment_header, blocks, 56);
PINNED(segment_header, socket_path, 68);
PINNED(segment_header, capture_folder, 72);
SIZED(segment_header, 80);
PINNED(segment_group, first_point, 16);
SIZED(segment_group, 24);
PINNED(segment_point, band, 12);
SIZED(segment_point, 40);
PINNED(segment_block, offset, 8);
PINNED(segment_block, slot_count, 16);
PINNED(segment_block, item_offset, 24);
SIZED(segment_block, 40);
PINNED(frame_head, timestamp_ns, 8);
PINNED(frame_head, time_s, 16);
SIZED(frame_head, 32);
SIZED(frame_item, 8);
PINNED(buffer_item, step, 16);
SIZED(buffer_item, 40);

/* The items of the other blocks are the public structures. */
PINNED(vibmon_statistics, since_ns, 8);
PINNED(vibmon_statistics, min, 32);
PINNED(vibmon_statistics, interval_start_ns, 40);
PINNED(vibmon_statistics, interval_min, 72);
PINNED(vibmon_statistics, edges, 84);
PINNED(vibmon_statistics, seconds, 208);
PINNED(vibmon_statistics, entries, 464);
SIZED(vibmon_statistics, 720);
PINNED(vibmon_daemon_status, uptime_s, 8);
PINNED(vibmon_daemon_status, version, 48);
SIZED(vibmon_daemon_status, 80);
PINNED(vibmon_source_status, rate_hz, 8);
PINNED(vibmon_source_status, name, 40);
PINNED(vibmon_source_status, message, 360);
SIZED(vibmon_source_status, 616);
PINNED(vibmon_speed_status, flags, 8);
PINNED(vibmon_speed_status, name, 16);
SIZED(vibmon_speed_status, 336);
SIZED(vibmon_warning, 512);
PINNED(vibmon_alarm, since_ns, 8);
PINNED(vibmon_alarm, learning_left_s, 32);
PINNED(vibmon_alarm, name, 48);
SIZED(vibmon_alarm, 432);
PINNED(vibmon_alarm_event, state, 24);
PINNED(vibmon_alarm_event, name, 40);
SIZED(vibmon_alarm_event, 168);
PINNED(vibmon_diagnosis, timestamp_ns, 16);
PINNED(vibmon_diagnosis, rpm, 32);
PINNED(vibmon_diagnosis, expected_hz, 48);
PINNED(vibmon_diagnosis, score_db, 80);
PINNED(vibmon_diagnosis, line_count, 112);
PINNED(vibmon_diagnosis, lines, 120);
SIZED(vibmon_fault_line, 20);
SIZED(vibmon_diagnosis, 360);
