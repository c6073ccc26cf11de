/* The whole terminal, through ncurses. */
#pragma once

#include "output/terminal.h"

enum screen_key {
	SCREEN_KEY_NONE,
	SCREEN_KEY_UP,
	SCREEN_KEY_DOWN,
	SCREEN_KEY_PAGE_UP,
	SCREEN_KEY_PAGE_DOWN,
	SCREEN_KEY_QUIT, /* also a signal, or the terminal is gone */
};

MUST_CHECK int screen_open(void);

/* Leaves the terminal as it was found. */
void screen_close(void);

/* Begins an empty picture, which screen_show() puts in the place of the last. */
struct terminal_size screen_begin(void);
void screen_show(void);

/* Goes to the start of a row. Text for a row that the terminal lacks is dropped. */
void screen_row(int row);

/*
 * Writes on in the row, as far as it reaches. The text is cut or filled to a `width` that is not 0,
 * and stands at its right end if that is negative. A number that does not fit is left out.
 */
PRINTF_LIKE(3) void screen_put(int width, enum style style, const char *format, ...);

/* Writes as many whole names as the row has room for, and a + if there are more. */
void screen_put_flags(uint32_t flags);

/* How many columns the row has left. */
int screen_room(void);

enum screen_key screen_wait(int timeout_ms);
