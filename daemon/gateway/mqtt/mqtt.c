/* What is published under which topic, as docs/mqtt.md specifies it. */
#include "mqtt/mqtt.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/name.h"
#include "json_text.h"
#include "log.h"
#include "mqtt/link.h"
#include "json/records.h"

#define STATUS_EVERY_NS (10 * NS_PER_S)
#define DROP_LINE_EVERY_NS (3600 * NS_PER_S)

struct publisher {
	struct link link;

	/* What the broker was last told to retain */
	unsigned int connection;
	struct vibmon_alarm *alarms;
	size_t alarm_count;
	bool has_daemon;
	uint64_t dropped;
	int64_t status_ns;

	int64_t next_drop_line_ns;
};

enum kind {
	KIND_FRAME,
	KIND_EVENT,
	KIND_STATE,
};

/* Takes the object over. With NULL, a retained state is erased. */
static void publish(struct publisher *publisher, enum kind kind, const char *branch,
		    const char *name, json_object *object)
{
	CLEANUP(free_pointer) char *line = object ? json_text(object) : NULL;
	char topic[TOPIC_SIZE];

	snprintf(topic, sizeof(topic), "%s%s%s", publisher->link.prefix, branch, name);
	backlog_add(&publisher->link.backlog,
		    message_new(topic, line ? line : "", kind == KIND_STATE), kind != KIND_FRAME);
	json_object_put(object);
}

static void mqtt_frame(void *sink, const struct vibmon_group *group,
		       const struct vibmon_frame *frame)
{
	publish(sink, KIND_FRAME, "/frames/", vibmon_group_name(group), frame_json(group, frame));
}

static void mqtt_event(void *sink, const struct vibmon_alarm_event *event)
{
	if (is_name(event->name))
		publish(sink, KIND_EVENT, "/events/", event->name, alarm_event_json(event));
}

static bool is_same_state(const struct vibmon_alarm *a, const struct vibmon_alarm *b)
{
	return strcmp(a->name, b->name) == 0 && a->state == b->state &&
	       a->since_ns == b->since_ns && a->is_latched == b->is_latched &&
	       strcmp(a->reason, b->reason) == 0;
}

static size_t read_alarms(struct vibmon *client, struct vibmon_alarm **ret)
{
	struct vibmon_alarm alarm;
	size_t count = 0;

	for (size_t room = 0;
	     client && vibmon_alarm_read(client, count, &alarm, sizeof(alarm)) == 0;) {
		if (count == room) {
			room = 2 * room + 8;
			*ret = allocated(reallocarray(*ret, room, sizeof(alarm)));
		}
		(*ret)[count++] = alarm;
	}
	return count;
}

/* It is most likely still at its old place. */
static bool has_alarm(const struct vibmon_alarm *alarms, size_t count, const char *name,
		      size_t place)
{
	for (size_t i = 0; i < count; i++) {
		if (strcmp(alarms[(place + i) % count].name, name) == 0)
			return true;
	}
	return false;
}

static void publish_alarms(struct publisher *publisher, struct vibmon *client, bool is_all)
{
	struct vibmon_alarm *alarms = NULL;
	size_t count = read_alarms(client, &alarms);

	for (size_t i = 0; i < publisher->alarm_count; i++) {
		const char *name = publisher->alarms[i].name;

		if (is_name(name) && !has_alarm(alarms, count, name, i))
			publish(publisher, KIND_STATE, "/alarms/", name, NULL);
	}
	for (size_t i = 0; i < count; i++) {
		bool is_known = !is_all && i < publisher->alarm_count &&
				is_same_state(&alarms[i], &publisher->alarms[i]);

		if (!is_known && is_name(alarms[i].name))
			publish(publisher, KIND_STATE, "/alarms/", alarms[i].name,
				alarm_json(&alarms[i]));
	}
	free(publisher->alarms);
	publisher->alarms = alarms;
	publisher->alarm_count = count;
}

static bool is_alive(struct vibmon *client)
{
	struct vibmon_daemon_status daemon;

	return client && vibmon_daemon_read(client, &daemon, sizeof(daemon)) == 0 &&
	       !(daemon.flags & VIBMON_STALE);
}

static void publish_status(struct publisher *publisher, bool has_daemon, uint64_t dropped)
{
	json_object *status = json_new_object();

	json_set(status, "state", json_new_text(has_daemon ? "online" : "no_daemon"));
	json_set(status, "dropped", json_new_count(dropped));
	publish(publisher, KIND_STATE, STATUS_TOPIC, "", status);
	publisher->has_daemon = has_daemon;
	publisher->dropped = dropped;
	publisher->status_ns = monotonic_ns();
}

/* States are sent only while there is a connection, and all anew for each, since it may have lost
 * them. */
static void mqtt_tick(void *sink, struct vibmon *client)
{
	struct publisher *publisher = sink;
	unsigned int connection = publisher->link.connections;
	uint64_t dropped = backlog_dropped(&publisher->link.backlog);
	bool is_new = connection != publisher->connection;
	bool has_daemon = is_alive(client);
	int64_t now_ns = monotonic_ns();
	bool has_dropped = dropped != publisher->dropped;

	if (has_dropped && now_ns >= publisher->next_drop_line_ns) {
		log_line(LOG_WARNING,
			 "the MQTT backlog is full: %" PRIu64 " messages dropped so far", dropped);
		publisher->next_drop_line_ns = now_ns + DROP_LINE_EVERY_NS;
	}
	if (!publisher->link.is_connected)
		return;
	publisher->connection = connection;
	publish_alarms(publisher, client, is_new);
	if (is_new || has_daemon != publisher->has_daemon ||
	    (has_dropped && now_ns - publisher->status_ns >= STATUS_EVERY_NS))
		publish_status(publisher, has_daemon, dropped);
}

static void name_prefix(struct link *link, const char *instance)
{
	char host[VIBMON_TEXT_SIZE] = "";

	gethostname(host, sizeof(host) - 1);
	host[strspn(host, NAME_CHARACTERS)] = '\0';
	if (link->settings.topic)
		snprintf(link->prefix, sizeof(link->prefix), "%s", link->settings.topic);
	else
		snprintf(link->prefix, sizeof(link->prefix), "vibmon/%s/%s", host, instance);
}

static int mqtt_open(const struct options *options, const void *settings, void **ret)
{
	struct publisher *publisher = allocated(calloc(1, sizeof(*publisher)));
	struct link *link = &publisher->link;

	link->settings = *(const struct mqtt_settings *)settings;
	link->backlog.limit_bytes = (size_t)(link->settings.backlog_mb * 1e6);
	pthread_mutex_init(&link->backlog.lock, NULL);
	name_prefix(link, options->instance);

	int result = link_start(link);

	if (result < 0) {
		free(publisher);
		return log_error(result, "cannot start a thread: %s", strerror(-result));
	}
	*ret = publisher;
	return 0;
}

static void mqtt_close(void *sink)
{
	struct publisher *publisher = sink;

	/* A thread that hangs in a name look-up or a connect ends with the process. */
	if (!link_stop(&publisher->link))
		return;
	backlog_clear(&publisher->link.backlog);
	free(publisher->alarms);
	free(publisher);
}

const struct sink_type mqtt_sink = {
	.name = "mqtt",
	.settings = mqtt_setting_table,
	.settings_size = sizeof(struct mqtt_settings),
	.check = mqtt_settings_check,
	.open = mqtt_open,
	.close = mqtt_close,
	.frame = mqtt_frame,
	.event = mqtt_event,
	.tick = mqtt_tick,
};
