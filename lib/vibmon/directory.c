/* Trusts nothing in a segment's directory until it is known to stay within the mapping. */
#include <errno.h>

#include "base/name.h"
#include "view.h"

static bool table_fits(const struct view *view, const struct segment_table *table,
		       size_t entry_size)
{
	uint64_t end = table->offset + (uint64_t)table->count * table->entry_size;

	return table->entry_size >= entry_size && end <= view->header.directory_size;
}

static void copy_entry(const struct view *view, const struct segment_table *table, size_t index,
		       void *entry, size_t size)
{
	memcpy(entry, view->directory + table->offset + index * table->entry_size, size);
}

struct segment_point view_point(const struct view *view, const struct view_group *group,
				size_t index)
{
	struct segment_point point;

	copy_entry(view, &view->header.points, group->entry.first_point + index, &point,
		   sizeof(point));
	return point;
}

static bool is_text_at(const struct view *view, uint32_t offset)
{
	return offset < view->header.directory_size &&
	       strnlen(view_string(view, offset), VIBMON_TEXT_SIZE) < VIBMON_TEXT_SIZE;
}

static bool is_name_at(const struct view *view, uint32_t offset)
{
	return is_text_at(view, offset) && is_name(view_string(view, offset));
}

static bool group_is_sound(const struct view *view, const struct view_group *group)
{
	const struct segment_group *entry = &group->entry;

	if (!is_name_at(view, entry->name) || !is_text_at(view, entry->label) ||
	    !is_text_at(view, entry->kind) || !is_text_at(view, entry->source))
		return false;
	if (entry->point_count > SEGMENT_MAX_POINTS ||
	    (uint64_t)entry->first_point + entry->point_count > view->header.points.count)
		return false;

	for (size_t i = 0; i < entry->point_count; i++) {
		struct segment_point point = view_point(view, group, i);

		if (!is_name_at(view, point.name) || !is_text_at(view, point.label) ||
		    !is_text_at(view, point.unit))
			return false;
	}
	return true;
}

static bool block_is_sound(const struct view *view, const struct segment_block *block)
{
	uint64_t items_end = block->item_offset + (uint64_t)block->item_count * block->item_size;
	bool is_power_of_two = (block->slot_count & (block->slot_count - 1)) == 0;

	if (block->slot_count < 2 || !is_power_of_two)
		return false;
	if (block->offset % CACHE_LINE_SIZE || block->slot_size % CACHE_LINE_SIZE)
		return false;
	if (block->item_offset % sizeof(uint32_t) || block->item_size % sizeof(uint32_t))
		return false;
	if (block->item_size == 0 || items_end + sizeof(struct slot) > block->slot_size)
		return false;
	return block->offset >= view->header.directory_size &&
	       block->offset <= view->mapping_size &&
	       block_size(block) <= view->mapping_size - block->offset;
}

/* NULL for a block that a later release added. */
static struct ring *place_of(struct view *view, const struct segment_block *block)
{
	if (block->group == SEGMENT_NO_GROUP)
		return block->kind < BLOCK_KIND_END ? &view->status[block->kind] : NULL;

	switch (block->kind) {
	case BLOCK_FRAMES:
		return &view->groups[block->group].frames;
	case BLOCK_STATISTICS:
		return &view->groups[block->group].statistics;
	case BLOCK_BUFFERS:
		return &view->groups[block->group].buffers;
	case BLOCK_DIAGNOSIS:
		return &view->groups[block->group].diagnosis;
	default:
		return NULL;
	}
}

static int parse_block(struct view *view, size_t index)
{
	struct segment_block block;

	copy_entry(view, &view->header.blocks, index, &block, sizeof(block));
	if (block.group != SEGMENT_NO_GROUP && block.group >= view->header.groups.count)
		return -EBADMSG;

	struct ring *ring = place_of(view, &block);

	if (!ring)
		return 0;
	if (ring->head || !block_is_sound(view, &block))
		return -EBADMSG;
	*ring = ring_at(view->mapping, &block);
	return 0;
}

static bool rings_suit_group(const struct view_group *group)
{
	const struct segment_block *frames = &group->frames.block;
	const struct segment_block *buffers = &group->buffers.block;
	size_t count = group->entry.point_count;

	if (!group->frames.head || frames->item_count != count ||
	    frames->item_offset < sizeof(struct frame_head) ||
	    frames->item_size < sizeof(struct frame_item))
		return false;
	if (group->statistics.head && group->statistics.block.item_count != count)
		return false;
	if (!group->buffers.head)
		return true;
	return buffers->item_offset >= ring_item_offset(&group->frames, count) &&
	       buffers->item_size >= sizeof(struct buffer_item);
}

static int parse_groups(struct view *view)
{
	uint64_t point_count = 0;

	for (size_t i = 0; i < view->header.groups.count; i++) {
		struct view_group *group = &view->groups[i];

		copy_entry(view, &view->header.groups, i, &group->entry, sizeof(group->entry));
		group->view = view;
		group->run_id = view->header.run_id;
		if (group->entry.first_point != point_count || !group_is_sound(view, group))
			return -EBADMSG;
		point_count += group->entry.point_count;
	}
	return 0;
}

int view_parse_directory(struct view *view)
{
	const struct segment_header *header = &view->header;

	if (!table_fits(view, &header->groups, sizeof(struct segment_group)) ||
	    !table_fits(view, &header->points, sizeof(struct segment_point)) ||
	    !table_fits(view, &header->blocks, sizeof(struct segment_block)) ||
	    header->socket_path >= header->directory_size ||
	    header->capture_folder >= header->directory_size)
		return -EBADMSG;

	view->groups = calloc((size_t)header->groups.count + 1, sizeof(*view->groups));
	if (!view->groups)
		return -ENOMEM;

	int result = parse_groups(view);

	for (size_t i = 0; result == 0 && i < header->blocks.count; i++)
		result = parse_block(view, i);
	for (size_t i = 0; result == 0 && i < header->groups.count; i++)
		result = rings_suit_group(&view->groups[i]) ? 0 : -EBADMSG;
	return result;
}
