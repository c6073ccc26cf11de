#include "recording/table/cells.h"

#include <math.h>
#include <string.h>

#define NO_BREAK_SPACE "\xc2\xa0"
#define MINUS_SIGN "\xe2\x88\x92"
#define MAX_EXACT_DIGITS 19

static bool is_digit(char character)
{
	return character >= '0' && character <= '9';
}

static bool is_blank(char character)
{
	return character == ' ' || character == '\t';
}

static char *skip_blanks(char *text, char separator)
{
	while (is_blank(*text) && (*text != separator || separator == BLANKS))
		text++;
	return text;
}

static char *trim(char *text, char *end)
{
	while (end > text) {
		if (is_blank(end[-1]))
			end--;
		else if (end - text >= 2 && memcmp(end - 2, NO_BREAK_SPACE, 2) == 0)
			end -= 2;
		else
			break;
	}
	*end = '\0';
	while (is_blank(*text) || (text[0] == NO_BREAK_SPACE[0] && text[1] == NO_BREAK_SPACE[1]))
		text += is_blank(*text) ? 1 : 2;
	return text;
}

/* Between blanks, a unit in brackets stays with its name, as in "Time (s)". */
static bool ends_cell(char *text, char separator)
{
	if (separator != BLANKS || !is_blank(*text))
		return *text == separator || *text == '\0';
	return *text == '\t' || (text[1] != '(' && text[1] != '[');
}

/* Moves the quoted text to `*end`, and returns what follows it. */
static char *unquote(char *text, char **end)
{
	for (text++; *text; text++) {
		if (*text == '"' && *++text != '"')
			break;
		*(*end)++ = *text;
	}
	return text;
}

void cells_split(struct cells *cells, char *line, char separator)
{
	cells->count = 0;
	cells->filled = 0;
	for (bool has_more = true; has_more && cells->count <= MAX_COLUMNS;) {
		char *start = skip_blanks(line, separator);
		char *end = start;

		if (separator == BLANKS && !*start && cells->count > 0)
			break;
		line = *start == '"' ? unquote(start, &end) : start;
		while (!ends_cell(line, separator))
			*end++ = *line++;
		has_more = *line++ != '\0';
		start = trim(start, end);
		cells->text[cells->count++] = start;
		if (*start)
			cells->filled = cells->count;
	}
}

static double times_power_of_ten(double value, int power)
{
	static const double exact[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
					1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
					1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };
	size_t size = abs(power);
	double factor = size < ARRAY_SIZE(exact) ? exact[size] : pow(10, (double)size);

	if (value == 0)
		return 0;
	return power < 0 ? value / factor : value * factor;
}

static const char *scan_exponent(const char *text, int *power)
{
	if ((*text | 0x20) != 'e' && *text != 'D')
		return text;

	const char *digit = text + 1 + (text[1] == '-' || text[1] == '+');
	int size = 0;

	if (!is_digit(*digit))
		return text;
	for (; is_digit(*digit); digit++)
		size = size < 1000 ? 10 * size + (*digit - '0') : size;
	*power += text[1] == '-' ? -size : size;
	return digit;
}

static const char *scan_digits(const char *text, uint64_t *mantissa, struct cell_value *value)
{
	for (; is_digit(*text); text++) {
		if (value->digits == MAX_EXACT_DIGITS) {
			value->last_place += !value->mark;
			continue;
		}
		*mantissa = 10 * *mantissa + (*text - '0');
		value->digits += *mantissa > 0;
		value->last_place -= value->mark != 0;
	}
	return text;
}

const char *scan_number(const char *text, bool takes_comma, struct cell_value *ret)
{
	struct cell_value value = { CELL_NUMBER };
	bool has_minus_sign = *text == MINUS_SIGN[0] && strncmp(text, MINUS_SIGN, 3) == 0;
	bool is_negative = has_minus_sign || *text == '-';
	uint64_t mantissa = 0;

	text += has_minus_sign ? 3 : *text == '-' || *text == '+';
	if (!is_digit(text[*text == '.']))
		return NULL;
	text = scan_digits(text, &mantissa, &value);
	if (*text == '.' || (takes_comma && *text == ',' && is_digit(text[1]))) {
		value.mark = *text;
		text = scan_digits(text + 1, &mantissa, &value);
	}
	text = scan_exponent(text, &value.last_place);
	value.number = times_power_of_ten((double)mantissa, value.last_place);
	if (is_negative)
		value.number = -value.number;
	*ret = value;
	return text;
}

/*
 * Such as "2024-03-01T17:03:56.120Z", "5:03:56,12 PM" and "03:56.120". The date, in any order, is
 * ignored.
 */
static bool scan_clock(const char *text, struct cell_value *ret)
{
	const char *colon = strchr(text, ':');

	if (!is_digit(*text) || !colon || !is_digit(colon[-1]) || !is_digit(colon[1]) ||
	    !is_digit(colon[2]))
		return false;

	bool has_hours = colon[3] == ':' && is_digit(colon[4]);
	const char *end = scan_number(colon + (has_hours ? 4 : 1), true, ret);
	int minutes = colon[-1] - '0';

	if (!end || (*end && !strchr("Z+- ", *end)) || !(has_hours || ret->mark))
		return false;
	if (colon - text >= 2 && is_digit(colon[-2]))
		minutes += 10 * (colon[-2] - '0');
	if (has_hours)
		minutes = 60 * minutes + 10 * (colon[1] - '0') + (colon[2] - '0');
	ret->kind = CELL_CLOCK;
	ret->number += 60 * minutes;
	return true;
}

struct cell_value cell_value(const char *text)
{
	static const char *const missing[] = { "",    "nan",  "-nan", "na", "n/a",  "#n/a",
					       "#nv", "null", "none", "-",  "-inf", "inf" };
	struct cell_value value;
	const char *end = scan_number(text, true, &value);

	if ((end && !*end) || scan_clock(text, &value))
		return value;
	for (size_t i = 0; i < ARRAY_SIZE(missing); i++) {
		if (strcasecmp(text, missing[i]) == 0)
			return (struct cell_value){ CELL_MISSING, NAN };
	}
	return (struct cell_value){ CELL_TEXT, NAN };
}
