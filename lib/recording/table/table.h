/*
 * A text table. Its first lines give the layout and the columns. Then it is read twice: once to
 * check every row and to measure the rate, and once for the samples.
 */
#pragma once

#include "recording/table/lines.h"
#include "recording/table/timeline.h"

#define HEAD_LINES 4096
#define HEAD_BYTES (2 << 20)
#define NO_COLUMN SIZE_MAX

/* What the first rows have in a column. */
struct column_survey {
	size_t numbers;
	size_t clocks;
	size_t texts;
	size_t rises;
	size_t falls;
	double last;
	bool has_fractions;
};

/* Something that deserves a warning: how often it came, and where first. */
struct finding {
	uint64_t count;
	uint64_t line;
};

struct stated_rate {
	double hz;    /* 0: the header has none */
	double doubt; /* the fraction by which rounding may have moved it */
	bool is_contradicted;
	size_t line;
};

struct table {
	const struct recording_options *options; /* while it is being opened */
	struct file_description *file;
	struct lines lines;
	off_t size;

	char *head[HEAD_LINES]; /* the first lines, in UTF-8 */
	size_t head_count;
	size_t header_count; /* of those, the ones above the first row */
	char scratch[2 * MAX_LINE_LENGTH + 1];
	struct cells cells;

	char separator;
	char mark;        /* decimal; 0 until one was seen */
	size_t min_cells; /* of a row */
	bool is_labview;
	bool has_headings;
	struct stated_rate stated_rate;
	struct column_survey surveys[MAX_COLUMNS];
	size_t time_column;
	struct timeline timeline;

	/* Of one pass through the rows */
	uint64_t rows;
	bool row_waits; /* in `cells`, behind the gap that stands for its jump */
	bool after_header;
	struct finding missing;
	struct finding jumps;
	struct finding segments;
	struct finding blank_rows;
	double first_jump;
	uint64_t blanks_since_row;
	uint64_t footer_line;
	char footer[COLUMN_NAME_SIZE];
};

/* layout.c */
MUST_CHECK int table_find_layout(struct table *table, char *error);
/* Splits a line of the head into `cells`. */
const struct cells *table_split_head(struct table *table, size_t index);

/* header.c */
void table_read_header(struct table *table);
/* Where the value begins, if the line begins with that key; else NULL. */
const char *after_key(const char *line, const char *key);

/* stated_rate.c */
void table_find_stated_rate(struct table *table, size_t index);

/* columns.c */
MUST_CHECK int table_sort_columns(struct table *table, char *error);

/* rows.c */
MUST_CHECK int table_rewind_rows(struct table *table, char *error);
/* 1 with the samples of the chosen columns in their places in `row`, or 0 at the end. */
MUST_CHECK int table_next_row(struct table *table, float *row, char *error);

/* rate.c: gives the file a rate, or a question. */
void table_choose_rate(struct table *table);

/* A spreadsheet's #N/A or #VALUE! is a cell, not a comment. */
static inline bool is_comment(const char *line)
{
	return line[0] == '#' && !(line[1] >= 'A' && line[1] <= 'Z');
}
