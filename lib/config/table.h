/* Fills structs from libconfig's tree, as tables of settings describe them. */
#pragma once

#include "config/arena.h"
#include "config/origin.h"

struct loader {
	struct config_report *report;
	struct arena *arena;
	const char *folder;
	const struct source_type *const *types;
};

static inline void *member_at(const void *object, size_t offset)
{
	return (char *)object + offset;
}

/*
 * A key that is absent or refused leaves its fallback, which for a required text is "". Returns
 * whether all required keys are good. Keys that the table lacks are not looked at.
 */
bool table_read(struct loader *loader, config_setting_t *group, const struct setting *table,
		void *object, size_t size);

/* Fills an object that starts zeroed as an empty group would. */
void table_set_fallbacks(const struct setting *table, void *object);

/* Reports the keys that are in neither table. `more` may be NULL. */
void table_refuse_unknown(struct loader *loader, const config_setting_t *group,
			  const struct setting *table, const struct setting *more);

/* Reads one bool, number or text of the given type, or reports why it cannot. */
bool value_read(struct loader *loader, const config_setting_t *node, const struct setting *row,
		enum setting_type type, void *ret);

/* Reports that the node is not `expected`, and returns false. */
bool value_refuse(struct loader *loader, const config_setting_t *node, const struct setting *row,
		  const char *expected);
