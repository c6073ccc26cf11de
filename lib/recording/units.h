/* Units as headings spell them. */
#pragma once

#include "recording/format.h"

/* The unit that the text is, with or without brackets, or NULL. */
const struct unit *unit_find(const char *text);

/* The unit in a heading such as "x (g)", "t/ms", "a in m/s²" or "acc_mg", or NULL. */
const struct unit *unit_of_heading(const char *heading);
