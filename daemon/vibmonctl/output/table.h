/* Aligned columns. Cells are added row by row. */
#pragma once

#include "output/terminal.h"

#define TABLE_MAX_COLUMNS 16

struct table {
	/* A letter for each column: aligned to the (l)eft, the (r)ight or the (d)ecimal point. */
	const char *layout;
	bool has_heading;
	struct cell *cells;
	size_t cell_count;
};

/* Gives the first row: as many titles as there are columns. */
void table_heading(struct table *table, const char *const *titles);
#define TABLE_HEADING(table, ...) table_heading(table, (const char *const[]){ __VA_ARGS__ })

PRINTF_LIKE(3) void table_add(struct table *table, enum style style, const char *format, ...);

/* Leaves out a column that has nothing but its title, and empties the table. */
void table_print(struct table *table);

/* Begins the line above a table or a plot, after an empty line unless it is the first. */
void print_title(const char *name, const char *label);

/* Ends that line, with the flags that hold for all below it. */
void end_title(uint32_t flags);
