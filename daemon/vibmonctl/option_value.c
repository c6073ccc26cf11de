/* Checks the numbers and words that people type. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "output/format.h"
#include "output/message.h"

static int parse_word(const struct option *option, const char *text, double *ret)
{
	struct phrase choices = {};

	for (size_t i = 0; option->words[i]; i++) {
		if (strcasecmp(option->words[i], text) == 0) {
			*ret = (double)i;
			return EXIT_SUCCESS;
		}
		phrase_add(&choices, ", ", "%s", option->words[i]);
	}
	return usage_error("%s: \"%s\" is not one of %s", option->name, text, choices.text);
}

static int check_allowed(const struct option *option, const char *text, double number)
{
	struct phrase choices = {};

	for (const double *allowed = option->allowed; !isnan(*allowed); allowed++) {
		if (*allowed == number)
			return EXIT_SUCCESS;
		phrase_add(&choices, ", ", "%g", *allowed);
	}
	return usage_error("%s: %s is not one of %s", option->name, text, choices.text);
}

static int parse_number(const struct option *option, const char *text, double *ret)
{
	char *end;
	double number = strtod(text, &end);

	if (end == text || *end || !isfinite(number))
		return usage_error("%s: \"%s\" is not a number%s", option->name, text,
				   *end == ',' ? "; write decimals with a point" : "");
	*ret = number;
	if (option->allowed)
		return check_allowed(option, text, number);
	if (number < option->min || number > option->max)
		return usage_error("%s: %s is not between %.15g and %.15g", option->name, text,
				   option->min, option->max);
	if (option->type == OPTION_INTEGER && number != floor(number))
		return usage_error("%s: %s is not a whole number", option->name, text);
	return EXIT_SUCCESS;
}

int parse_value(const struct option *option, const char *text, double *ret)
{
	if (option->type == OPTION_TEXT)
		return EXIT_SUCCESS;
	if (option->type == OPTION_WORD)
		return parse_word(option, text, ret);
	return parse_number(option, text, ret);
}
