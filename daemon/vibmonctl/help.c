#include <stdio.h>

#include "command.h"
#include "output/table.h"

static void add_options(struct table *table, const struct option *option)
{
	for (; option && option->name; option++) {
		table_add(table, STYLE_PLAIN, "  %s%s%s", option->name,
			  option->placeholder ? " " : "",
			  option->placeholder ? option->placeholder : "");
		table_add(table, STYLE_PLAIN, "%s", option->help);
	}
}

static void print_options(const struct option *own)
{
	struct table table = { .layout = "ll" };

	puts("\nOptions:");
	add_options(&table, own);
	table_print(&table);
	if (own)
		putchar('\n');
	add_options(&table, global_options);
	table_print(&table);
}

void print_help(void)
{
	struct table table = { .layout = "ll" };

	puts("Usage: vibmonctl [OPTION...] COMMAND [ARGUMENT...]\n\n"
	     "Shows what vibmond measures, sends it commands, and analyses recordings.\n\n"
	     "Commands:");
	for (const struct command *const *command = commands; *command; command++) {
		table_add(&table, STYLE_PLAIN, "  %s", (*command)->name);
		table_add(&table, STYLE_PLAIN, "%s", (*command)->summary);
	}
	table_print(&table);
	print_options(NULL);
	puts("\n`vibmonctl COMMAND --help` tells more of a command.\n"
	     "Exit status: 0 done, 1 failed, 2 wrong usage.");
}

void print_command_help(const struct command *command)
{
	printf("Usage: vibmonctl %s [OPTION...]%s%s\n\n%s\n", command->name,
	       *command->synopsis ? " " : "", command->synopsis, command->details);
	print_options(command->options);
}
