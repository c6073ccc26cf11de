#include "config/config.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>

#include "config/encoding.h"
#include "config/normalise.h"
#include "config/sections.h"

struct shared_config {
	struct config config;
	atomic_uint references;
	struct arena arena;
};

static const struct setting top_settings[] = {
	SETTING_CYCLE(struct config, cycle_s),
	SETTING(NUMBER, "save_interval", struct config, save_interval_s, .fallback = 60, .min = 0.1,
		.max = 86400, .unit = "s"),
	SETTING(NUMBER, "capture_before", struct config, capture_before_s, .fallback = 5,
		.max = 120, .unit = "s"),
	SETTING(NUMBER, "capture_after", struct config, capture_after_s, .fallback = 5, .min = 0.01,
		.max = 120, .unit = "s"),
	SETTING(NUMBER, "capture_quota", struct config, capture_quota_mb, .fallback = 200,
		.max = 1e6, .unit = "MB"),
	SETTING_ARRAY(STRINGS, "capture_channels", struct config, capture_channels,
		      capture_channel_count, .max_count = CONFIG_MAX_CHANNELS),
	SETTING(INT, "realtime_priority", struct config, realtime_priority, .max = 99),
	SETTING_ARRAY(NUMBERS, "cpu_affinity", struct config, cpus, cpu_count,
		      .max = CONFIG_MAX_CPUS - 1, .max_count = CONFIG_MAX_CPUS),
	SETTING(BOOL, "lock_memory", struct config, lock_memory),
	SETTING_ARRAY(LIST, "sources", struct config, sources, source_count,
		      .items = source_settings, .max_count = CONFIG_MAX_SOURCES),
	SETTING_ARRAY(LIST, "speeds", struct config, speeds, speed_count, .items = speed_settings,
		      .max_count = CONFIG_MAX_SPEEDS),
	SETTING_ARRAY(LIST, "channels", struct config, channels, channel_count,
		      .items = channel_config_settings, .max_count = CONFIG_MAX_CHANNELS),
	SETTING_ARRAY(LIST, "histograms", struct config, histograms, histogram_count,
		      .items = histogram_settings),
	SETTING_ARRAY(LIST, "meters", struct config, meters, meter_count,
		      .items = meter_config_settings, .max_count = CONFIG_MAX_METERS),
	SETTING_ARRAY(LIST, "alarms", struct config, alarms, alarm_count,
		      .items = alarm_config_settings, .max_count = CONFIG_MAX_ALARMS),
	SETTING_ARRAY(LIST, "outputs", struct config, outputs, output_count,
		      .items = output_config_settings, .max_count = CONFIG_MAX_OUTPUTS),
	{},
};

static void check_cpus(const struct config *config, struct config_report *report)
{
	for (size_t i = 0; i < config->cpu_count; i++)
		if (config->cpus[i] != floor(config->cpus[i]))
			config_error(report, &config->cpus, "%.15g is not a CPU's whole number",
				     config->cpus[i]);
}

/* Without its entries, everything that names one of them would be an error too. */
static bool lost_a_list(const struct config_report *report, const void *list, size_t count)
{
	return count == 0 && origin_is_written(report, list) && !config_is_given(report, list);
}

static void read_tree(struct loader *loader, config_setting_t *root, struct config *config)
{
	struct config_report *report = loader->report;

	table_read(loader, root, top_settings, config, sizeof(*config));
	table_refuse_unknown(loader, root, top_settings, NULL);
	if (report->exhausted || loader->arena->exhausted)
		return;

	origin_sort(report);
	check_cpus(config, report);
	if (lost_a_list(report, &config->sources, config->source_count) ||
	    lost_a_list(report, &config->speeds, config->speed_count) ||
	    lost_a_list(report, &config->channels, config->channel_count) ||
	    lost_a_list(report, &config->meters, config->meter_count) ||
	    lost_a_list(report, &config->alarms, config->alarm_count))
		return;
	speeds_check(config, report);
	channels_check(config, report);
	meters_check(config, report);
	alarms_check(config, report);
	zones_add_alarms(config, loader->arena, report);
	outputs_check(config, report);
	captures_check(config, report);
	sources_check(config, report);
	histograms_check(config, report);
}

static void read_bytes(struct loader *loader, const void *bytes, size_t size, struct config *config)
{
	CLEANUP(free_pointer) char *text = encoding_decode(bytes, size, loader->report);
	CLEANUP(free_pointer) char *plain = text ? normalise(text, loader->report) : NULL;
	config_t tree;

	if (!plain)
		return;
	config_init(&tree);
	if (config_read_string(&tree, plain))
		read_tree(loader, config_root_setting(&tree), config);
	else
		report_error(loader->report, (unsigned)config_error_line(&tree), NULL, "%s",
			     config_error_text(&tree));
	config_destroy(&tree);
}

/* Absolute, and without a last slash. */
static const char *folder_of(const char *path, struct arena *arena)
{
	const char *slash = strrchr(path, '/');
	int length = slash ? (int)(slash - path) : 0;

	if (*path == '/')
		return arena_print(arena, "%.*s", length, path);

	CLEANUP(free_pointer) char *current = getcwd(NULL, 0);

	return arena_print(arena, "%s%s%.*s", current ? current : ".", slash ? "/" : "", length,
			   path);
}

static int parse(struct config_report *report, const void *bytes, size_t size,
		 const struct source_type *const *types, struct config **ret)
{
	if (size > (size_t)CONFIG_MAX_BYTES) {
		report_error(report, 0, NULL, "the file is larger than the limit of 1 MiB");
		return -EINVAL;
	}

	struct shared_config *shared = calloc(1, sizeof(*shared));

	if (!shared)
		return -ENOMEM;
	atomic_init(&shared->references, 1);

	struct arena *arena = &shared->arena;
	struct loader loader = { report, arena, folder_of(report->path, arena), types };

	if (loader.folder)
		read_bytes(&loader, bytes, size, &shared->config);
	report->exhausted |= arena->exhausted;
	if (report->exhausted || report->error_count > 0) {
		config_unref(&shared->config);
		return report->exhausted ? -ENOMEM : -EINVAL;
	}
	*ret = &shared->config;
	return 0;
}

int config_parse(const char *path, const void *bytes, size_t size,
		 const struct source_type *const *types, config_message_handler handler,
		 void *userdata, struct config **ret)
{
	struct config_report report = { .path = path };
	int result = parse(&report, bytes, size, types, ret);

	if (result == -ENOMEM)
		report_error(&report, 0, NULL, "there is not enough memory to read the file");
	report_finish(&report, handler, userdata);
	return result;
}

static int read_file(const char *path, char *bytes, size_t capacity, size_t *ret_size)
{
	/* Opening a pipe that nobody writes to must not hang; reading from one may wait. */
	CLEANUP(close_descriptor) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	size_t size = 0;

	if (fd < 0 || fcntl(fd, F_SETFL, 0) < 0)
		return -errno;
	while (size < capacity) {
		ssize_t count = read(fd, bytes + size, capacity - size);

		if (count == 0)
			break;
		if (count > 0)
			size += (size_t)count;
		else if (errno != EINTR)
			return -errno;
	}
	*ret_size = size;
	return 0;
}

int config_load(const char *path, const struct source_type *const *types,
		config_message_handler handler, void *userdata, struct config **ret)
{
	char *bytes = malloc(CONFIG_MAX_BYTES + 1);
	size_t size = 0;
	int result = bytes ? read_file(path, bytes, CONFIG_MAX_BYTES + 1, &size) : -ENOMEM;

	if (result == 0) {
		result = config_parse(path, bytes, size, types, handler, userdata, ret);
	} else {
		struct config_report report = { .path = path };

		report_error(&report, 0, NULL, "cannot read the file: %s", strerror(-result));
		report_finish(&report, handler, userdata);
	}
	free(bytes);
	return result;
}

struct config *config_ref(struct config *config)
{
	if (config)
		atomic_fetch_add(&((struct shared_config *)config)->references, 1);
	return config;
}

void config_unref(struct config *config)
{
	struct shared_config *shared = (struct shared_config *)config;

	if (!shared || atomic_fetch_sub(&shared->references, 1) > 1)
		return;
	arena_free(&shared->arena);
	free(shared);
}
