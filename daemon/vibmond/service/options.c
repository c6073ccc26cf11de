#include "service/options.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/macros.h"
#include "base/name.h"
#include "base/option.h"
#include "segment/layout.h"

#define DEFAULT_CONFIG_PATH "/etc/vibmon.conf"

/* Leaves room for the names of the files in a folder. */
#define LONGEST_FOLDER (PATH_MAX - 2 * NAME_MAX)

static const char help[] =
	"Usage: vibmond [OPTION]...\n"
	"Measures vibration and publishes the values in shared memory.\n"
	"\n"
	"  --config FILE      the configuration (" DEFAULT_CONFIG_PATH ")\n"
	"  --instance NAME    the name that clients ask for (" DEFAULT_INSTANCE ")\n"
	"  --state-dir DIR    where statistics are kept (/var/lib/vibmon;\n"
	"                     for a plain user ~/.local/state/vibmon)\n"
	"  --runtime-dir DIR  where the command socket lies (/run/vibmon;\n"
	"                     for a plain user $XDG_RUNTIME_DIR/vibmon)\n"
	"  --check            check the configuration, touch no device, and exit\n"
	"  --safe-outputs     switch off the outputs that a killed daemon left on, and exit\n"
	"  --help, --version\n"
	"\n"
	"It runs in the foreground. SIGHUP reloads the configuration, and SIGTERM stops it.\n";

static const struct option known[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "instance", required_argument, NULL, 'i' },
	{ "state-dir", required_argument, NULL, 's' },
	{ "runtime-dir", required_argument, NULL, 'r' },
	{ "check", no_argument, NULL, 'k' },
	{ "safe-outputs", no_argument, NULL, 'o' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{},
};

PRINTF_LIKE(1) _Noreturn static void wrong_usage(const char *format, ...)
{
	va_list arguments;

	fputs("vibmond: ", stderr);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputs("\nSee vibmond --help.\n", stderr);
	exit(EXIT_USAGE);
}

/* Clients in other folders get the socket's path, so it has to be absolute. */
static void set_folder(char folder[PATH_MAX], const char *path, const char *below)
{
	char here[PATH_MAX] = "";
	bool is_relative = path[0] != '/';

	if (!*path)
		wrong_usage("the name of a folder is empty");
	if (is_relative && !getcwd(here, sizeof(here)))
		wrong_usage("cannot tell where %s is: %m", path);
	if (snprintf(folder, PATH_MAX, "%s%s%s%s", here, is_relative ? "/" : "", path, below) >
	    LONGEST_FOLDER)
		wrong_usage("the path of a folder has more than %d bytes", LONGEST_FOLDER);
}

static bool take_variable(char folder[PATH_MAX], const char *name, const char *below)
{
	const char *path = getenv(name);

	if (!path || path[0] != '/')
		return false;
	set_folder(folder, path, below);
	return true;
}

static bool find_state_folder(char folder[PATH_MAX])
{
	if (take_variable(folder, "STATE_DIRECTORY", ""))
		return true;
	if (geteuid() != 0)
		return take_variable(folder, "XDG_STATE_HOME", "/vibmon") ||
		       take_variable(folder, "HOME", "/.local/state/vibmon");
	set_folder(folder, "/var/lib/vibmon", "");
	return true;
}

/* Instances may share a runtime folder, but each needs a state folder of its own. */
static void default_state_folder(struct options *options)
{
	char *folder = options->state_folder;

	if (!find_state_folder(folder))
		wrong_usage("HOME is not set, so give --state-dir");
	if (strcmp(options->instance, DEFAULT_INSTANCE) != 0)
		snprintf(folder + strlen(folder), NAME_MAX, "/instances/%s", options->instance);
}

static void default_runtime_folder(struct options *options)
{
	char *folder = options->runtime_folder;

	if (take_variable(folder, "RUNTIME_DIRECTORY", ""))
		return;
	if (geteuid() == 0)
		set_folder(folder, "/run/vibmon", "");
	else if (!take_variable(folder, "XDG_RUNTIME_DIR", "/vibmon"))
		memcpy(folder, options->state_folder, PATH_MAX);
}

static void take_option(struct options *options, int option, const char *word)
{
	switch (option) {
	case 'c':
		options->config_path = optarg;
		break;
	case 'i':
		options->instance = optarg;
		break;
	case 's':
		set_folder(options->state_folder, optarg, "");
		break;
	case 'r':
		set_folder(options->runtime_folder, optarg, "");
		break;
	case 'k':
		options->only_check = true;
		break;
	case 'o':
		options->only_safe_outputs = true;
		break;
	case 'h':
		fputs(help, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("vibmond " VIBMON_VERSION);
		exit(EXIT_SUCCESS);
	case ':':
		wrong_usage("%s needs a value", word);
	default:
		wrong_usage("%s is not an option", word);
	}
}

void options_parse(struct options *options, int argc, char **argv)
{
	*options = (struct options){ DEFAULT_CONFIG_PATH, DEFAULT_INSTANCE };
	for (;;) {
		const char *word = argv[optind];
		int option = next_option(argc, argv, known);

		if (option == -1)
			break;
		take_option(options, option, word);
	}
	if (optind < argc)
		wrong_usage("%s is not an option; a file is given with --config", argv[optind]);
	if (!is_name(options->instance))
		wrong_usage("the name of an instance has " NAME_RULE);
	if (options->only_check || options->only_safe_outputs)
		return;
	if (!options->state_folder[0])
		default_state_folder(options);
	if (!options->runtime_folder[0])
		default_runtime_folder(options);
}
