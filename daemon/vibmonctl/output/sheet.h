/* Named values of one device, as a table or as a JSON object. */
#pragma once

#include "output/json.h"
#include "output/table.h"

struct sheet {
	json_object *object; /* or NULL */
	struct table table;
};

struct sheet sheet_begin(bool as_json);
void sheet_number(struct sheet *sheet, const char *name, double value, const char *unit);
void sheet_count(struct sheet *sheet, const char *name, uint32_t count, const char *unit);
void sheet_word(struct sheet *sheet, const char *name, const char *word);
void sheet_print(struct sheet *sheet);
