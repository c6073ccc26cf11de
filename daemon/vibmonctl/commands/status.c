#include <inttypes.h>
#include <math.h>

#include "alarms.h"
#include "connection.h"
#include "output/format.h"
#include "output/message.h"
#include "output/table.h"
#include "speeds.h"

static enum style source_style(const struct vibmon_source_status *source)
{
	if (source->state == VIBMON_SOURCE_RUNNING)
		return STYLE_GOOD;
	return source->state == VIBMON_SOURCE_FAILED ? STYLE_BAD : STYLE_DOUBTFUL;
}

static bool read_source(struct vibmon *client, size_t index, struct vibmon_source_status *ret)
{
	return vibmon_source_read(client, index, ret, sizeof(*ret)) == 0;
}

static bool read_warning(struct vibmon *client, size_t index, struct vibmon_warning *ret)
{
	return vibmon_warning_read(client, index, ret, sizeof(*ret)) == 0;
}

static void print_daemon(const struct call *call, const struct vibmon_daemon_status *daemon)
{
	struct table table = { .layout = "ll" };

	table_add(&table, STYLE_FAINT, "Daemon");
	table_add(&table, STYLE_PLAIN, "vibmond %s, instance %s, pid %" PRIu32, daemon->version,
		  call->instance, daemon->pid);
	table_add(&table, STYLE_FAINT, "Running for");
	table_add(&table, STYLE_PLAIN, "%s (start number %" PRIu64 ")",
		  format_duration(daemon->uptime_s).text, daemon->starts);
	table_add(&table, STYLE_FAINT, "Operating time");
	table_add(&table, STYLE_PLAIN, "%s: %s with a working source, %s without",
		  format_duration(daemon->total_s).text,
		  format_duration(daemon->with_source_s).text,
		  format_duration(daemon->without_source_s).text);
	table_print(&table);
}

static void print_sources(struct vibmon *client)
{
	struct table table = { .layout = "lllrrrrl" };
	struct vibmon_source_status source;

	TABLE_HEADING(&table, "SOURCE", "TYPE", "STATE", "RATE", "SAMPLES", "LOST", "FAILURES",
		      "LABEL");
	for (size_t i = 0; read_source(client, i, &source); i++) {
		table_add(&table, STYLE_PLAIN, "%s", source.name);
		table_add(&table, STYLE_PLAIN, "%s", source.type);
		table_add(&table, source_style(&source), "%s", source_state_name(source.state));
		if (isfinite(source.rate_hz))
			table_add(&table, STYLE_PLAIN, "%.8g Hz", source.rate_hz);
		else
			table_add(&table, STYLE_PLAIN, "-");
		table_add(&table, STYLE_PLAIN, "%" PRIu64, source.samples);
		table_add(&table, source.lost_samples ? STYLE_DOUBTFUL : STYLE_PLAIN, "%" PRIu64,
			  source.lost_samples);
		table_add(&table, source.failures ? STYLE_DOUBTFUL : STYLE_PLAIN, "%" PRIu64,
			  source.failures);
		table_add(&table, STYLE_PLAIN, "%s", source.label);
	}
	table_print(&table);
}

static void print_notes(struct vibmon *client)
{
	struct vibmon_source_status source;
	struct vibmon_warning warning;
	const char *gap = "\n";

	for (size_t i = 0; read_source(client, i, &source); i++) {
		if (!*source.message)
			continue;
		fputs(gap, stdout);
		print_styled(source_style(&source), "%s: %s", source.name, source.message);
		putchar('\n');
		gap = "";
	}
	for (size_t i = 0; read_warning(client, i, &warning); i++) {
		fputs(gap, stdout);
		print_styled(STYLE_DOUBTFUL, "Warning: %s", warning.message);
		putchar('\n');
		gap = "";
	}
}

static void print_tables(const struct call *call, const struct vibmon_daemon_status *daemon)
{
	struct vibmon_source_status source;
	struct vibmon_speed_status speed;

	print_daemon(call, daemon);
	if (read_source(call->client, 0, &source)) {
		putchar('\n');
		print_sources(call->client);
	}
	if (read_speed(call->client, 0, &speed) == 0) {
		putchar('\n');
		print_speeds(call->client);
	}
	print_alarms(call->client, true, "\n");
	print_notes(call->client);
}

static int run(struct call *call)
{
	struct vibmon_daemon_status daemon;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = read_live_daemon(call, &daemon);
	if (status != EXIT_SUCCESS)
		return status;
	if (call->json)
		json_print(status_json(call->client, call->instance, &daemon));
	else
		print_tables(call, &daemon);
	return EXIT_SUCCESS;
}

const struct command status_command = {
	.name = "status",
	.synopsis = "",
	.summary = "show the daemon, its sources, speeds and active alarms",
	.details = "Shows the daemon, its operating time, sources, lost samples, speeds, active\n"
		   "alarms and warnings. Succeeds if the daemon is alive, however its sources are.",
	.run = run,
};
