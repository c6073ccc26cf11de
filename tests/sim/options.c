#include "options.h"

#include <string.h>

#include "bus.h"
#include "knob.h"

const char usage[] =
	"Usage: x20sim (--modbus PORT | --socket PATH) [OPTION]... (MODULE [NAME=VALUE]...)...\n"
	"Plays B&R X20 modules: x20cm4800x, x20cm4810, x20cmr111 or other.\n"
	"\n"
	"  --cycle US  --round-trip N  --pace X  --lock-step  --batch N  --settle S  --nettime US\n"
	"  Modbus: --watchdog MS  --byte-area analog|digital\n"
	"          --byte-packing high-first|low-first|word\n"
	"  Socket: --queue S  --no-acknowledge\n"
	"\n"
	"docs/x20-simulator.md has the settings, and the commands that standard input takes.\n";

#define OPTION(member, name, ...) KNOB(struct options, member, name, __VA_ARGS__)

static const struct knob knobs[] = {
	OPTION(port, "--modbus", .initial = -1, .range = { 0, 65535, true }),
	OPTION(cycle_us, "--cycle", .range = { 100, 100000, true }),
	OPTION(round_trip, "--round-trip", .initial = 5, .range = { 1, MAX_ROUND_TRIP, true }),
	OPTION(pace, "--pace", .initial = 1, .range = { 0.01, 10000 }),
	OPTION(batch, "--batch", .range = { 1, 10000, true }),
	OPTION(settle_s, "--settle", .initial = 30, .range = { 0, 3600 }),
	OPTION(nettime_us, "--nettime", .range = { 0, UINT32_MAX, true }),
	OPTION(watchdog_ms, "--watchdog", .initial = 3000, .range = { 0, 65535, true }),
	OPTION(byte_area, "--byte-area", WORDS("analog", "digital")),
	OPTION(byte_packing, "--byte-packing", WORDS("high-first", "low-first", "word")),
	OPTION(queue_s, "--queue", .initial = 2, .range = { 0, 60 }),
	{},
};

static bool take_flag(struct options *options, const char *name)
{
	if (strcmp(name, "--lock-step") == 0)
		options->lock_step = true;
	else if (strcmp(name, "--no-acknowledge") == 0)
		options->no_acknowledge = true;
	else if (strcmp(name, "--help") == 0)
		options->help = true;
	else
		return false;
	return true;
}

static int take_value(struct options *options, const char *name, const char *value)
{
	const struct knob *knob = knob_find(knobs, name);

	if (!knob && strcmp(name, "--socket") != 0)
		return fail("there is no option %s", name);
	if (!value)
		return fail("%s needs a value", name);
	if (knob)
		return knob_set(knob, options, name, value);
	options->socket_path = value;
	return 0;
}

int options_parse(struct options *options, int argc, char **argv)
{
	int next = 1;

	*options = (struct options){};
	knobs_initialise(knobs, options);
	while (next < argc && argv[next][0] == '-') {
		const char *name = argv[next++];
		int r = take_flag(options, name) ? 0 : take_value(options, name, argv[next++]);

		if (r < 0)
			return r;
	}
	if (!options->help && (options->port >= 0) == (options->socket_path != NULL))
		return fail("give one of --modbus and --socket");
	if (options->cycle_us == 0)
		options->cycle_us = options->socket_path ? 400 : 1000;
	return next;
}
