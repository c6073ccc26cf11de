#include "alarms.h"

#include <math.h>
#include <string.h>

#include "output/format.h"
#include "output/table.h"

bool read_alarm(struct vibmon *client, size_t index, struct vibmon_alarm *ret)
{
	return vibmon_alarm_read(client, index, ret, sizeof(*ret)) == 0;
}

bool has_alarm(struct vibmon *client, const char *name)
{
	struct vibmon_alarm alarm;

	for (size_t i = 0; read_alarm(client, i, &alarm); i++) {
		if (strcmp(alarm.name, name) == 0)
			return true;
	}
	return false;
}

enum style alarm_style(uint32_t state)
{
	if (state == VIBMON_ALARM_OK)
		return STYLE_GOOD;
	return state == VIBMON_ALARM_WARNING ? STYLE_DOUBTFUL : STYLE_BAD;
}

static const char *unit_of(struct vibmon *client, const char *name)
{
	struct vibmon_point *point;

	return vibmon_point_find(client, name, &point) == 0 ? vibmon_point_unit(point) : "";
}

/* The flags of a missing value tell more than that it is missing. */
static struct phrase describe(const char *reason, uint32_t flags)
{
	struct phrase note = {};

	if (*reason && strcmp(reason, "no_value") != 0 && strcmp(reason, "stale") != 0)
		phrase_add(&note, ", ", "%s", reason);
	if (flags)
		phrase_add(&note, ", ", "%s", format_flags(flags).text);
	return note;
}

static void add_limit(struct table *table, const struct vibmon_alarm *alarm, float limit)
{
	if (isnan(limit))
		table_add(table, STYLE_FAINT, "-");
	else
		table_add(table, STYLE_PLAIN, "%s%.4g", alarm->is_below ? "<" : "", limit);
}

static void add_alarm(struct table *table, struct vibmon *client, const struct vibmon_alarm *alarm)
{
	struct phrase note = describe(alarm->reason, alarm->flags);

	if (alarm->is_latched)
		phrase_add(&note, ", ", "needs ack");
	if (alarm->learning_left_s > 0)
		phrase_add(&note, ", ", "%s to learn",
			   format_duration(alarm->learning_left_s).text);
	table_add(table, STYLE_PLAIN, "%s", alarm->name);
	table_add(table, alarm_style(alarm->state), "%s", alarm_state_text(alarm->state));
	table_add(table, STYLE_PLAIN, "%s", alarm->point);
	table_add(table, style_of_flags(alarm->flags), "%s", format_value(alarm->value).text);
	table_add(table, STYLE_PLAIN, "%s", unit_of(client, alarm->point));
	add_limit(table, alarm, alarm->warning_limit);
	add_limit(table, alarm, alarm->alarm_limit);
	table_add(table, STYLE_PLAIN, "%s", note.text);
}

size_t print_alarms(struct vibmon *client, bool only_active, const char *before)
{
	struct table table = { .layout = "lllrlrrl" };
	struct vibmon_alarm alarm;
	size_t rows = 0;

	for (size_t i = 0; read_alarm(client, i, &alarm); i++) {
		if (only_active && alarm.state == VIBMON_ALARM_OK)
			continue;
		if (rows++ == 0)
			TABLE_HEADING(&table, "NAME", "STATE", "POINT", "VALUE", "UNIT", "WARNING",
				      "ALARM", "NOTE");
		add_alarm(&table, client, &alarm);
	}
	if (rows > 0) {
		fputs(before, stdout);
		table_print(&table);
	}
	return rows;
}

static bool read_next_event(struct vibmon *client, struct vibmon_alarm_event *event)
{
	return vibmon_alarm_event_read(client, event->number, event, sizeof(*event)) == 0;
}

size_t print_alarm_events(struct vibmon *client, size_t most, const char *before)
{
	struct table table = { .layout = "lllrll" };
	struct vibmon_alarm_event event = {};
	size_t rows = 0;

	while (read_next_event(client, &event))
		continue;
	if (event.number == 0)
		return 0;
	event.number = event.number > most ? event.number - most : 0;

	TABLE_HEADING(&table, "WHEN", "NAME", "BECAME", "VALUE", "UNIT", "NOTE");
	for (; read_next_event(client, &event); rows++) {
		table_add(&table, STYLE_PLAIN, "%s", format_timestamp(event.timestamp_ns).text);
		table_add(&table, STYLE_PLAIN, "%s", event.name);
		table_add(&table, alarm_style(event.state), "%s", alarm_state_text(event.state));
		table_add(&table, STYLE_PLAIN, "%s", format_value(event.value).text);
		table_add(&table, STYLE_PLAIN, "%s", unit_of(client, event.point));
		table_add(&table, STYLE_PLAIN, "%s", describe(event.reason, event.flags).text);
	}
	fputs(before, stdout);
	table_print(&table);
	return rows;
}
