#include "knob.h"

#include <math.h>
#include <string.h>

static double *values_of(const struct knob *knob, void *owner)
{
	return (double *)((char *)owner + knob->offset);
}

static size_t count_of(const struct knob *knob)
{
	return knob->size / sizeof(double);
}

static void set_all(const struct knob *knob, void *owner, double value)
{
	for (size_t i = 0; i < count_of(knob); i++)
		values_of(knob, owner)[i] = value;
}

void knobs_initialise(const struct knob *knobs, void *owner)
{
	for (; knobs->name; knobs++)
		set_all(knobs, owner, knobs->initial);
}

const struct knob *knob_find(const struct knob *knobs, const char *name)
{
	size_t length = strcspn(name, ".");

	for (; knobs->name; knobs++)
		if (strlen(knobs->name) == length && strncmp(knobs->name, name, length) == 0)
			return knobs;
	return NULL;
}

static int parse_value(const struct knob *knob, const char *text, double *ret)
{
	if (isnan(knob->initial) && strcmp(text, "auto") == 0) {
		*ret = NAN;
		return 0;
	}
	if (knob->words)
		return parse_word(knob->name, text, knob->words, ret);
	return parse_number(knob->name, text, knob->range, ret);
}

int knob_set(const struct knob *knob, void *owner, const char *name, const char *text)
{
	const struct range numbers = { 1, (double)count_of(knob), true };
	const char *dot = strchr(name, '.');
	double value, number;
	int r;

	r = parse_value(knob, text, &value);
	if (r < 0)
		return r;
	if (!dot) {
		set_all(knob, owner, value);
		return 0;
	}
	r = parse_number("what follows the dot", dot + 1, numbers, &number);
	if (r < 0)
		return r;
	values_of(knob, owner)[(size_t)number - 1] = value;
	return 0;
}
