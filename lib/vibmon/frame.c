/* The newest frame, and the next unseen one. */
#include "frame.h"

#include <errno.h>

#include "segment/freshness.h"
#include "value.h"

void frame_copy_from(struct vibmon_frame *frame, const struct view_group *group,
		     const struct slot *slot)
{
	struct frame_copy *copy = frame->spare;
	size_t offset = group->frames.block.item_offset;
	size_t step = group->frames.block.item_size;
	size_t count = group->entry.point_count;

	slot_read(slot, 0, &copy->head, sizeof(copy->head));
	for (size_t i = 0; i < count; i++)
		slot_read(slot, offset + i * step, &copy->items[i], sizeof(copy->items[i]));
}

static bool copy_number(struct vibmon_frame *frame, const struct view_group *group, uint32_t number)
{
	const struct slot *slot = ring_read_begin(&group->frames, number);

	if (!slot)
		return false;
	frame_copy_from(frame, group, slot);
	return ring_read_end(slot, number);
}

static void hold_spare(struct vibmon_frame *frame, const struct view_group *group, uint64_t missed)
{
	struct frame_copy *whole = frame->spare;

	frame->spare = frame->held;
	frame->held = whole;
	frame->points = group->points;
	frame->missed = missed;
	frame->run_id = group->run_id;
	frame->seen_sequence = whole->head.sequence;
	frame->has_buffers = false;
}

static void hold_nothing(struct vibmon_frame *frame)
{
	frame->held->head = (struct frame_head){ .time_s = NAN, .rpm = NAN };
	frame->points = NULL;
	frame->missed = 0;
	frame->has_buffers = false;
}

int frame_read_with(struct vibmon_frame *frame, frame_copier copy)
{
	struct vibmon *client = frame->group->client;
	int result = -ENXIO;

	client_enter(client);

	const struct view_group *group = frame->group->bound;

	if (group) {
		frame->stale = ring_is_fresh(&group->frames) ? 0 : VIBMON_STALE;
		result = -EAGAIN;
	}
	for (int tries = 0; result == -EAGAIN && tries < RING_READ_TRIES; tries++)
		result = copy(frame, group);
	if (result == 0)
		hold_spare(frame, group, 0);
	else
		hold_nothing(frame);
	client_leave(client);
	return result;
}

static int copy_newest(struct vibmon_frame *frame, const struct view_group *group)
{
	return copy_number(frame, group, ring_newest(&group->frames)) ? 0 : -EAGAIN;
}

int vibmon_frame_read(struct vibmon_frame *frame)
{
	return frame_read_with(frame, copy_newest);
}

/* Takes the oldest unseen frame that the ring still has. */
static bool take_unseen(struct vibmon_frame *frame, const struct view_group *group)
{
	const struct ring *ring = &group->frames;
	uint64_t newest;

	if (!ring_read_newest(ring, offsetof(struct frame_head, sequence), &newest, sizeof(newest)))
		return false;

	/* After a restart the count begins anew, with a frame 0 that only holds the place. */
	bool began_anew = frame->run_id != group->run_id || newest < frame->seen_sequence;
	uint64_t seen = began_anew ? 0 : frame->seen_sequence;
	uint64_t unseen = newest - seen;

	if (unseen > ring->block.slot_count)
		unseen = ring->block.slot_count;
	for (; unseen > 0; unseen--) {
		uint64_t wanted = newest - unseen + 1;

		if (copy_number(frame, group, (uint32_t)wanted) &&
		    frame->spare->head.sequence == wanted) {
			hold_spare(frame, group, wanted - seen - 1);
			return true;
		}
	}
	return false;
}

static int probe_next(void *userdata, struct sleep *sleep)
{
	struct vibmon_frame *frame = userdata;
	struct vibmon *client = frame->group->client;
	int result = -ENXIO;

	client_enter(client);

	const struct view_group *group = frame->group->bound;

	if (group) {
		uint32_t stale = ring_is_fresh(&group->frames) ? 0 : VIBMON_STALE;

		*sleep = (struct sleep){ &group->frames.head->newest, ring_newest(&group->frames) };
		result = take_unseen(frame, group) ? 0 : -EAGAIN;

		/* A new daemon does not vouch for the frame of the one before. */
		if (frame->run_id != group->run_id)
			stale = VIBMON_STALE;
		frame->stale = result == 0 ? stale : frame->stale | stale;
	} else {
		hold_nothing(frame);
	}
	client_leave(client);
	return result;
}

int vibmon_frame_next(struct vibmon_frame *frame, int timeout_ms)
{
	if (timeout_ms != 0)
		return client_wait(frame->group->client, probe_next, frame, timeout_ms);

	struct sleep unused;
	int result = probe_next(frame, &unused);

	return result == -EAGAIN ? -ETIMEDOUT : result;
}

int vibmon_frame_new(struct vibmon_group *group, struct vibmon_frame **ret)
{
	struct vibmon_frame *frame = calloc(1, sizeof(*frame));

	if (!frame)
		return -ENOMEM;
	frame->group = group;
	frame->held = &frame->copies[0];
	frame->spare = &frame->copies[1];

	/* This sets the reader's place. If it fails, the frame merely holds nothing. */
	vibmon_frame_read(frame);
	*ret = frame;
	return 0;
}

void vibmon_frame_free(struct vibmon_frame *frame)
{
	if (!frame)
		return;
	free(frame->record);
	free(frame);
}

float vibmon_frame_value(const struct vibmon_frame *frame, const struct vibmon_point *point,
			 uint32_t *flags)
{
	if (!frame->points)
		return give_value(UNREADABLE_ITEM, flags);

	size_t index = point_list_find(frame->points, point);
	struct frame_item item =
		index < frame->points->count ? frame->held->items[index] : REMOVED_ITEM;

	item.flags |= frame->stale;
	return give_value(item, flags);
}

uint64_t vibmon_frame_sequence(const struct vibmon_frame *frame)
{
	return frame->held->head.sequence;
}

uint64_t vibmon_frame_missed(const struct vibmon_frame *frame)
{
	return frame->missed;
}

double vibmon_frame_time_s(const struct vibmon_frame *frame)
{
	return frame->held->head.time_s;
}

int64_t vibmon_frame_timestamp_ns(const struct vibmon_frame *frame)
{
	return frame->held->head.timestamp_ns;
}

double vibmon_frame_rpm(const struct vibmon_frame *frame)
{
	return frame->held->head.rpm;
}
