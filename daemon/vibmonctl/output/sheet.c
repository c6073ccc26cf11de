#include "output/sheet.h"

#include <math.h>

struct sheet sheet_begin(bool as_json)
{
	return (struct sheet){ as_json ? json_new_object() : NULL, { .layout = "ll" } };
}

/* Takes `value` over. */
static void add(struct sheet *sheet, const char *name, json_object *value, const char *text,
		const char *unit)
{
	if (sheet->object) {
		json_set(sheet->object, name, value);
		return;
	}
	json_object_put(value);
	table_add(&sheet->table, STYLE_PLAIN, "%s", name);
	table_add(&sheet->table, STYLE_PLAIN, "%s%s%s", text, *unit ? " " : "", unit);
}

void sheet_number(struct sheet *sheet, const char *name, double value, const char *unit)
{
	char text[32] = "-";

	if (!isnan(value))
		snprintf(text, sizeof(text), "%g", value);
	add(sheet, name, json_new_float((float)value), text, isnan(value) ? "" : unit);
}

void sheet_count(struct sheet *sheet, const char *name, uint32_t count, const char *unit)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", count);
	add(sheet, name, json_new_count(count), text, unit);
}

void sheet_word(struct sheet *sheet, const char *name, const char *word)
{
	add(sheet, name, json_new_text(word), word, "");
}

void sheet_print(struct sheet *sheet)
{
	if (sheet->object)
		json_print(sheet->object);
	else
		table_print(&sheet->table);
}
