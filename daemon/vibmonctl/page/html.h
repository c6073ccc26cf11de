#pragma once

#include <stdio.h>

#include "base/macros.h"

/* Writes text that stays text, in an element or in a quoted attribute. */
PRINTF_LIKE(2) void html_text(FILE *page, const char *format, ...);

/* Writes such text as an element. `tag` may have attributes, as in "td class=n". */
PRINTF_LIKE(3) void html_element(FILE *page, const char *tag, const char *format, ...);
