#include "alarms.h"

#include "connection.h"
#include "output/message.h"

#define RECENT_EVENTS 10

enum {
	HISTORY
};

static void print_history(const struct call *call)
{
	struct vibmon_alarm_event event = {};

	if (!call->json && print_alarm_events(call->client, SIZE_MAX, "") == 0)
		notice("no alarm has changed its state yet");
	while (call->json &&
	       vibmon_alarm_event_read(call->client, event.number, &event, sizeof(event)) == 0)
		json_print(alarm_event_json(&event));
}

static void print_states(const struct call *call)
{
	struct vibmon_alarm alarm;

	if (!read_alarm(call->client, 0, &alarm))
		notice("there are no alarms; add them under `alarms` in the configuration");
	for (size_t i = 0; call->json && read_alarm(call->client, i, &alarm); i++)
		json_print(alarm_json(&alarm));
	if (!call->json && print_alarms(call->client, false, "") > 0)
		print_alarm_events(call->client, RECENT_EVENTS, "\n");
}

static int run(struct call *call)
{
	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;
	if (call->options[HISTORY].given)
		print_history(call);
	else
		print_states(call);
	return EXIT_SUCCESS;
}

static const struct option options[] = {
	[HISTORY] = { "--history", NULL, "show the last 128 changes of state instead" },
	{},
};

const struct command alarms_command = {
	.name = "alarms",
	.synopsis = "",
	.summary = "show the alarms and their last changes",
	.details = "Shows each alarm's state: ok, warning, alarm, or fault if its value cannot be\n"
		   "judged. The table is followed by the last ten changes.",
	.options = options,
	.run = run,
};
