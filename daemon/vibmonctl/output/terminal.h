/* What standard output can show, and text that is safe to send there. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/macros.h"

enum style {
	STYLE_PLAIN,
	STYLE_HEADING,
	STYLE_FAINT,
	STYLE_GOOD,
	STYLE_DOUBTFUL,
	STYLE_BAD,
	STYLE_GRAPH,
	STYLE_SELECTED,
};

struct terminal {
	bool is_screen; /* a terminal that takes escape codes */
	bool has_colour;
	bool has_unicode;
};

struct terminal_size {
	int columns;
	int rows;
};

extern struct terminal terminal;

void terminal_detect(void);

/* 80 by 24 for a file or a pipe. */
struct terminal_size terminal_size(void);

/* The escape code that starts a style, or "" where there are none. STYLE_PLAIN ends one. */
const char *style_code(enum style style);

/* How a value with these flags is shown. */
enum style style_of_flags(uint32_t flags);

/* The length of the UTF-8 character at `text`. A byte that starts none is 1 long, and 0. */
size_t decode_character(const char *text, wchar_t *ret);

/* Formats text, with ? for control codes and for what cannot be shown. The caller frees it. */
__attribute__((format(printf, 1, 0))) char *format_printable(const char *format, va_list arguments);

/* In columns, of printable text. */
int text_width(const char *text);

/* How many bytes of printable text fit into `columns`. */
size_t text_fit(const char *text, int columns);

/* Prints printable text, so a newline needs a call of its own. */
PRINTF_LIKE(2) void print_styled(enum style style, const char *format, ...);
