#include "parse.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char failure[512];

int fail(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(failure, sizeof(failure), format, arguments);
	va_end(arguments);

	for (char *letter = failure; *letter; letter++)
		if (iscntrl((unsigned char)*letter))
			*letter = '?';
	return -EINVAL;
}

const char *failure_text(void)
{
	return failure;
}

int parse_number(const char *what, const char *text, struct range range, double *ret)
{
	char *end;
	double value = strtod(text, &end);
	bool in_range = value >= range.min && value <= range.max;

	if (end == text || *end || !in_range || (range.whole && value != floor(value))) {
		fail("%s must be a %snumber from %.10g to %.10g, not \"%s\"", what,
		     range.whole ? "whole " : "", range.min, range.max, text);
		return -EINVAL;
	}
	*ret = value;
	return 0;
}

int parse_word(const char *what, const char *text, const char *const *words, double *ret)
{
	char list[128] = "";

	for (int i = 0; words[i]; i++) {
		size_t used = strlen(list);

		if (strcasecmp(text, words[i]) == 0) {
			*ret = i;
			return 0;
		}
		snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "", words[i]);
	}
	fail("%s must be one of %s, not \"%s\"", what, list, text);
	return -EINVAL;
}
