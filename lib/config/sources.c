#include <string.h>

#include "config/names.h"
#include "config/sections.h"
#include "config/suggest.h"

const struct setting source_settings[] = {
	SETTING_OWN_NAME(struct source_config),
	SETTING_LABEL(struct source_config),
	SETTING(STRING, "type", struct source_config, type_name, .required = true),
	{},
};

static const struct source_type *find_type(struct loader *loader, const config_setting_t *node)
{
	const char *name = config_setting_get_string(node);
	struct suggestion suggestion = { .typed = name };

	for (const struct source_type *const *type = loader->types; *type; type++)
		if (strcasecmp((*type)->name, name) == 0)
			return *type;
	for (const struct source_type *const *type = loader->types; *type; type++)
		suggestion_offer(&suggestion, (*type)->name);
	report_error(loader->report, config_setting_source_line(node), "type",
		     "\"%.60s\" is not a type of source in this build; %s", name,
		     suggestion_text(&suggestion));
	return NULL;
}

/* A source that lacks what its type requires keeps no type, so that no driver has to judge it. */
void source_read_own_keys(struct loader *loader, config_setting_t *group,
			  struct source_config *source)
{
	const config_setting_t *node = config_setting_get_member(group, "type");

	if (!loader->types || !node || origin_is_refused(node))
		return;

	const struct source_type *type = find_type(loader, node);

	if (!type)
		return;

	void *settings = arena_allocate(loader->arena, type->settings_size);

	table_refuse_unknown(loader, group, source_settings, type->settings);
	if (!settings)
		return;
	if (type->settings &&
	    !table_read(loader, group, type->settings, settings, type->settings_size))
		return;
	source->type = type;
	source->settings = settings;
}

size_t source_own_points(const struct source_config *source, const struct point_description **ret)
{
	*ret = NULL;
	return source->type && source->type->points ? source->type->points(source, ret) : 0;
}

void source_check_input(struct config_report *report, const char *const *input)
{
	if (!*input || (*input)[strspn(*input, "0123456789+-.")] != '\0')
		return;
	if ((*input)[strspn(*input, "0123456789")] != '\0' || strtod(*input, NULL) < 1)
		config_error(report, input, "\"%s\" is not an input's name or its number from 1",
			     *input);
}

void sources_check(struct config *config, struct config_report *report)
{
	names_check_unique(NAMES("source", config->sources, config->source_count), report);
	for (size_t i = 0; i < config->source_count; i++) {
		const struct source_config *source = &config->sources[i];

		if (source->type && source->type->check)
			source->type->check(source, config, report);
	}
	if (config->source_count == 0 && report->error_count == 0)
		config_warning(report, &config->sources, "there are none, so nothing is measured");
}
