#include "parse.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "unit/suite.h"

#define PROBE(kind, member, ...) SETTING(kind, #member, struct probe_settings, member, __VA_ARGS__)

struct said said;

static const char *const modes[] = { "burst", "continuous", NULL };

static const struct setting probe_settings[] = {
	PROBE(PATH, path),
	PROBE(TEXT, serial),
	PROBE(INT, count, .fallback = 7),
	PROBE(WORD, mode, .words = modes),
	PROBE(BOOL, loop),
	SETTING_ARRAY(STRINGS, "tags", struct probe_settings, tags, tag_count),
	{},
};

static void check_probe(const struct source_config *source, const struct config *config,
			struct config_report *report)
{
	const struct probe_settings *settings = source->settings;

	(void)config;
	if (settings->loop && !settings->path)
		config_error(report, &settings->loop, "needs a path");
}

static size_t probe_points(const struct source_config *source, const struct point_description **ret)
{
	static const struct point_description temperature = { "temperature", "°C", "" };

	(void)source;
	*ret = &temperature;
	return 1;
}

static const struct source_type probe = {
	.name = "probe",
	.settings = probe_settings,
	.settings_size = sizeof(struct probe_settings),
	.check = check_probe,
	.points = probe_points,
};

static const struct source_type *const types[] = { &probe, NULL };

static void listen_to(bool is_error, const char *message, void *userdata)
{
	size_t length = strlen(said.text);

	(void)userdata;
	said.errors += is_error;
	said.warnings += !is_error;
	snprintf(said.text + length, sizeof(said.text) - length, "%s\n", message);
}

struct config *parse_bytes(const void *bytes, size_t size)
{
	struct config *config = NULL;

	said = (struct said){};

	int result = config_parse("/etc/v.conf", bytes, size, types, listen_to, NULL, &config);

	ck_assert_int_eq(result, said.errors > 0 ? -EINVAL : 0);
	ck_assert((result == 0) == (config != NULL));
	return config;
}

struct config *parse(const char *text)
{
	return parse_bytes(text, strlen(text));
}

int load(const char *path)
{
	struct config *config = NULL;

	said = (struct said){};

	int result = config_load(path, types, listen_to, NULL, &config);

	config_unref(config);
	return result;
}

struct config *parse_clean(const char *text)
{
	struct config *config = parse(text);

	ck_assert_msg(said.text[0] == '\0', "said %.1000s", said.text);
	return config;
}

void assert_said(const char *text)
{
	ck_assert_msg(strstr(said.text, text), "expected: %s\nsaid: %.1000s", text, said.text);
}
