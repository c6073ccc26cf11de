#include "output/format.h"
#include "output/message.h"
#include "selection.h"

static int run(struct call *call)
{
	CLEANUP(selection_clear) struct selection selection = {};
	uint32_t flags = 0;
	int status = selection_open(call, &selection);

	if (status != EXIT_SUCCESS)
		return status;
	for (size_t i = 0; i < selection.count; i++) {
		const struct selected *selected = &selection.groups[i];
		int result = vibmon_frame_read(selected->frame);

		if (result < 0) {
			status = fail("%s: %s", vibmon_group_name(selected->group),
				      vibmon_strerror(result));
			continue;
		}

		CLEANUP(report_clear) struct report report = selected_report(selected);

		flags |= report_flags(&report);
		if (call->json)
			json_print(report_json(&report));
		else
			report_print(&report, format_timestamp(report.timestamp_ns).text);
	}
	if (flags & VIBMON_STALE)
		notice("stale values are no longer updated; see `vibmonctl status`");
	return status;
}

const struct command get_command = {
	.name = "get",
	.synopsis = "[GROUP | GROUP.POINT]...",
	.summary = "show the newest values",
	.details =
		"Shows the newest frame of the named groups and points, or of all. A value that\n"
		"does not exist is \"-\" (null in JSON), and its flags say why. The last values\n"
		"of a daemon that has stopped are flagged stale.",
	.max_arguments = ANY_NUMBER,
	.run = run,
};
