#include "speeds.h"

#include "output/format.h"
#include "output/table.h"

json_object *speed_json(const struct vibmon_speed_status *speed)
{
	json_object *object = json_new_object();

	json_set(object, "name", json_new_text(speed->name));
	json_set(object, "label", json_new_text(speed->label));
	json_set(object, "rpm", json_new_double(speed->rpm));
	json_set(object, "origin", json_new_text(speed->origin));
	return object;
}

void print_speeds(struct vibmon *client)
{
	struct table table = { .layout = "ldlll" };
	struct vibmon_speed_status speed;

	TABLE_HEADING(&table, "SPEED", "RPM", "FROM", "FLAGS", "LABEL");
	for (size_t i = 0; read_speed(client, i, &speed) == 0; i++) {
		enum style style = style_of_flags(speed.flags);

		table_add(&table, STYLE_PLAIN, "%s", speed.name);
		table_add(&table, style, "%s", format_value(speed.rpm).text);
		table_add(&table, STYLE_PLAIN, "%s", speed.origin);
		table_add(&table, style, "%s", format_flags(speed.flags).text);
		table_add(&table, STYLE_PLAIN, "%s", speed.label);
	}
	table_print(&table);
}
