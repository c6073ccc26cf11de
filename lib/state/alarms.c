/* The records of an alarm's latch and baseline, and of the history of all alarms. */
#include <errno.h>
#include <stdio.h>

#include "state/private.h"

/* More than any event takes. */
#define EVENT_ROOM sizeof(struct vibmon_alarm_event)

/* A baseline is one of a point, and means nothing for another. */
static void put_baseline_key(struct writer *key, const struct alarm_key *alarm)
{
	put_owner(key, alarm->name, alarm->simulated);
	put_text(key, alarm->point);
}

struct stored_alarm state_get_alarm(const struct state *state, const struct alarm_key *alarm)
{
	struct writer latch_key = WRITER_ON_STACK(KEY_ROOM);
	struct writer baseline_key = WRITER_ON_STACK(KEY_ROOM);

	put_owner(&latch_key, alarm->name, alarm->simulated);
	put_baseline_key(&baseline_key, alarm);

	struct reader latch = records_get(&state->records, RECORD_LATCH, &latch_key);
	struct reader baseline = records_get(&state->records, RECORD_BASELINE, &baseline_key);
	struct stored_alarm stored;

	stored.is_latched = take_integer(&latch, 1) != 0;
	stored.since_ns = take_time(&latch);
	stored.baseline = take_double(&baseline);
	if (!(stored.baseline > 0) || isinf(stored.baseline))
		stored.baseline = NAN;
	return stored;
}

int state_put_alarm(struct state *state, const struct alarm_key *alarm,
		    const struct stored_alarm *stored)
{
	struct writer latch_key = WRITER_ON_STACK(KEY_ROOM);
	struct writer latch = WRITER_ON_STACK(1 + sizeof(int64_t));
	struct writer baseline_key = WRITER_ON_STACK(KEY_ROOM);
	struct writer baseline = WRITER_ON_STACK(sizeof(double));

	put_owner(&latch_key, alarm->name, alarm->simulated);
	put_integer(&latch, stored->is_latched, 1);
	put_time(&latch, stored->since_ns);
	put_baseline_key(&baseline_key, alarm);
	put_double(&baseline, stored->baseline);

	int result = records_put(&state->records, RECORD_LATCH, &latch_key, &latch);

	if (result < 0 || isnan(stored->baseline))
		return result;
	return records_put(&state->records, RECORD_BASELINE, &baseline_key, &baseline);
}

static void put_event(struct writer *value, const struct vibmon_alarm_event *event)
{
	put_integer(value, event->number, 8);
	put_time(value, event->timestamp_ns);
	put_double(value, event->time_s);
	put_integer(value, event->state, 1);
	put_integer(value, event->previous_state, 1);
	put_float(value, event->value);
	put_integer(value, event->flags, 4);
	put_text(value, event->name);
	put_text(value, event->point);
	put_text(value, event->reason);
}

static void take_text(struct reader *value, char *text, size_t room)
{
	size_t length = value->overrun ? 0 : strnlen((const char *)value->bytes, value->left);
	const uint8_t *bytes = take_bytes(value, length + 1);

	snprintf(text, room, "%s", bytes ? (const char *)bytes : "");
}

static bool take_event(struct reader *value, struct vibmon_alarm_event *event)
{
	*event = (struct vibmon_alarm_event){ .number = take_integer(value, 8) };
	event->timestamp_ns = take_time(value);
	event->time_s = take_double(value);
	event->state = (uint32_t)take_integer(value, 1);
	event->previous_state = (uint32_t)take_integer(value, 1);
	event->value = take_float(value);
	event->flags = (uint32_t)take_integer(value, 4);
	take_text(value, event->name, sizeof(event->name));
	take_text(value, event->point, sizeof(event->point));
	take_text(value, event->reason, sizeof(event->reason));
	return !value->overrun;
}

size_t state_get_alarm_events(const struct state *state, struct vibmon_alarm_event *events,
			      size_t room)
{
	struct writer key = WRITER_ON_STACK(1);
	struct reader value = records_get(&state->records, RECORD_ALARM_EVENTS, &key);
	size_t count = 0;

	while (count < room && take_event(&value, &events[count]))
		count++;
	return count;
}

int state_put_alarm_events(struct state *state, const struct vibmon_alarm_event *events,
			   size_t count)
{
	CLEANUP(free_pointer) uint8_t *bytes = malloc(count * EVENT_ROOM + 1);
	struct writer key = WRITER_ON_STACK(1);
	struct writer value = { bytes, count * EVENT_ROOM };

	if (!bytes)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		put_event(&value, &events[i]);
	return count > 0 ? records_put(&state->records, RECORD_ALARM_EVENTS, &key, &value) : 0;
}
