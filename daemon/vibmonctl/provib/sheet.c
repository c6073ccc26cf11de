#include "provib/sheet.h"

struct provib_sheet provib_sheet_begin(const struct provib_session *session)
{
	struct provib_sheet sheet = {
		.object = session->call->json ? json_new_object() : NULL,
		.table = { .layout = "ll" },
	};

	provib_sheet_number(&sheet, "node", session->link.node, "");
	provib_sheet_number(&sheet, "baud", session->baud, "");
	return sheet;
}

void provib_sheet_number(struct provib_sheet *sheet, const char *name, double value,
			 const char *unit)
{
	if (sheet->object) {
		json_set(sheet->object, name, json_new_float((float)value));
		return;
	}
	table_add(&sheet->table, STYLE_PLAIN, "%s", name);
	table_add(&sheet->table, STYLE_PLAIN, "%g%s%s", value, *unit ? " " : "", unit);
}

void provib_sheet_word(struct provib_sheet *sheet, const char *name, const char *word)
{
	if (sheet->object) {
		json_set(sheet->object, name, json_new_text(word));
		return;
	}
	table_add(&sheet->table, STYLE_PLAIN, "%s", name);
	table_add(&sheet->table, STYLE_PLAIN, "%s", word);
}

void provib_sheet_print(struct provib_sheet *sheet)
{
	if (sheet->object)
		json_print(sheet->object);
	else
		table_print(&sheet->table);
}
