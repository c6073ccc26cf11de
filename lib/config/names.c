#include "config/names.h"

#include <assert.h>
#include <string.h>

#include "config/origin.h"
#include "config/suggest.h"

#define ERRORS_WITH_SUGGESTIONS 100

static_assert(offsetof(struct source_config, name) == 0, "the name comes first");
static_assert(offsetof(struct speed_config, name) == 0, "the name comes first");
static_assert(offsetof(struct channel_config, name) == 0, "the name comes first");
static_assert(offsetof(struct meter_config, name) == 0, "the name comes first");
static_assert(offsetof(struct alarm_config, name) == 0, "the name comes first");
static_assert(offsetof(struct output_config, name) == 0, "the name comes first");
static_assert(offsetof(struct band, name) == 0, "the name comes first");
static_assert(offsetof(struct point_description, name) == 0, "the name comes first");

static const char *const *name_at(struct names names, size_t index)
{
	return (const void *)((const char *)names.items + index * names.item_size);
}

const void *names_find(struct names names, const char *name)
{
	for (size_t i = 0; *name && i < names.count; i++)
		if (strcmp(*name_at(names, i), name) == 0)
			return name_at(names, i);
	return NULL;
}

bool names_are_worth_suggesting(const struct config_report *report)
{
	return report->error_count < ERRORS_WITH_SUGGESTIONS;
}

const void *names_link_item(struct names names, const char *name, const void *member,
			    struct config_report *report)
{
	const void *item = names_find(names, name);

	if (item)
		return item;
	if (!names_are_worth_suggesting(report)) {
		config_error(report, member, "no %s is named \"%.60s\"", names.kind, name);
		return NULL;
	}

	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < names.count; i++)
		if (**name_at(names, i))
			suggestion_offer(&suggestion, *name_at(names, i));
	config_error(report, member, "no %s is named \"%.60s\"; %s", names.kind, name,
		     suggestion_text(&suggestion));
	return NULL;
}

const void *names_link(struct names names, const char *const *member, struct config_report *report)
{
	return *member ? names_link_item(names, *member, member, report) : NULL;
}

void names_check_unique(struct names names, struct config_report *report)
{
	for (size_t i = 0; i < names.count; i++) {
		const char *const *name = name_at(names, i);
		const void *first = names_find(names, *name);

		if (first && first != name)
			config_error(
				report, name,
				"\"%s\" is already the name of the %s on line %u; choose another",
				*name, names.kind, origin_line(report, first));
	}
}
