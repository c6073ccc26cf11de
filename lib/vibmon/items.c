/* Reading one item of a ring's newest record: a value, a point's statistics, a status. */
#include <errno.h>

#include "client.h"
#include "segment/diagnosis.h"
#include "segment/freshness.h"
#include "value.h"

static struct frame_item read_value(const struct view_group *group, size_t index)
{
	const struct ring *ring = &group->frames;
	uint32_t stale = ring_is_fresh(ring) ? 0 : VIBMON_STALE;
	struct frame_item item;

	if (!ring_read_newest(ring, ring_item_offset(ring, index), &item, sizeof(item)))
		return UNREADABLE_ITEM;
	item.flags |= stale;
	return item;
}

float vibmon_point_read(const struct vibmon_point *point, uint32_t *flags)
{
	struct vibmon *client = point->group->client;
	struct frame_item item = REMOVED_ITEM;

	client_enter(client);

	const struct view_group *group = point->group->bound;

	if (group) {
		size_t index = point_list_find(group->points, point);

		if (index < group->points->count)
			item = read_value(group, index);
	}
	client_leave(client);
	return give_value(item, flags);
}

/* Members that the daemon's release does not have stay as they are. */
static int read_item(const struct ring *ring, size_t index, void *item, size_t size)
{
	if (!ring->head || index >= ring->block.item_count)
		return -ENXIO;
	if (size > ring->block.item_size)
		size = ring->block.item_size;
	return ring_read_newest(ring, ring_item_offset(ring, index), item, size) ? 0 : -EAGAIN;
}

int vibmon_statistics_read(const struct vibmon_point *point, struct vibmon_statistics *ret,
			   size_t size)
{
	struct vibmon *client = point->group->client;
	struct vibmon_statistics statistics = {};
	bool fresh = false;
	int result = -ENXIO;

	client_enter(client);

	const struct view_group *group = point->group->bound;

	if (group) {
		fresh = ring_is_fresh(&group->frames);
		result = read_item(&group->statistics, point_list_find(group->points, point),
				   &statistics, sizeof(statistics));
	}
	client_leave(client);

	if (result < 0)
		return result;
	if (statistics.bin_count > VIBMON_MAX_BINS)
		return -EBADMSG;
	statistics.flags |= fresh ? 0 : VIBMON_STALE;
	fill_sized(ret, size, &statistics, sizeof(statistics));
	return 0;
}

static int read_diagnosis(const struct view_group *group, struct vibmon_diagnosis *diagnosis)
{
	if (!group)
		return -ENXIO;
	if (!group->diagnosis.head)
		return -ENODATA;

	bool fresh = ring_is_fresh(&group->frames);
	int result = read_item(&group->diagnosis, 0, diagnosis, sizeof(*diagnosis));

	if (result < 0)
		return result;
	if (!fresh) {
		diagnosis->flags |= VIBMON_STALE;
		if (diagnosis->bearing == VIBMON_FAULT_NONE)
			diagnosis->reason = VIBMON_REASON_INCONCLUSIVE;
	}
	return diagnosis->line_count > VIBMON_MAX_FAULT_LINES ? -EBADMSG : 0;
}

int vibmon_diagnosis_read(const struct vibmon_group *group, struct vibmon_diagnosis *ret,
			  size_t size)
{
	struct vibmon_diagnosis diagnosis = {};

	client_enter(group->client);

	int result = read_diagnosis(group->bound, &diagnosis);

	client_leave(group->client);
	if (result < 0)
		diagnosis = diagnosis_without_verdict(VIBMON_UNAVAILABLE);
	fill_sized(ret, size, &diagnosis, sizeof(diagnosis));
	return result;
}

int client_read_status(struct vibmon *client, enum block_kind kind, size_t index, void *item,
		       size_t size, uint32_t *flags)
{
	client_enter(client);

	const struct view *view = client->view;
	const struct ring *ring = &view->status[kind];
	bool fresh = ring->head && ring_is_fresh(ring);
	int result = read_item(ring, index, item, size);

	client_leave(client);
	if (flags && !fresh)
		*flags |= VIBMON_STALE;
	return result;
}

int vibmon_daemon_read(struct vibmon *client, struct vibmon_daemon_status *ret, size_t size)
{
	struct vibmon_daemon_status status = {};
	int result =
		client_read_status(client, BLOCK_DAEMON, 0, &status, sizeof(status), &status.flags);

	if (result < 0)
		return result;
	END_TEXT(status.version);
	fill_sized(ret, size, &status, sizeof(status));
	return 0;
}

int vibmon_source_read(struct vibmon *client, size_t index, struct vibmon_source_status *ret,
		       size_t size)
{
	struct vibmon_source_status status = {};
	int result = client_read_status(client, BLOCK_SOURCES, index, &status, sizeof(status),
					&status.flags);

	if (result < 0)
		return result;
	END_TEXT(status.name);
	END_TEXT(status.type);
	END_TEXT(status.label);
	END_TEXT(status.message);
	fill_sized(ret, size, &status, sizeof(status));
	return 0;
}

int vibmon_speed_read(struct vibmon *client, size_t index, struct vibmon_speed_status *ret,
		      size_t size)
{
	struct vibmon_speed_status status = {};
	int result = client_read_status(client, BLOCK_SPEEDS, index, &status, sizeof(status),
					&status.flags);

	if (result < 0)
		return result;
	END_TEXT(status.name);
	END_TEXT(status.origin);
	END_TEXT(status.label);
	fill_sized(ret, size, &status, sizeof(status));
	return 0;
}

int vibmon_warning_read(struct vibmon *client, size_t index, struct vibmon_warning *ret,
			size_t size)
{
	struct vibmon_warning warning = {};
	int result =
		client_read_status(client, BLOCK_WARNINGS, index, &warning, sizeof(warning), NULL);

	if (result < 0)
		return result;
	if (warning.message[0] == '\0')
		return -ENXIO;
	END_TEXT(warning.message);
	fill_sized(ret, size, &warning, sizeof(warning));
	return 0;
}
