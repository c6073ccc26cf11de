#include "settings.h"

#include <assert.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>

#include "base/name.h"
#include "config/encoding.h"
#include "config/normalise.h"
#include "config/table.h"
#include "http/address.h"
#include "log.h"

static const struct setting top_settings[] = {
	SETTING(STRING, "listen", struct settings, listen, .fallback_text = DEFAULT_LISTEN),
	SETTING_ARRAY(STRINGS, "host_names", struct settings, host_names, host_name_count,
		      .max_count = 64),
	{},
};

static void *read_sink(struct loader *loader, config_setting_t *root, const struct sink_type *type)
{
	config_setting_t *group = config_setting_get_member(root, type->name);
	void *object = allocated(arena_allocate(loader->arena, type->settings_size));

	if (!group) {
		table_set_fallbacks(type->settings, object);
		return type->is_on_by_default ? object : NULL;
	}
	if (!config_setting_is_group(group)) {
		report_error(loader->report, config_setting_source_line(group), type->name,
			     "this is a group of settings, written as %s = { ... };", type->name);
		return NULL;
	}
	table_read(loader, group, type->settings, object, type->settings_size);
	table_refuse_unknown(loader, group, type->settings, NULL);
	return object;
}

static void check(const struct settings *settings, struct config_report *report)
{
	struct address address;

	if (!address_parse(settings->listen, &address))
		config_error(report, &settings->listen, "it takes " ADDRESS_RULE);
	for (size_t i = 0; i < settings->host_name_count; i++) {
		const char *name = settings->host_names[i];

		if (!*name || name[strspn(name, NAME_CHARACTERS ".")])
			config_error(report, &settings->host_names,
				     "\"%s\" is not a host's name alone, such as pumps.example.com",
				     name);
	}
	for (size_t i = 0; sink_types[i]; i++) {
		if (settings->sinks[i] && sink_types[i]->check)
			sink_types[i]->check(settings->sinks[i], report);
	}
}

static void read_tree(struct loader *loader, config_setting_t *root, struct settings *settings)
{
	struct setting groups[MAX_SINKS + 1] = {};

	table_read(loader, root, top_settings, settings, offsetof(struct settings, sinks));
	for (size_t i = 0; sink_types[i]; i++) {
		assert(i < MAX_SINKS);
		groups[i].key = sink_types[i]->name;
		settings->sinks[i] = read_sink(loader, root, sink_types[i]);
	}
	table_refuse_unknown(loader, root, top_settings, groups);
	if (loader->report->exhausted || loader->arena->exhausted)
		return;
	origin_sort(loader->report);
	check(settings, loader->report);
}

/* NULL after an error, which is in the report. */
static char *read_text(struct config_report *report)
{
	const size_t most = (size_t)CONFIG_MAX_BYTES;
	CLEANUP(free_pointer) char *bytes = allocated(malloc(most + 1));
	FILE *file = fopen(report->path, "re");
	size_t size = file ? fread(bytes, 1, most + 1, file) : 0;

	if (!file || ferror(file))
		report_error(report, 0, NULL, "cannot read the file: %s", strerror(errno));
	else if (size > most)
		report_error(report, 0, NULL, "the file is larger than the limit of 1 MiB");
	if (file)
		fclose(file);
	if (report->error_count > 0)
		return NULL;

	CLEANUP(free_pointer) char *text = encoding_decode(bytes, size, report);

	return text ? normalise(text, report) : NULL;
}

static void log_message(bool is_error, const char *message, void *userdata)
{
	(void)userdata;
	log_line(is_error ? LOG_ERR : LOG_WARNING, "%s", message);
}

int settings_load(struct settings *settings, const char *path)
{
	struct config_report report = { .path = path ? path : "" };
	CLEANUP(free_pointer) char *copy = allocated(strdup(report.path));
	CLEANUP(free_pointer) char *folder = realpath(dirname(copy), NULL);
	CLEANUP(free_pointer) char *text = path ? read_text(&report) : strdup("");
	struct loader loader = { &report, &settings->arena, folder ? folder : "." };
	config_t tree;

	config_init(&tree);
	if (text && config_read_string(&tree, text))
		read_tree(&loader, config_root_setting(&tree), settings);
	else if (text)
		report_error(&report, (unsigned)config_error_line(&tree), NULL, "%s",
			     config_error_text(&tree));
	config_destroy(&tree);
	if (report.exhausted || settings->arena.exhausted)
		allocated(NULL);

	bool is_good = text && report.error_count == 0;

	report_finish(&report, log_message, NULL);
	return is_good ? 0 : -EINVAL;
}

void settings_clear(struct settings *settings)
{
	arena_free(&settings->arena);
}
