/* The rate as a header states it, directly or as the step between samples. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "recording/table/table.h"
#include "recording/units.h"

#define PUNCTUATION " \t:=,;|\"()[]"

static const struct key {
	const char *words;
	enum quantity quantity;
	bool starts_line; /* since "baud rate" is no rate */
} keys[] = {
	{ "sample rate", FREQUENCY },
	{ "sampling rate", FREQUENCY },
	{ "samplerate", FREQUENCY },
	{ "samplingrate", FREQUENCY },
	{ "sample frequency", FREQUENCY },
	{ "sampling frequency", FREQUENCY },
	{ "sampling freq", FREQUENCY },
	{ "samples per second", FREQUENCY },
	{ "scan rate", FREQUENCY },
	{ "abtastrate", FREQUENCY },
	{ "abtastfrequenz", FREQUENCY },
	{ "fs", FREQUENCY, true },
	{ "rate", FREQUENCY, true },
	{ "odr", FREQUENCY, true },
	{ "sample interval", TIME },
	{ "sampling interval", TIME },
	{ "sample period", TIME },
	{ "sampling period", TIME },
	{ "x axis step", TIME },
	{ "time step", TIME },
	{ "delta x", TIME, true },
	{ "delta t", TIME, true },
	{ "dt", TIME, true },
};

static const char *find_key(const char *line, const struct key *key)
{
	const char *start = key->starts_line ? line : strcasestr(line, key->words);

	return start ? after_key(start, key->words) : NULL;
}

/* Passes over punctuation, and then over a unit if there is one. */
static const char *take_unit(const char *text, const struct unit **unit)
{
	char word[16];

	text += strspn(text, PUNCTUATION);

	size_t length = strcspn(text, PUNCTUATION);

	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	if (!unit_find(word))
		return text;
	*unit = unit_find(word);
	return text + length + strspn(text + length, PUNCTUATION);
}

static bool is_whole(double value)
{
	return fabs(value - round(value)) < 1e-9 * value;
}

/* A step of 0.001 is meant exactly. One of 0.000020 may be that of 51200 Hz, rounded. */
static double doubt_of_step(const struct cell_value *step, double rate_hz)
{
	double doubt = pow(10, step->last_place) / 2 / step->number;
	double analyser_hz = 100 * exp2(round(log2(rate_hz / 100)));

	if (!is_whole(rate_hz))
		return doubt;
	return step->digits > 1 && fabs(analyser_hz / rate_hz - 1) < doubt &&
			       !is_whole(rate_hz / analyser_hz)
		       ? doubt
		       : 0;
}

static void take_rate(struct stated_rate *stated, double rate_hz, double doubt, size_t line)
{
	if (stated->hz > 0 && fabs(rate_hz / stated->hz - 1) > 1e-3 + doubt + stated->doubt)
		stated->is_contradicted = true;
	if (stated->hz == 0 || doubt <= stated->doubt) {
		stated->hz = rate_hz;
		stated->doubt = doubt;
		stated->line = line;
	}
}

/* LabVIEW gives a value for each channel, so there may be several. */
static void take_values(struct table *table, const struct key *key, const char *text, size_t line)
{
	const struct unit *unit = NULL;
	struct cell_value value;

	if (strncasecmp(text, " of ", 4) == 0)
		text += 4;
	text = take_unit(text, &unit);
	while ((text = scan_number(text, table->separator != ',', &value))) {
		bool is_grouped = *text && strchr(" '", *text) && isdigit((unsigned char)text[1]);

		text = take_unit(text, &unit);
		if (is_grouped || (unit && unit->quantity != key->quantity))
			return;

		double amount = value.number * (unit ? unit->factor : 1);

		if (!(amount > 1e-12 && amount < 1e12))
			return;
		if (key->quantity == FREQUENCY)
			take_rate(&table->stated_rate, amount, 0, line);
		else
			take_rate(&table->stated_rate, 1 / amount,
				  doubt_of_step(&value, 1 / amount), line);
	}
}

void table_find_stated_rate(struct table *table, size_t index)
{
	char *line = table->scratch;

	memcpy(line, table->head[index], strlen(table->head[index]) + 1);
	for (char *underscore = line; (underscore = strchr(underscore, '_'));)
		*underscore = ' ';
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		const char *value = find_key(line, &keys[i]);

		if (value)
			take_values(table, &keys[i], value, index + 1);
	}
}
