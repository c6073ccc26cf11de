/* Looking back at a group's earlier frames, which its ring still has. */
#include "group.h"
#include "lock.h"

#define ROUNDING_S 1e-6

double group_source_time_s(struct group *group, double time_s)
{
	HOLD(&group->lock);

	return time_s - group->lead_s;
}

struct frame_head group_frame_at(struct group *group, double source_time_s,
				 struct reading *readings)
{
	HOLD(&group->lock);
	const struct ring *ring = &group->rings.frames;
	struct frame_head head = group->head;

	for (uint64_t sequence = group->head.sequence;; sequence--) {
		const struct slot *slot = ring_read_begin(ring, (uint32_t)sequence);

		if (!slot)
			return head;
		slot_read(slot, 0, &head, sizeof(head));
		slot_read(slot, ring_item_offset(ring, 0), readings,
			  group->point_count * sizeof(*readings));
		if (head.time_s - group->lead_s <= source_time_s + ROUNDING_S)
			return head;
	}
}
