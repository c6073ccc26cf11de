/* Words from the command line and standard input, and why one was refused. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"

struct range {
	double min;
	double max;
	bool whole;
};

/* Keeps the cause for failure_text(), and returns -EINVAL. */
int fail(const char *format, ...) PRINTF_LIKE(1);
const char *failure_text(void);

/* `what` names the value in a failure. A number may be hexadecimal. */
MUST_CHECK int parse_number(const char *what, const char *text, struct range range, double *ret);

/* Gives the word's index in a list that ends with NULL. */
MUST_CHECK int parse_word(const char *what, const char *text, const char *const *words,
			  double *ret);
