#include "selection.h"

#include "connection.h"
#include "output/message.h"

static struct selected *find_selected(const struct selection *selection,
				      const struct vibmon_group *group)
{
	for (size_t i = 0; i < selection->count; i++) {
		if (selection->groups[i].group == group)
			return &selection->groups[i];
	}
	return NULL;
}

static struct selected *append(struct selection *selection, struct selected selected)
{
	selection->groups =
		allocated(reallocarray(selection->groups, selection->count + 1, sizeof(selected)));
	selection->groups[selection->count] = selected;
	return &selection->groups[selection->count++];
}

static struct selected selected_new(struct vibmon_group *group)
{
	struct selected selected = { .group = group };

	if (vibmon_frame_new(group, &selected.frame) < 0)
		allocated(NULL);
	return selected;
}

static void add_point(struct selected *selected, struct vibmon_point *point)
{
	for (size_t i = 0; i < selected->point_count; i++) {
		if (selected->points[i] == point)
			return;
	}
	selected->points = allocated(reallocarray(selected->points, selected->point_count + 1,
						  sizeof(struct vibmon_point *)));
	selected->points[selected->point_count++] = point;
}

int selection_open(struct call *call, struct selection *selection)
{
	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;
	selection->is_everything = call->argument_count == 0;
	selection_update(selection, call->client);

	for (size_t i = 0; i < call->argument_count; i++) {
		struct vibmon_group *group;
		struct vibmon_point *point;

		if (find_target(call->client, call->arguments[i], &group, &point) != EXIT_SUCCESS)
			return EXIT_FAILURE;

		struct selected *selected = find_selected(selection, group);

		if (!selected)
			selected = append(selection, selected_new(group));
		if (point)
			add_point(selected, point);
		else
			selected->is_whole = true;
	}
	return EXIT_SUCCESS;
}

void selection_clear(struct selection *selection)
{
	for (size_t i = 0; i < selection->count; i++) {
		vibmon_frame_free(selection->groups[i].frame);
		free(selection->groups[i].points);
	}
	free(selection->groups);
	*selection = (struct selection){};
}

static bool has_all_groups(const struct selection *selection, struct vibmon *client)
{
	for (size_t i = 0; i < selection->count; i++) {
		if (selection->groups[i].group != vibmon_group_at(client, i))
			return false;
	}
	return selection->count == vibmon_group_count(client);
}

void selection_update(struct selection *selection, struct vibmon *client)
{
	struct selection updated = { .is_everything = true };
	struct vibmon_group *group;

	if (!selection->is_everything || has_all_groups(selection, client))
		return;
	for (size_t i = 0; (group = vibmon_group_at(client, i)); i++) {
		struct selected *known = find_selected(selection, group);

		append(&updated, known ? *known : selected_new(group))->is_whole = true;
		if (known)
			*known = (struct selected){};
	}
	selection_clear(selection);
	*selection = updated;
}

struct vibmon_point *selected_point(const struct selected *selected, size_t index)
{
	if (selected->is_whole)
		return vibmon_point_at(selected->group, index);
	return index < selected->point_count ? selected->points[index] : NULL;
}

struct report selected_report(const struct selected *selected)
{
	const struct vibmon_frame *frame = selected->frame;
	const struct vibmon_point *point;
	struct report report = {
		.group = vibmon_group_name(selected->group),
		.label = vibmon_group_label(selected->group),
		.time_s = vibmon_frame_time_s(frame),
		.rpm = vibmon_frame_rpm(frame),
		.from_daemon = true,
		.timestamp_ns = vibmon_frame_timestamp_ns(frame),
		.sequence = vibmon_frame_sequence(frame),
	};

	for (size_t i = 0; (point = selected_point(selected, i)); i++) {
		struct point_description description = {
			.name = vibmon_point_short_name(point),
			.unit = vibmon_point_unit(point),
			.label = vibmon_point_label(point),
		};
		struct reading reading;

		reading.value = vibmon_frame_value(frame, point, &reading.flags);
		report_add_item(&report, description, reading);
	}
	return report;
}
