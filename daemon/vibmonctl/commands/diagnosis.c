#include "output/diagnosis.h"

#include <errno.h>

#include "connection.h"
#include "output/message.h"
#include "output/table.h"

#define CURE "give it bearing_orders, or its bearing's geometry, in the configuration"

static int show(const struct call *call, const struct vibmon_group *group)
{
	struct vibmon_diagnosis diagnosis;
	int result = vibmon_diagnosis_read(group, &diagnosis, sizeof(diagnosis));

	if (result < 0)
		return result;
	if (!call->json) {
		print_title(vibmon_group_name(group), vibmon_group_label(group));
		printf("  %s\n", format_timestamp(diagnosis.timestamp_ns).text);
		diagnosis_print(&diagnosis);
		return 0;
	}

	json_object *object = json_new_object();

	json_set(object, "group", json_new_text(vibmon_group_name(group)));
	json_set(object, "time", json_new_double(diagnosis.time_s));
	json_set(object, "timestamp", json_new_timestamp(diagnosis.timestamp_ns));
	json_set(object, "diagnosis", diagnosis_json(&diagnosis));
	json_print(object);
	return 0;
}

static int show_named(const struct call *call, const char *name)
{
	struct vibmon_group *group;
	int status = find_channel(call->client, name, &group);

	if (status != EXIT_SUCCESS)
		return status;

	int result = show(call, group);

	if (result == -ENODATA)
		return fail("%s has no bearing; " CURE, name);
	return result < 0 ? fail("%s: %s", name, vibmon_strerror(result)) : EXIT_SUCCESS;
}

static int show_all(const struct call *call)
{
	const struct vibmon_group *group;
	int status = EXIT_SUCCESS;
	bool has_bearing = false;

	for (size_t i = 0; (group = vibmon_group_at(call->client, i)); i++) {
		int result = show(call, group);

		if (result == -ENODATA)
			continue;
		has_bearing = true;
		if (result < 0)
			status = fail("%s: %s", vibmon_group_name(group), vibmon_strerror(result));
	}
	return has_bearing ? status : fail("no channel has a bearing; choose one and " CURE);
}

static int run(struct call *call)
{
	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;
	if (call->argument_count == 0)
		return show_all(call);
	for (size_t i = 0; i < call->argument_count; i++)
		status |= show_named(call, call->arguments[i]);
	return status;
}

const struct command diagnosis_command = {
	.name = "diagnosis",
	.synopsis = "[CHANNEL]...",
	.summary = "say which part of a bearing is damaged",
	.details = "Shows the verdict on each channel's bearing, and the lines that it rests on.\n"
		   "\"No verdict\" does not mean that the bearing is sound.",
	.max_arguments = ANY_NUMBER,
	.run = run,
};
