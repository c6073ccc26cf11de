/* Compares by the tables, so that a new key cannot be forgotten on a reload. */
#include <string.h>

#include "config/sections.h"

static bool same_number(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

static bool same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_value(enum setting_type type, const void *a, const void *b)
{
	switch (type) {
	case SETTING_TYPE_BOOL:
		return *(const bool *)a == *(const bool *)b;
	case SETTING_TYPE_INT:
	case SETTING_TYPE_WORD:
		return *(const int *)a == *(const int *)b;
	case SETTING_TYPE_NUMBER:
	case SETTING_TYPE_NUMBERS:
		return same_number(*(const double *)a, *(const double *)b);
	default:
		return same_text(*(const char *const *)a, *(const char *const *)b);
	}
}

/* The tables bound the depth. NOLINTBEGIN(misc-no-recursion) */

static bool same_settings(const struct setting *table, const void *a, const void *b);

static bool same_list(const struct setting *row, const void *a, const void *b)
{
	size_t count = *(const size_t *)member_at(a, row->count_offset);
	const char *a_items;
	const char *b_items;

	if (count != *(const size_t *)member_at(b, row->count_offset))
		return false;
	memcpy(&a_items, member_at(a, row->offset), sizeof(a_items));
	memcpy(&b_items, member_at(b, row->offset), sizeof(b_items));

	for (size_t i = 0; i < count; i++) {
		const void *a_item = a_items + i * row->item_size;
		const void *b_item = b_items + i * row->item_size;

		if (row->type == SETTING_TYPE_LIST ? !same_settings(row->items, a_item, b_item)
						   : !same_value(row->type, a_item, b_item))
			return false;
	}
	return true;
}

static bool same_row(const struct setting *row, const void *a, const void *b)
{
	if (row->item_size > 0)
		return same_list(row, a, b);
	return same_value(row->type, member_at(a, row->offset), member_at(b, row->offset));
}

static bool same_settings(const struct setting *table, const void *a, const void *b)
{
	for (const struct setting *row = table; row && row->key; row++)
		if (!row->is_caption && !same_row(row, a, b))
			return false;
	return true;
}

/* NOLINTEND(misc-no-recursion) */

bool source_config_equal(const struct source_config *a, const struct source_config *b)
{
	if (!same_text(a->name, b->name) || a->type != b->type)
		return false;
	return !a->type || same_settings(a->type->settings, a->settings, b->settings);
}

bool speed_config_equal(const struct speed_config *a, const struct speed_config *b)
{
	return same_settings(speed_settings, a, b);
}

bool channel_config_equal(const struct channel_config *a, const struct channel_config *b)
{
	return same_settings(channel_config_settings, a, b);
}

bool meter_config_equal(const struct meter_config *a, const struct meter_config *b)
{
	return same_settings(meter_config_settings, a, b);
}

bool output_config_equal(const struct output_config *a, const struct output_config *b)
{
	return same_settings(output_config_settings, a, b);
}
