#include "shm/directory.h"

#include <errno.h>
#include <stdio.h>

#include "analysis/channel.h"
#include "segment/ring.h"

#define STATUS_BLOCKS (BLOCK_ALARM_EVENTS + 1 - BLOCK_DAEMON)
#define MIN_FRAME_SLOTS 64
#define FRAME_HISTORY_S 10.0

struct builder {
	struct directory *directory;
	FILE *strings;
	uint32_t strings_offset;
};

static uint64_t whole_lines(uint64_t size)
{
	return (size + CACHE_LINE_SIZE - 1) / CACHE_LINE_SIZE * CACHE_LINE_SIZE;
}

static void *entry_at(const struct directory *directory, const struct segment_table *table,
		      size_t index)
{
	return directory->bytes + table->offset + index * table->entry_size;
}

/* Blocks are added in this order: those of no group, and then group by group, each by its kind. */
static uint64_t block_rank(const struct segment_block *block)
{
	return (uint64_t)(uint32_t)(block->group + 1) << 32 | block->kind;
}

static int compare_blocks(const void *a, const void *b)
{
	return (block_rank(a) > block_rank(b)) - (block_rank(a) < block_rank(b));
}

const struct segment_block *directory_block(const struct directory *directory, enum block_kind kind,
					    uint32_t group)
{
	const struct segment_table *blocks = &directory->header.blocks;

	return bsearch(&(struct segment_block){ kind, group }, entry_at(directory, blocks, 0),
		       blocks->count, blocks->entry_size, compare_blocks);
}

size_t buffer_capacity(enum vibmon_buffer_kind kind, size_t waveform_length)
{
	return kind < VIBMON_SPECTRUM_ACC_RAW ? waveform_length : SPECTRUM_LINES;
}

static uint32_t add_string(struct builder *builder, const char *text)
{
	uint32_t offset = builder->strings_offset + (uint32_t)ftell(builder->strings);

	fwrite(text, 1, strlen(text) + 1, builder->strings);
	return offset;
}

/* `extra` is the bytes that follow the items. */
static struct segment_block *add_block(struct directory *directory, enum block_kind kind,
				       uint32_t group, size_t item_offset, size_t item_size,
				       size_t item_count, size_t extra)
{
	size_t record_size = item_offset + item_size * item_count + extra;
	struct segment_table *blocks = &directory->header.blocks;
	struct segment_block *block = entry_at(directory, blocks, blocks->count++);

	*block = (struct segment_block){
		.kind = kind,
		.group = group,
		.slot_count = 2,
		.slot_size = (uint32_t)whole_lines(sizeof(struct slot) + record_size),
		.item_offset = (uint32_t)item_offset,
		.item_size = (uint32_t)item_size,
		.item_count = (uint32_t)item_count,
	};
	return block;
}

static void add_status_blocks(struct directory *directory, const struct config *config)
{
	const uint32_t none = SEGMENT_NO_GROUP;

	add_block(directory, BLOCK_DAEMON, none, 0, sizeof(struct vibmon_daemon_status), 1, 0);
	add_block(directory, BLOCK_SOURCES, none, 0, sizeof(struct vibmon_source_status),
		  config->source_count, 0);
	add_block(directory, BLOCK_SPEEDS, none, 0, sizeof(struct vibmon_speed_status),
		  config->speed_count, 0);
	add_block(directory, BLOCK_WARNINGS, none, 0, sizeof(struct vibmon_warning), MAX_WARNINGS,
		  0);
	add_block(directory, BLOCK_ALARMS, none, 0, sizeof(struct vibmon_alarm),
		  config->alarm_count, 0);
	add_block(directory, BLOCK_ALARM_EVENTS, none, 0, sizeof(struct vibmon_alarm_event),
		  MAX_ALARM_EVENTS, 0);
}

static uint32_t frame_slot_count(double cycle_s)
{
	uint32_t count = MIN_FRAME_SLOTS;

	while (count < FRAME_HISTORY_S / cycle_s + 2)
		count *= 2;
	return count;
}

static void add_group_blocks(struct directory *directory, const struct group_plan *group,
			     uint32_t index)
{
	size_t count = group->point_count;
	size_t frame_size = sizeof(struct frame_head) + count * sizeof(struct frame_item);
	size_t floats = 0;
	struct segment_block *frames =
		add_block(directory, BLOCK_FRAMES, index, sizeof(struct frame_head),
			  sizeof(struct frame_item), count, 0);

	frames->slot_count = frame_slot_count(group->cycle_s);
	add_block(directory, BLOCK_STATISTICS, index, 0, sizeof(struct vibmon_statistics), count,
		  0);
	if (group->waveform_length == 0)
		return;
	for (int kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		floats += buffer_capacity(kind, group->waveform_length);
	add_block(directory, BLOCK_BUFFERS, index, frame_size, sizeof(struct buffer_item),
		  BUFFER_KIND_COUNT, floats * sizeof(float));
	if (group->has_bearing)
		add_block(directory, BLOCK_DIAGNOSIS, index, 0, sizeof(struct vibmon_diagnosis), 1,
			  0);
}

static struct vibmon_band describe_band(const struct channel_settings *settings,
					const struct band *band)
{
	bool is_envelope = band->signal == BAND_ACC_ENVELOPE || band->signal == BAND_VEL_ENVELOPE;
	double max_hz =
		is_envelope ? settings->envelope_max_frequency_hz : settings->max_frequency_hz;
	struct vibmon_band described = {
		VIBMON_SPECTRUM_ACC_RAW + (uint32_t)band->signal,
		band->noise_quadrant != 0,
		band->harmonics,
		NAN,
		NAN,
		NAN,
		NAN,
	};

	if (described.is_noise) {
		described.from_hz = (float)(max_hz * (band->noise_quadrant - 1) / 4);
		described.to_hz = (float)(max_hz * band->noise_quadrant / 4);
	} else if (isnan(band->order)) {
		described.from_hz = (float)band->from_hz;
		described.to_hz = (float)band->to_hz;
	} else {
		described.order = (float)band->order;
		described.tolerance_hz = (float)band->tolerance_hz;
	}
	return described;
}

static void add_group(struct builder *builder, const struct group_plan *plan, uint32_t index,
		      uint32_t first_point)
{
	struct directory *directory = builder->directory;
	struct segment_group *group = entry_at(directory, &directory->header.groups, index);
	struct segment_point *points = entry_at(directory, &directory->header.points, first_point);

	group->name = add_string(builder, plan->name);
	group->label = add_string(builder, plan->label);
	group->kind = add_string(builder, plan->kind);
	group->source = add_string(builder, plan->source_name);
	group->first_point = first_point;
	group->point_count = (uint32_t)plan->point_count;

	for (size_t i = 0; i < plan->point_count; i++) {
		points[i].name = add_string(builder, plan->points[i].name);
		points[i].label = add_string(builder, plan->points[i].label);
		points[i].unit = add_string(builder, plan->points[i].unit);
	}
	for (size_t i = 0; plan->analysis && i < plan->analysis->band_count; i++)
		points[CHARACTERISTIC_COUNT + i].band =
			describe_band(plan->analysis, &plan->analysis->bands[i]);
	add_group_blocks(directory, plan, index);
}

static struct segment_table next_table(uint32_t *offset, size_t count, size_t entry_size)
{
	struct segment_table table = { *offset, (uint32_t)count, (uint32_t)entry_size };

	*offset = (uint32_t)whole_lines(*offset + count * entry_size);
	return table;
}

/* Returns where they end. */
static uint32_t place_tables(struct segment_header *header, const struct plan *plan)
{
	size_t block_count = STATUS_BLOCKS + 2 * plan->group_count + plan->config->channel_count;
	uint32_t offset = SEGMENT_TABLES_OFFSET;
	size_t point_count = 0;

	for (size_t i = 0; i < plan->group_count; i++) {
		point_count += plan->groups[i].point_count;
		block_count += plan->groups[i].has_bearing;
	}
	header->groups = next_table(&offset, plan->group_count, sizeof(struct segment_group));
	header->points = next_table(&offset, point_count, sizeof(struct segment_point));
	header->blocks = next_table(&offset, block_count, sizeof(struct segment_block));
	header->blocks.count = 0; /* until they are added */
	return offset;
}

static void place_blocks(struct directory *directory)
{
	struct segment_header *header = &directory->header;

	header->size = whole_lines(header->directory_size);
	for (size_t i = 0; i < header->blocks.count; i++) {
		struct segment_block *block = entry_at(directory, &header->blocks, i);

		block->offset = header->size;
		header->size += block_size(block);
	}
}

static int append_strings(struct directory *directory, uint32_t offset, const char *strings,
			  size_t size)
{
	char *bytes = realloc(directory->bytes, offset + size);

	if (!bytes)
		return -ENOMEM;
	memcpy(bytes + offset, strings, size);
	directory->bytes = bytes;
	directory->header.directory_size = offset + (uint32_t)size;
	place_blocks(directory);
	memcpy(bytes, &directory->header, sizeof(directory->header));
	return 0;
}

int directory_init(struct directory *directory, const struct plan *plan,
		   const struct places *places, uint64_t run_id)
{
	struct segment_header *header = &directory->header;
	CLEANUP(free_pointer) char *strings = NULL;
	struct builder builder = { directory };
	size_t strings_size = 0;
	uint32_t first_point = 0;

	*header = (struct segment_header){ SEGMENT_MAGIC, SEGMENT_VERSION, .run_id = run_id };
	builder.strings_offset = place_tables(header, plan);
	directory->bytes = calloc(1, builder.strings_offset);
	if (directory->bytes)
		builder.strings = open_memstream(&strings, &strings_size);
	if (!builder.strings)
		return -ENOMEM;

	header->socket_path = add_string(&builder, places->socket_path);
	header->capture_folder = add_string(&builder, places->capture_folder);
	add_status_blocks(directory, plan->config);
	for (uint32_t i = 0; i < plan->group_count; i++) {
		add_group(&builder, &plan->groups[i], i, first_point);
		first_point += (uint32_t)plan->groups[i].point_count;
	}

	bool failed = ferror(builder.strings);

	if (fclose(builder.strings) != 0 || failed)
		return -ENOMEM;
	return append_strings(directory, builder.strings_offset, strings, strings_size);
}

void directory_release(struct directory *directory)
{
	free(directory->bytes);
	directory->bytes = NULL;
}

bool directory_equal(const struct directory *a, const struct directory *b)
{
	return a->header.directory_size == b->header.directory_size &&
	       memcmp(a->bytes, b->bytes, a->header.directory_size) == 0;
}
