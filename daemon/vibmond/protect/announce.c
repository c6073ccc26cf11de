#include "protect/announce.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/clock.h"
#include "segment/names.h"

#define LINE_COST_NS (10 * NS_PER_S)
#define FIELD_SIZE 128

/* Lets a journal query find these lines among all others. It never changes. */
#define ALARM_MESSAGE_ID "MESSAGE_ID=6b1f0c52a7d94e3c8f5b2d7e41c9a630"

static int priority_of(const struct vibmon_alarm_event *event)
{
	if (event->state == VIBMON_ALARM_OK)
		return LOG_NOTICE;
	return event->state == VIBMON_ALARM_ALARM ? LOG_ERR : LOG_WARNING;
}

static void describe(const struct announcer *announcer, char *text, size_t room)
{
	const struct vibmon_alarm_event *event = &announcer->newest;
	int length =
		snprintf(text, room, "alarm %s: %s after %s, with %s at %.4g%s%s%s", event->name,
			 alarm_state_name(event->state), alarm_state_name(event->previous_state),
			 event->point, event->value, *event->reason ? ", " : "", event->reason,
			 event->flags & VIBMON_SIMULATED ? " (simulated)" : "");

	if (announcer->untold > 1)
		snprintf(text + length, room - (size_t)length,
			 "; %" PRIu64 " changes before it were not logged", announcer->untold - 1);
}

static void tell(const struct announcer *announcer)
{
	const struct vibmon_alarm_event *event = &announcer->newest;
	char message[4 * FIELD_SIZE];
	char texts[7][FIELD_SIZE];
	const char *fields[ARRAY_SIZE(texts) + 1] = { ALARM_MESSAGE_ID };

	snprintf(texts[0], FIELD_SIZE, "VIBMON_ALARM=%s", event->name);
	snprintf(texts[1], FIELD_SIZE, "VIBMON_POINT=%s", event->point);
	snprintf(texts[2], FIELD_SIZE, "VIBMON_STATE=%s", alarm_state_name(event->state));
	snprintf(texts[3], FIELD_SIZE, "VIBMON_PREVIOUS_STATE=%s",
		 alarm_state_name(event->previous_state));
	snprintf(texts[4], FIELD_SIZE, "VIBMON_VALUE=%.7g", event->value);
	snprintf(texts[5], FIELD_SIZE, "VIBMON_REASON=%s", event->reason);
	snprintf(texts[6], FIELD_SIZE, "VIBMON_SIMULATED=%d", !!(event->flags & VIBMON_SIMULATED));
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		fields[i + 1] = texts[i];
	describe(announcer, message, sizeof(message));
	log_fields(priority_of(event), message, fields, ARRAY_SIZE(fields));
}

void announce_untold(struct announcer *announcer)
{
	announcer->budget.line_cost_ns = LINE_COST_NS;
	if (announcer->untold == 0 || !log_budget_take(&announcer->budget, monotonic_ns()))
		return;
	tell(announcer);
	announcer->untold = 0;
}

void announce(struct announcer *announcer, const struct vibmon_alarm_event *event)
{
	announcer->newest = *event;
	announcer->untold++;
	announce_untold(announcer);
}
