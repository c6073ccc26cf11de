/* The cells of a line, and what each one holds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "recording/format.h"

/* As a separator: any run of spaces and tabs. */
#define BLANKS ' '

struct cells {
	size_t count;  /* MAX_COLUMNS + 1 stands for any more */
	size_t filled; /* up to the last one that is not empty */
	char *text[MAX_COLUMNS + 1];
};

enum cell_kind {
	CELL_MISSING, /* empty, or a word such as NaN */
	CELL_NUMBER,
	CELL_CLOCK, /* a time of day, with or without a date */
	CELL_TEXT,
};

struct cell_value {
	enum cell_kind kind;
	double number;  /* of a clock, the seconds since midnight; NaN for the other kinds */
	char mark;      /* its decimal mark, or 0 */
	int digits;     /* significant ones */
	int last_place; /* the power of ten of its last digit */
};

/* Cuts the line up in place. The cells lose their quotes and the blanks around them. */
void cells_split(struct cells *cells, char *line, char separator);

struct cell_value cell_value(const char *text);

/* Reads the number at the start, in any locale. Returns where it ends, or NULL without one. */
const char *scan_number(const char *text, bool takes_comma, struct cell_value *ret);
