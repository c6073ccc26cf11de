#include "options.h"

#include <getopt.h>
#include <stdio.h>

#include "base/name.h"
#include "base/option.h"
#include "http/address.h"
#include "log.h"

#define DEFAULT_CONFIG_PATH "/etc/vibmon-gateway.conf"

static const char help[] =
	"Usage: vibmon-gateway [OPTION]...\n"
	"Serves what vibmond measures as a web page, as JSON and to Prometheus, and keeps\n"
	"trends.\n"
	"\n"
	"  --instance NAME        the vibmond to read ($VIBMON_INSTANCE, or vibmon)\n"
	"  --listen ADDRESS:PORT  where to serve (" DEFAULT_LISTEN "); port 0 is any free one\n"
	"  --state-dir DIR        where trends are kept (/var/lib/vibmon-gateway;\n"
	"                         for a plain user ~/.local/state/vibmon-gateway)\n"
	"  --config FILE          the configuration (" DEFAULT_CONFIG_PATH ", if any)\n"
	"  --check                check the configuration and exit\n"
	"  --help, --version\n"
	"\n"
	"It runs in the foreground, and waits for vibmond if that has not started.\n";

static const struct option known[] = {
	{ "instance", required_argument, NULL, 'i' },
	{ "listen", required_argument, NULL, 'l' },
	{ "state-dir", required_argument, NULL, 's' },
	{ "config", required_argument, NULL, 'c' },
	{ "check", no_argument, NULL, 'k' },
	{ "version", no_argument, NULL, 'V' },
	{ "help", no_argument, NULL, 'h' },
	{},
};

_Noreturn static void refuse(const char *word, const char *problem)
{
	log_line(LOG_ERR, "vibmon-gateway: %s %s", word, problem);
	log_line(LOG_ERR, "See vibmon-gateway --help.");
	exit(EXIT_USAGE);
}

_Noreturn static void print_and_exit(const char *text)
{
	fputs(text, stdout);
	exit(EXIT_SUCCESS);
}

static void set_state_folder(struct options *options, const char *path, const char *below)
{
	if (!*path)
		refuse("--state-dir", "needs a folder");
	if (snprintf(options->state_folder, PATH_MAX, "%s%s", path, below) > PATH_MAX - NAME_MAX)
		refuse("--state-dir", "is too long");
}

static const char *variable(const char *name)
{
	const char *text = getenv(name);

	return text && *text ? text : NULL;
}

static void default_state_folder(struct options *options)
{
	const char *from_systemd = variable("STATE_DIRECTORY");
	const char *state_home = variable("XDG_STATE_HOME");
	const char *home = variable("HOME");

	if (from_systemd)
		set_state_folder(options, from_systemd, "");
	else if (geteuid() == 0)
		set_state_folder(options, "/var/lib", "/vibmon-gateway");
	else if (state_home)
		set_state_folder(options, state_home, "/vibmon-gateway");
	else if (home)
		set_state_folder(options, home, "/.local/state/vibmon-gateway");
	else
		refuse("--state-dir", "is needed, since HOME is not set");
}

static void take_option(struct options *options, int option, const char *word)
{
	if (option == 'i')
		options->instance = optarg;
	else if (option == 'l')
		options->listen = optarg;
	else if (option == 's')
		set_state_folder(options, optarg, "");
	else if (option == 'c')
		options->config_path = optarg;
	else if (option == 'k')
		options->only_check = true;
	else if (option == 'V')
		print_and_exit("vibmon-gateway " VIBMON_VERSION "\n");
	else if (option == 'h')
		print_and_exit(help);
	else
		refuse(word, option == ':' ? "needs a value" : "is not an option");
}

void options_parse(struct options *options, int argc, char **argv)
{
	const char *word = argv[optind];
	struct address address;
	int option;

	*options = (struct options){ .instance = variable("VIBMON_INSTANCE") };
	for (; (option = next_option(argc, argv, known)) != -1; word = argv[optind])
		take_option(options, option, word);
	if (optind < argc)
		refuse(argv[optind], "is not an option");

	if (!options->instance)
		options->instance = "vibmon";
	if (!is_name(options->instance))
		refuse("--instance", "takes " NAME_RULE);
	if (options->listen && !address_parse(options->listen, &address))
		refuse("--listen", "takes " ADDRESS_RULE);
	if (!options->config_path && access(DEFAULT_CONFIG_PATH, F_OK) == 0)
		options->config_path = DEFAULT_CONFIG_PATH;
	if (!options->state_folder[0] && !options->only_check)
		default_state_folder(options);
}
