/* The state of alarms, and their history. */
#include <errno.h>

#include "client.h"
#include "segment/names.h"

const char *vibmon_alarm_state_name(uint32_t state)
{
	return alarm_state_name(state);
}

int vibmon_alarm_read(struct vibmon *client, size_t index, struct vibmon_alarm *ret, size_t size)
{
	static const char stale[] = "stale";
	struct vibmon_alarm alarm = {};
	int result = client_read_status(client, BLOCK_ALARMS, index, &alarm, sizeof(alarm),
					&alarm.flags);

	if (result < 0)
		return result;

	/* Nobody watches the machine now, which must not read as all being well. */
	if (alarm.flags & VIBMON_STALE) {
		alarm.state = alarm.is_latched ? VIBMON_ALARM_ALARM : VIBMON_ALARM_FAULT;
		memcpy(alarm.reason, stale, sizeof(stale));
	}
	END_TEXT(alarm.name);
	END_TEXT(alarm.point);
	END_TEXT(alarm.reason);
	END_TEXT(alarm.label);
	fill_sized(ret, size, &alarm, sizeof(alarm));
	return 0;
}

/* The record lists them from the oldest on, and then has items with the number 0. */
static int copy_event_after(const struct ring *ring, uint64_t after,
			    struct vibmon_alarm_event *event)
{
	size_t size =
		ring->block.item_size < sizeof(*event) ? ring->block.item_size : sizeof(*event);
	uint32_t record = ring_newest(ring);
	const struct slot *slot = ring_read_begin(ring, record);
	int result = -ENODATA;

	if (!slot)
		return -EAGAIN;
	for (size_t i = 0; result < 0 && size >= sizeof(after) && i < ring->block.item_count; i++) {
		slot_read(slot, ring_item_offset(ring, i), &event->number, sizeof(event->number));
		if (event->number > after) {
			slot_read(slot, ring_item_offset(ring, i), event, size);
			result = 0;
		}
	}
	return ring_read_end(slot, record) ? result : -EAGAIN;
}

int vibmon_alarm_event_read(struct vibmon *client, uint64_t after, struct vibmon_alarm_event *ret,
			    size_t size)
{
	struct vibmon_alarm_event event = {};

	client_enter(client);

	const struct view *view = client->view;
	const struct ring *ring = &view->status[BLOCK_ALARM_EVENTS];
	int result = ring->head ? -EAGAIN : -ENODATA;

	for (int tries = 0; result == -EAGAIN && tries < RING_READ_TRIES; tries++)
		result = copy_event_after(ring, after, &event);
	client_leave(client);

	if (result < 0)
		return result;
	END_TEXT(event.name);
	END_TEXT(event.point);
	END_TEXT(event.reason);
	fill_sized(ret, size, &event, sizeof(event));
	return 0;
}
