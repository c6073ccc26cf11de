/*
 * Options may stand before, among or after the arguments. They cannot be abbreviated, as
 * getopt_long() would allow, because a new option would then break old scripts.
 */
#include <ctype.h>
#include <string.h>

#include "command.h"
#include "hint.h"
#include "output/message.h"

static const struct option *find_option(const struct option *table, const char *name,
					struct hint *hint)
{
	for (; table && table->name; table++) {
		if (strcmp(table->name, name) == 0)
			return table;
		hint_offer(hint, table->name);
	}
	return NULL;
}

/* `rest` is moved past a value that stands in a word of its own. */
static int take_value(const struct option *option, const char *attached, char ***rest,
		      struct option_value *value)
{
	value->given = true;
	if (option->type == OPTION_FLAG)
		return attached ? usage_error("%s takes no value", option->name) : EXIT_SUCCESS;
	if (!attached && (!**rest || strncmp(**rest, "--", 2) == 0))
		return usage_error("%s needs a value: %s %s", option->name, option->name,
				   option->placeholder);

	value->text = attached ? attached : *(*rest)++;
	return parse_value(option, value->text, &value->number);
}

static int take_option(struct call *call, const char *word, char ***rest)
{
	const char *equals = strchr(word, '=');
	const char *attached = equals ? equals + 1 : NULL;
	CLEANUP(free_pointer) char *name = allocated(strndup(word, strcspn(word, "=")));
	struct hint hint = { .typed = name };
	const struct option *option = find_option(global_options, name, &hint);

	if (option)
		return take_value(option, attached, rest, &call->globals[option - global_options]);

	const struct option *own = call->command ? call->command->options : NULL;

	option = find_option(own, name, &hint);
	if (option)
		return take_value(option, attached, rest, &call->options[option - own]);
	return usage_error("there is no option %s%s%s", name,
			   call->command ? "" : " before the command", hint_text(&hint, ""));
}

static int take_command(struct call *call, const char *name)
{
	struct hint hint = { .typed = name };

	if (strcmp(name, "help") == 0) {
		call->globals[GLOBAL_HELP].given = true;
		return EXIT_SUCCESS;
	}
	for (const struct command *const *command = commands; *command; command++) {
		if (strcmp((*command)->name, name) == 0) {
			call->command = *command;
			message_set_command(name);
			return EXIT_SUCCESS;
		}
		hint_offer(&hint, (*command)->name);
	}
	return usage_error("there is no command \"%s\"%s", name, hint_text(&hint, ""));
}

/* A negative number is an argument. */
static bool is_option(const char *word)
{
	return word[0] == '-' && word[1] && word[1] != '.' && !isdigit((unsigned char)word[1]);
}

int parse_command_line(int argc, char **argv, struct call *call)
{
	char **rest = argv + (argc > 0);
	bool options_ended = false;
	int status = EXIT_SUCCESS;

	/* The arguments gather at the start of argv, among the words already read. */
	call->arguments = rest;
	while (*rest && status == EXIT_SUCCESS) {
		char *word = *rest++;

		if (!options_ended && strcmp(word, "--") == 0)
			options_ended = true;
		else if (!options_ended && is_option(word))
			status =
				take_option(call, strcmp(word, "-h") == 0 ? "--help" : word, &rest);
		else if (!call->command)
			status = take_command(call, word);
		else
			call->arguments[call->argument_count++] = word;
	}
	return status;
}
