/* The daemon, its sources and its alarms. */
#include "base/clock.h"
#include "http/request.h"
#include "trends/store.h"
#include "json/records.h"

static json_object *trends_json(struct store *store)
{
	const struct store_status status = store_status(store);
	json_object *object = json_new_object();

	json_set(object, "problem", *status.problem ? json_new_text(status.problem) : NULL);
	json_set(object, "saved_rows", json_new_count(status.saved_rows));
	json_set(object, "lost_rows", json_new_count(status.lost_rows));
	return object;
}

void serve_status(struct request *request)
{
	struct vibmon_daemon_status daemon;

	if (vibmon_daemon_read(request->client, &daemon, sizeof(daemon)) < 0)
		daemon = (struct vibmon_daemon_status){ .flags = VIBMON_STALE };

	json_object *object = status_json(request->client, request->instance, &daemon);

	json_set(object, "timestamp", json_new_timestamp(clock_ns(CLOCK_REALTIME)));
	json_set(object, "flags", json_new_flags(daemon.flags));
	json_set(object, "trends", request->store ? trends_json(request->store) : NULL);
	answer_json(request, object);
}

void serve_alarms(struct request *request)
{
	answer_json(request, alarms_json(request->client, false));
}

void serve_events(struct request *request)
{
	int64_t after = 0;

	if (!request_integer(request, "after", 0, INT64_MAX - 1, &after))
		return;

	json_object *array = json_new_array();
	struct vibmon_alarm_event event = { .number = (uint64_t)after };

	while (vibmon_alarm_event_read(request->client, event.number, &event, sizeof(event)) == 0)
		json_append(array, alarm_event_json(&event));
	answer_json(request, array);
}
