#include "statistics.h"

#include "output/format.h"
#include "output/message.h"
#include "output/table.h"
#include "selection.h"

int for_each_statistics(struct call *call, statistics_handler show, void *userdata)
{
	CLEANUP(selection_clear) struct selection selection = {};
	const struct vibmon_point *point;
	int status = selection_open(call, &selection);

	if (status != EXIT_SUCCESS)
		return status;
	for (size_t i = 0; i < selection.count; i++) {
		for (size_t j = 0; (point = selected_point(&selection.groups[i], j)); j++) {
			struct vibmon_statistics statistics;
			int result = vibmon_statistics_read(point, &statistics, sizeof(statistics));

			if (result == 0)
				show(point, &statistics, userdata);
			else
				status = fail("%s: %s", vibmon_point_name(point),
					      vibmon_strerror(result));
		}
	}
	return status;
}

void print_statistics_title(const struct vibmon_point *point,
			    const struct vibmon_statistics *statistics)
{
	print_title(vibmon_point_name(point), vibmon_point_label(point));
	if (statistics->since_ns)
		printf("  since %s", format_timestamp(statistics->since_ns).text);
	end_title(statistics->flags);
}
