/* Matches a new segment's groups and points, by name, to the handles that the caller holds. */
#include <errno.h>
#include <stdio.h>

#include "client.h"

/* Memory that a caller may point to, and that so stays until the client closes. */
struct kept {
	struct kept *next;
	max_align_t data[];
};

static void *keep(struct vibmon *client, size_t size)
{
	struct kept *kept = calloc(1, sizeof(*kept) + size);

	if (!kept)
		return NULL;
	kept->next = client->kept;
	client->kept = kept;
	return kept->data;
}

void handles_free(struct vibmon *client)
{
	while (client->kept) {
		struct kept *kept = client->kept;

		client->kept = kept->next;
		free(kept);
	}
}

static bool update_text(struct vibmon *client, shared_text *field, const char *text)
{
	const char *old = *field;

	if (old && strcmp(old, text) == 0)
		return true;

	char *copy = keep(client, strlen(text) + 1);

	if (!copy)
		return false;
	*field = memcpy(copy, text, strlen(text) + 1);
	return true;
}

static struct vibmon_group *group_named(struct vibmon *client, const char *name)
{
	struct vibmon_group *group;

	for (group = client->groups; group; group = group->next) {
		if (strcmp(group->name, name) == 0)
			return group;
	}

	group = keep(client, sizeof(*group));
	if (!group)
		return NULL;
	snprintf(group->name, sizeof(group->name), "%s", name);
	group->client = client;
	group->next = client->groups;
	client->groups = group;
	return group;
}

static struct vibmon_point *point_named(struct vibmon_group *group, const char *name)
{
	struct vibmon_point *point;

	for (point = group->points; point; point = point->next) {
		if (strcmp(point->short_name, name) == 0)
			return point;
	}

	point = keep(group->client, sizeof(*point));
	if (!point)
		return NULL;
	snprintf(point->name, sizeof(point->name), "%s.%s", group->name, name);
	point->short_name = point->name + strlen(group->name) + 1;
	point->group = group;
	point->next = group->points;
	group->points = point;
	return point;
}

/* The group's list if it has these very points, so that a restart costs no memory; or a new one. */
static const struct point_list *list_of(struct vibmon_group *group,
					struct vibmon_point *const *points, size_t count)
{
	const struct point_list *old = group->list;
	size_t size = count * sizeof(struct vibmon_point *);

	if (old && old->count == count && memcmp(old->points, points, size) == 0)
		return old;

	struct point_list *list = keep(group->client, sizeof(*list) + size);

	if (!list)
		return NULL;
	list->count = count;
	memcpy(list->points, points, size);
	return list;
}

static bool prepare_points(const struct view *view, struct view_group *group)
{
	struct vibmon *client = group->handle->client;
	struct vibmon_point *points[SEGMENT_MAX_POINTS];

	for (size_t i = 0; i < group->entry.point_count; i++) {
		struct segment_point entry = view_point(view, group, i);

		points[i] = point_named(group->handle, view_string(view, entry.name));
		if (!points[i] ||
		    !update_text(client, &points[i]->unit, view_string(view, entry.unit)) ||
		    !update_text(client, &points[i]->label, view_string(view, entry.label)))
			return false;
		points[i]->likely_index = i;
	}
	group->points = list_of(group->handle, points, group->entry.point_count);
	return group->points != NULL;
}

static bool prepare_group(struct vibmon *client, const struct view *view, struct view_group *group)
{
	struct vibmon_group *handle = group_named(client, view_string(view, group->entry.name));

	group->handle = handle;
	return handle &&
	       update_text(client, &handle->label, view_string(view, group->entry.label)) &&
	       update_text(client, &handle->kind, view_string(view, group->entry.kind)) &&
	       update_text(client, &handle->source, view_string(view, group->entry.source)) &&
	       prepare_points(view, group);
}

static void unbind_removed(const struct view *old)
{
	static const struct point_list no_points;

	for (size_t i = 0; i < old->header.groups.count; i++) {
		struct vibmon_group *handle = old->groups[i].handle;

		if (handle->bound == &old->groups[i]) {
			handle->bound = NULL;
			handle->list = &no_points;
		}
	}
}

int handles_bind(struct vibmon *client, struct view *view)
{
	const struct view *old = client->view;

	for (size_t i = 0; i < view->header.groups.count; i++) {
		if (!prepare_group(client, view, &view->groups[i]))
			return -ENOMEM;
	}
	for (size_t i = 0; i < view->header.groups.count; i++) {
		const struct view_group *group = &view->groups[i];

		group->handle->list = group->points;
		group->handle->bound = group;
	}
	if (old)
		unbind_removed(old);
	return 0;
}
