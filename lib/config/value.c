/* Single values: their type, their range, and the words for what is wrong with them. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "config/encoding.h"
#include "config/normalise.h"
#include "config/table.h"

#define SHOWN_SIZE 80

/* The node's text if it is a string, else NULL. */
static const char *quoted_text(const config_setting_t *node)
{
	const char *text = config_setting_get_string(node);

	return text && *text != UNQUOTED_PREFIX ? text : NULL;
}

static bool is_number(const config_setting_t *node)
{
	return config_setting_type(node) == CONFIG_TYPE_FLOAT;
}

static const char *show(const config_setting_t *node, char shown[SHOWN_SIZE])
{
	const char *text = config_setting_get_string(node);

	if (config_setting_is_aggregate(node))
		return config_setting_is_group(node) ? "a group" : "a list";
	if (config_setting_type(node) == CONFIG_TYPE_BOOL)
		return config_setting_get_bool(node) ? "true" : "false";
	if (text && *text == UNQUOTED_PREFIX)
		return text + 1;
	if (text)
		snprintf(shown, SHOWN_SIZE, "\"%.60s%s\"", text, strlen(text) > 60 ? "..." : "");
	else if (isfinite(config_setting_get_float(node)))
		snprintf(shown, SHOWN_SIZE, "%.15g", config_setting_get_float(node));
	else
		return "a number this large";
	return shown;
}

static bool refuse(struct loader *loader, const config_setting_t *node, const struct setting *row,
		   const char *expected, const char *hint)
{
	char shown[SHOWN_SIZE];

	report_error(loader->report, config_setting_source_line(node), row->key, "%s is not %s%s",
		     show(node, shown), expected, hint);
	return false;
}

bool value_refuse(struct loader *loader, const config_setting_t *node, const struct setting *row,
		  const char *expected)
{
	return refuse(loader, node, row, expected, "");
}

static bool has_range(const struct setting *row)
{
	return row->min != 0 || row->max != 0;
}

static bool is_allowed(const struct setting *row, double number, bool is_whole)
{
	if (!isfinite(number))
		return false;
	if (is_whole && (number != floor(number) || number < INT_MIN || number > INT_MAX))
		return false;
	if (!row->allowed)
		return !has_range(row) || (number >= row->min && number <= row->max);
	for (const double *allowed = row->allowed; !isnan(*allowed); allowed++)
		if (number == *allowed)
			return true;
	return false;
}

static void describe_numbers(const struct setting *row, bool is_whole, char *out, size_t size)
{
	const char *kind = is_whole ? "a whole number" : "a number";
	const char *space = row->unit && *row->unit ? " " : "";
	const char *unit = row->unit ? row->unit : "";
	char list[REPORT_TEXT_SIZE] = "";
	char shown[SHOWN_SIZE];

	for (const double *allowed = row->allowed; allowed && !isnan(*allowed); allowed++) {
		snprintf(shown, sizeof(shown), "%.15g", *allowed);
		report_append(list, shown);
	}
	if (row->allowed)
		snprintf(out, size, "one of %s%s%s", list, space, unit);
	else if (has_range(row) || is_whole)
		snprintf(out, size, "%s from %.15g to %.15g%s%s", kind,
			 has_range(row) ? row->min : INT_MIN, has_range(row) ? row->max : INT_MAX,
			 space, unit);
	else
		snprintf(out, size, "a finite number");
}

static const char *number_hint(const config_setting_t *node)
{
	const char *text = config_setting_get_string(node);

	if (!text)
		return "";
	if (strchr(text, ','))
		return "; write a decimal point, and no thousands separator";
	return quoted_text(node) ? "; write it without quotes"
				 : "; write digits only, with no unit";
}

static bool read_number(struct loader *loader, const config_setting_t *node,
			const struct setting *row, bool is_whole, void *ret)
{
	double number = is_number(node) ? config_setting_get_float(node) : NAN;
	char expected[REPORT_TEXT_SIZE];

	if (!is_allowed(row, number, is_whole)) {
		describe_numbers(row, is_whole, expected, sizeof(expected));
		return refuse(loader, node, row, expected, number_hint(node));
	}
	if (is_whole)
		*(int *)ret = (int)number;
	else
		*(double *)ret = number;
	return true;
}

static bool read_bool(struct loader *loader, const config_setting_t *node,
		      const struct setting *row, bool *ret)
{
	if (config_setting_type(node) != CONFIG_TYPE_BOOL)
		return refuse(loader, node, row, "true or false",
			      quoted_text(node) ? "; write either without quotes" : "");
	*ret = config_setting_get_bool(node);
	return true;
}

static bool read_word(struct loader *loader, const config_setting_t *node,
		      const struct setting *row, int *ret)
{
	const char *text = quoted_text(node);
	char list[REPORT_TEXT_SIZE] = "";
	char expected[REPORT_TEXT_SIZE];
	char word[SHOWN_SIZE];

	for (int i = 0; row->words[i]; i++) {
		if (text && strcasecmp(text, row->words[i]) == 0) {
			*ret = i;
			return true;
		}
		snprintf(word, sizeof(word), "\"%s\"", row->words[i]);
		report_append(list, word);
	}
	snprintf(expected, sizeof(expected), "one of %s", list);
	return refuse(loader, node, row, expected, text ? "" : "; write it in double quotes");
}

static bool check_text(struct loader *loader, const config_setting_t *node,
		       const struct setting *row, enum setting_type type, const char *text)
{
	unsigned line = config_setting_source_line(node);

	if (!text)
		return refuse(loader, node, row, "text", "; write it in straight double quotes");
	if (!utf8_is_valid(text))
		return refuse(loader, node, row, "UTF-8", "; save the file as UTF-8");
	if (type == SETTING_TYPE_NAME && !is_name(text))
		return refuse(loader, node, row, "a name", "; a name is " NAME_RULE);
	if (type == SETTING_TYPE_PATH && !*text)
		return refuse(loader, node, row, "a path", "; name a file");
	if (row->max_bytes > 0 && strlen(text) > row->max_bytes) {
		report_error(loader->report, line, row->key,
			     "has %zu bytes as UTF-8; at most %zu are allowed", strlen(text),
			     row->max_bytes);
		return false;
	}
	return true;
}

static bool read_text(struct loader *loader, const config_setting_t *node,
		      const struct setting *row, enum setting_type type, const char **ret)
{
	const char *text = quoted_text(node);
	char digits[SHOWN_SIZE];

	if (type == SETTING_TYPE_TEXT && is_number(node)) {
		/* Beyond this a double no longer has the digits that were typed. */
		if (fabs(config_setting_get_float(node)) >= 1e15)
			return refuse(loader, node, row, "a number of up to 15 digits",
				      "; write it in double quotes");
		text = show(node, digits);
	}
	if (!check_text(loader, node, row, type, text))
		return false;

	if (type == SETTING_TYPE_PATH && *text != '/')
		text = arena_print(loader->arena, "%s/%s", loader->folder, text);
	else
		text = arena_print(loader->arena, "%s", text);
	if (text)
		*ret = text;
	return text != NULL;
}

bool value_read(struct loader *loader, const config_setting_t *node, const struct setting *row,
		enum setting_type type, void *ret)
{
	switch (type) {
	case SETTING_TYPE_BOOL:
		return read_bool(loader, node, row, ret);
	case SETTING_TYPE_INT:
	case SETTING_TYPE_NUMBER:
		return read_number(loader, node, row, type == SETTING_TYPE_INT, ret);
	case SETTING_TYPE_WORD:
		return read_word(loader, node, row, ret);
	default:
		return read_text(loader, node, row, type, ret);
	}
}
