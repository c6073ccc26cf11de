#include "output/report.h"

#include "output/format.h"
#include "output/message.h"
#include "output/table.h"

void report_add_item(struct report *report, struct point_description point, struct reading reading)
{
	report->items = allocated(
		reallocarray(report->items, report->item_count + 1, sizeof(*report->items)));
	report->items[report->item_count++] = (struct report_item){ point, reading };
}

void report_clear(struct report *report)
{
	free(report->items);
	report->items = NULL;
	report->item_count = 0;
}

uint32_t report_flags(const struct report *report)
{
	uint32_t flags = 0;

	for (size_t i = 0; i < report->item_count; i++)
		flags |= report->items[i].reading.flags;
	return flags;
}

json_object *report_json(const struct report *report)
{
	json_object *object = json_new_object();

	json_set(object, "group", json_new_text(report->group));
	if (*report->label)
		json_set(object, "label", json_new_text(report->label));
	json_set(object, "time", json_new_double(report->time_s));
	if (report->from_daemon) {
		json_set(object, "timestamp", json_new_timestamp(report->timestamp_ns));
		json_set(object, "sequence", json_new_count(report->sequence));
	}
	json_set(object, "rpm", json_new_float((float)report->rpm));

	json_object *values = json_set(object, "values", json_new_object());
	json_object *flags = json_set(object, "flags", json_new_object());

	for (size_t i = 0; i < report->item_count; i++) {
		const struct report_item *item = &report->items[i];

		json_set(values, item->point.name, json_new_float(item->reading.value));
		if (item->reading.flags)
			json_set(flags, item->point.name, json_new_flags(item->reading.flags));
	}
	return object;
}

void report_print_title(const struct report *report, const char *detail)
{
	print_title(report->group, report->label);
	print_styled(STYLE_PLAIN, "  %s", detail);
	if (isfinite(report->rpm))
		printf("  %s rpm", format_value(report->rpm).text);
	putchar('\n');
}

void report_print(const struct report *report, const char *detail)
{
	struct table table = { .layout = "ldlll" };

	report_print_title(report, detail);
	TABLE_HEADING(&table, "POINT", "VALUE", "UNIT", "FLAGS", "LABEL");
	for (size_t i = 0; i < report->item_count; i++) {
		const struct report_item *item = &report->items[i];
		enum style style = style_of_flags(item->reading.flags);

		table_add(&table, STYLE_PLAIN, "%s", item->point.name);
		table_add(&table, style, "%s", format_value(item->reading.value).text);
		table_add(&table, STYLE_PLAIN, "%s", item->point.unit);
		table_add(&table, style, "%s", format_flags(item->reading.flags).text);
		table_add(&table, STYLE_PLAIN, "%s", item->point.label);
	}
	table_print(&table);
}
