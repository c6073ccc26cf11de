/* Named values of one sensor, as a table or as a JSON object. */
#pragma once

#include "output/json.h"
#include "output/table.h"
#include "provib/session.h"

struct provib_sheet {
	json_object *object; /* or NULL */
	struct table table;
};

/* It begins with the node and the baud rate. */
struct provib_sheet provib_sheet_begin(const struct provib_session *session);
void provib_sheet_number(struct provib_sheet *sheet, const char *name, double value,
			 const char *unit);
void provib_sheet_word(struct provib_sheet *sheet, const char *name, const char *word);
void provib_sheet_print(struct provib_sheet *sheet);
