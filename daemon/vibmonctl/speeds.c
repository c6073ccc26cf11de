#include "speeds.h"

#include "output/format.h"
#include "output/table.h"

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
