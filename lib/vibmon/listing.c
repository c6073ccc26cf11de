/* Finding groups and points, and what they say of themselves. */
#include <errno.h>

#include "client.h"

size_t vibmon_group_count(struct vibmon *client)
{
	client_enter(client);

	const struct view *view = client->view;
	size_t count = view->header.groups.count;

	client_leave(client);
	return count;
}

struct vibmon_group *vibmon_group_at(struct vibmon *client, size_t index)
{
	client_enter(client);

	const struct view *view = client->view;
	struct vibmon_group *group =
		index < view->header.groups.count ? view->groups[index].handle : NULL;

	client_leave(client);
	return group;
}

static struct vibmon_group *find_group(struct vibmon *client, const char *name, size_t length)
{
	struct vibmon_group *found = NULL;

	client_enter(client);

	const struct view *view = client->view;

	for (size_t i = 0; !found && i < view->header.groups.count; i++) {
		struct vibmon_group *group = view->groups[i].handle;

		if (strlen(group->name) == length && memcmp(group->name, name, length) == 0)
			found = group;
	}
	client_leave(client);
	return found;
}

int vibmon_group_find(struct vibmon *client, const char *name, struct vibmon_group **ret)
{
	struct vibmon_group *group = find_group(client, name, strlen(name));

	if (!group)
		return -ENXIO;
	*ret = group;
	return 0;
}

const char *vibmon_group_name(const struct vibmon_group *group)
{
	return group->name;
}

const char *vibmon_group_label(const struct vibmon_group *group)
{
	return group->label;
}

const char *vibmon_group_kind(const struct vibmon_group *group)
{
	return group->kind;
}

const char *vibmon_group_source(const struct vibmon_group *group)
{
	return group->source;
}

size_t vibmon_point_count(const struct vibmon_group *group)
{
	const struct point_list *list = group->list;

	return list->count;
}

struct vibmon_point *vibmon_point_at(const struct vibmon_group *group, size_t index)
{
	const struct point_list *list = group->list;

	return index < list->count ? list->points[index] : NULL;
}

int vibmon_point_find(struct vibmon *client, const char *name, struct vibmon_point **ret)
{
	const struct vibmon_group *group = find_group(client, name, strcspn(name, "."));
	const struct point_list *list = group ? group->list : NULL;

	for (size_t i = 0; list && i < list->count; i++) {
		if (strcmp(list->points[i]->name, name) == 0) {
			*ret = list->points[i];
			return 0;
		}
	}
	return -ENXIO;
}

struct vibmon_group *vibmon_point_group(const struct vibmon_point *point)
{
	return point->group;
}

const char *vibmon_point_name(const struct vibmon_point *point)
{
	return point->name;
}

const char *vibmon_point_short_name(const struct vibmon_point *point)
{
	return point->short_name;
}

const char *vibmon_point_unit(const struct vibmon_point *point)
{
	return point->unit;
}

const char *vibmon_point_label(const struct vibmon_point *point)
{
	return point->label;
}
