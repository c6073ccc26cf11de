#include "config/table.h"

#include <string.h>

#include "config/normalise.h"
#include "config/sections.h"
#include "config/suggest.h"

static void set_fallback(const struct setting *row, void *object)
{
	void *member = member_at(object, row->offset);

	switch (row->type) {
	case SETTING_TYPE_BOOL:
		*(bool *)member = row->fallback != 0;
		break;
	case SETTING_TYPE_INT:
	case SETTING_TYPE_WORD:
		*(int *)member = (int)row->fallback;
		break;
	case SETTING_TYPE_NUMBER:
		*(double *)member = row->fallback;
		break;
	case SETTING_TYPE_STRING:
	case SETTING_TYPE_TEXT:
	case SETTING_TYPE_NAME:
	case SETTING_TYPE_PATH:
		*(const char **)member = row->required ? "" : row->fallback_text;
		break;
	case SETTING_TYPE_NUMBERS:
	case SETTING_TYPE_STRINGS:
	case SETTING_TYPE_LIST:
		break; /* The struct starts zeroed. */
	}
}

void table_set_fallbacks(const struct setting *table, void *object)
{
	for (const struct setting *row = table; row->key; row++)
		set_fallback(row, object);
}

static bool has_key(const struct setting *table, const char *key)
{
	for (; table && table->key; table++)
		if (strcmp(table->key, key) == 0)
			return true;
	return false;
}

static void offer_keys(struct suggestion *suggestion, const struct setting *table)
{
	for (; table && table->key; table++)
		suggestion_offer(suggestion, table->key);
}

void table_refuse_unknown(struct loader *loader, const config_setting_t *group,
			  const struct setting *table, const struct setting *more)
{
	for (int i = 0; i < config_setting_length(group); i++) {
		const config_setting_t *node = config_setting_get_elem(group, i);
		const char *key = config_setting_name(node);

		if (*key == REPEATED_PREFIX || has_key(table, key) || has_key(more, key))
			continue;

		struct suggestion suggestion = { .typed = key };

		if (!report_is_full(loader->report)) {
			offer_keys(&suggestion, table);
			offer_keys(&suggestion, more);
		}
		report_error(loader->report, config_setting_source_line(node), key,
			     "unknown key; %s", suggestion_text(&suggestion));
	}
}

/* The tables bound the depth. NOLINTBEGIN(misc-no-recursion) */

static bool read_item(struct loader *loader, config_setting_t *node, const struct setting *row,
		      void *item)
{
	if (row->type == SETTING_TYPE_NUMBERS)
		return value_read(loader, node, row, SETTING_TYPE_NUMBER, item);
	if (row->type == SETTING_TYPE_STRINGS)
		return value_read(loader, node, row, SETTING_TYPE_STRING, item);
	if (!config_setting_is_group(node))
		return value_refuse(loader, node, row, "a group, { key = value; ... }");

	table_read(loader, node, row->items, item, row->item_size);
	if (row->items == source_settings)
		source_read_own_keys(loader, node, item);
	else
		table_refuse_unknown(loader, node, row->items, NULL);
	return true;
}

static const char *list_example(const struct setting *row)
{
	if (row->type == SETTING_TYPE_NUMBERS)
		return "a list of numbers, [ 1, 2, ... ]";
	if (row->type == SETTING_TYPE_STRINGS)
		return "a list of texts, [ \"a\", \"b\", ... ]";
	return "a list of groups, ( { ... }, { ... } )";
}

static bool read_list(struct loader *loader, config_setting_t *node, const struct setting *row,
		      void *object)
{
	if (!config_setting_is_list(node))
		return value_refuse(loader, node, row, list_example(row));

	size_t length = (size_t)config_setting_length(node);

	if (row->max_count > 0 && length > row->max_count) {
		report_error(loader->report, config_setting_source_line(node), row->key,
			     "has %zu entries; at most %zu are allowed", length, row->max_count);
		return false;
	}
	if (length == 0)
		return true;

	char *items = arena_allocate(loader->arena, length * row->item_size);
	size_t count = 0;

	if (!items)
		return false;
	for (unsigned i = 0; i < length; i++)
		count += read_item(loader, config_setting_get_elem(node, i), row,
				   items + count * row->item_size);
	memcpy(member_at(object, row->offset), &items, sizeof(items));
	*(size_t *)member_at(object, row->count_offset) = count;
	return count == length;
}

static bool read_row(struct loader *loader, config_setting_t *group, const struct setting *row,
		     void *object)
{
	config_setting_t *node = config_setting_get_member(group, row->key);
	bool is_good;

	set_fallback(row, object);
	if (!node) {
		if (row->required)
			report_error(loader->report, config_setting_source_line(group), row->key,
				     "is missing; this entry of %s needs it",
				     config_setting_name(config_setting_parent(group)));
		return false;
	}
	if (row->item_size > 0)
		is_good = read_list(loader, node, row, object);
	else
		is_good = value_read(loader, node, row, row->type, member_at(object, row->offset));
	if (!is_good)
		origin_refuse(node);
	return is_good;
}

bool table_read(struct loader *loader, config_setting_t *group, const struct setting *table,
		void *object, size_t size)
{
	bool is_complete = true;

	origin_add(loader->report, object, size, table, group);
	for (const struct setting *row = table; row->key; row++)
		if (!read_row(loader, group, row, object) && row->required)
			is_complete = false;
	return is_complete;
}

/* NOLINTEND(misc-no-recursion) */
