#include "status.h"

#include <stdio.h>

#include "segment/freshness.h"
#include "segment/futex.h"

static_assert(WARNING_KIND_COUNT <= MAX_WARNINGS, "the segment holds every warning");

union item {
	struct vibmon_daemon_status daemon;
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;
	struct vibmon_warning warning;
	struct vibmon_alarm alarm;
};

/* Fills an item that is all zeros. */
typedef void (*item_filler)(struct monitor *monitor, size_t index, union item *item);

static void fill_daemon(struct monitor *monitor, size_t index, union item *item)
{
	const struct operating_data *data = state_operating_data(store_state(monitor->store));

	(void)index;
	item->daemon = (struct vibmon_daemon_status){
		.pid = (uint32_t)getpid(),
		.uptime_s = s_from_ns(monotonic_ns() - monitor->started_ns),
		.starts = data->starts,
		.total_s = data->with_source_s + data->without_source_s,
		.with_source_s = data->with_source_s,
		.without_source_s = data->without_source_s,
		.version = VIBMON_VERSION,
	};
}

static void fill_source(struct monitor *monitor, size_t index, union item *item)
{
	source_get_status(monitor->setup.sources[index], &item->source);
	snprintf(item->source.label, sizeof(item->source.label), "%s",
		 monitor->setup.plan.config->sources[index].label);
}

static void fill_speed(struct monitor *monitor, size_t index, union item *item)
{
	const struct speed_config *config = &monitor->setup.plan.config->speeds[index];
	struct speed_link link = setup_speed_link(&monitor->setup, config);
	struct vibmon_speed_status *speed = &item->speed;

	speed->rpm = speed_link_rpm(&link, monotonic_ns());
	speed->flags = isnan(speed->rpm) ? VIBMON_UNAVAILABLE : 0;
	snprintf(speed->name, sizeof(speed->name), "%s", config->name);
	snprintf(speed->label, sizeof(speed->label), "%s", config->label);
	snprintf(speed->origin, sizeof(speed->origin), "%s",
		 speed_origin(monitor->setup.speeds[index]));
}

/* The standing ones come first, and an empty one ends the list. */
static void fill_warning(struct monitor *monitor, size_t index, union item *item)
{
	for (size_t kind = 0; kind < WARNING_KIND_COUNT; kind++) {
		if (monitor->warnings.standing[kind].message[0] && index-- == 0) {
			item->warning = monitor->warnings.standing[kind];
			return;
		}
	}
}

static void fill_alarm(struct monitor *monitor, size_t index, union item *item)
{
	guard_get_status(monitor->setup.protection.guards[index], &item->alarm);
}

static void write_events(struct monitor *monitor)
{
	struct ring ring = segment_ring(monitor->segment, BLOCK_ALARM_EVENTS, SEGMENT_NO_GROUP);
	struct vibmon_alarm_event events[MAX_ALARM_EVENTS] = {};
	uint32_t number = ring_newest(&ring) + 1;

	alarm_log_copy(monitor->services.alarm_log, 0, events);
	slot_write(ring_write_begin(&ring, number), 0, events, sizeof(events));
	ring_write_end(&ring, number);
}

static void write_block(struct monitor *monitor, enum block_kind kind, item_filler fill)
{
	struct ring ring = segment_ring(monitor->segment, kind, SEGMENT_NO_GROUP);
	uint32_t number = ring_newest(&ring) + 1;
	struct slot *slot = ring_write_begin(&ring, number);

	for (size_t i = 0; i < ring.block.item_count; i++) {
		union item item;

		memset(&item, 0, sizeof(item));
		fill(monitor, i, &item);
		slot_write(slot, ring_item_offset(&ring, i), &item, ring.block.item_size);
	}
	ring_write_end(&ring, number);
	ring_set_fresh_until(&ring, monotonic_ns() + FRESH_FOR_NS);
}

void status_write_speeds(struct monitor *monitor)
{
	write_block(monitor, BLOCK_SPEEDS, fill_speed);
}

void status_announce_alarms(struct monitor *monitor)
{
	shared_word *wake = segment_word(monitor->segment, SEGMENT_WAKE_OFFSET);

	write_block(monitor, BLOCK_ALARMS, fill_alarm);
	write_events(monitor);
	atomic_fetch_add_explicit(wake, 1, memory_order_release);
	futex_wake_all(wake);
}

void status_write(struct monitor *monitor)
{
	write_block(monitor, BLOCK_DAEMON, fill_daemon);
	write_block(monitor, BLOCK_SOURCES, fill_source);
	write_block(monitor, BLOCK_WARNINGS, fill_warning);
	write_block(monitor, BLOCK_ALARMS, fill_alarm);
	status_write_speeds(monitor);
}
