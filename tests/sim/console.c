#include "console.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define MAX_ARGUMENTS 3
#define BLANKS " \t\r"

static const struct range counts = { 0, 1e9, true };
static const struct range seconds = { 0, 3600 };

struct call {
	struct console *console;
	struct link *link;
	struct bus *bus;
	size_t slot;
	const char *arguments[MAX_ARGUMENTS]; /* after the slot */
	bool has_result;
	uint64_t result;
};

static int set(struct call *call)
{
	return module_set(call->bus->slots[call->slot].module, call->arguments[0],
			  call->arguments[1]);
}

static int show_register(struct call *call, enum direction direction)
{
	struct module *module = call->bus->slots[call->slot].module;
	const struct range numbers = { 0, UINT16_MAX, true };
	uint32_t value;
	double number;
	int r = parse_number("a register", call->arguments[0], numbers, &number);

	if (r < 0)
		return r;
	if (direction == INPUT)
		r = module_read(module, (unsigned)number, &value);
	else
		r = module_peek(module, OUTPUT, (unsigned)number, &value);
	if (r < 0)
		return fail("%s has no such register %g", module->type->name, number);
	call->has_result = true;
	call->result = value;
	return 0;
}

static int print(struct call *call)
{
	return show_register(call, INPUT);
}

static int output(struct call *call)
{
	return show_register(call, OUTPUT);
}

static int restart(struct call *call)
{
	double absent_s = 0.5;
	int r = call->arguments[0]
			? parse_number("the time", call->arguments[0], seconds, &absent_s)
			: 0;

	if (r == 0)
		bus_restart(call->bus, call->slot, absent_s);
	return r;
}

static int cut(struct call *call)
{
	link_set_state(call->link, LINK_CUT);
	return 0;
}

static int hang(struct call *call)
{
	link_set_state(call->link, LINK_HUNG);
	return 0;
}

static int mend(struct call *call)
{
	link_set_state(call->link, LINK_WHOLE);
	return 0;
}

static int expire(struct call *call)
{
	if (!call->link->type->expire_watchdog)
		return fail("only Modbus has a watchdog");
	call->link->type->expire_watchdog(call->link);
	return 0;
}

static int take_count(const struct call *call, uint64_t *ret)
{
	double count;
	int r = parse_number("the count", call->arguments[0], counts, &count);

	if (r == 0)
		*ret = (uint64_t)count;
	return r;
}

static int busy(struct call *call)
{
	return take_count(call, &call->bus->busy_answers);
}

static int lose(struct call *call)
{
	return take_count(call, &call->bus->cycles_to_lose);
}

static int skip(struct call *call)
{
	if (call->link->type != &socket_link_type)
		return fail("only the socket numbers its cycles");
	return take_count(call, &call->link->cycles_to_skip);
}

static int disturb(struct call *call)
{
	return parse_number("the share", call->arguments[0], (struct range){ 0, 1 },
			    &call->bus->lost_share);
}

static int run(struct call *call)
{
	double time_s;
	int r = parse_number("the time", call->arguments[0], seconds, &time_s);

	if (r < 0)
		return r;
	link_run(call->link, bus_cycles_in(call->bus, time_s));
	call->console->unpaced_cycles += bus_cycles_in(call->bus, time_s);
	return 0;
}

static int cycle(struct call *call)
{
	call->has_result = true;
	call->result = call->bus->cycle_count;
	return 0;
}

static int quit(struct call *call)
{
	call->console->quit = true;
	return 0;
}

static const struct command {
	const char *name;
	int (*perform)(struct call *call);
	const char *usage;
	size_t min_arguments, max_arguments; /* after the slot */
} commands[] = {
	{ "set", set, "SLOT NAME VALUE", 2, 2 },
	{ "print", print, "SLOT REGISTER", 1, 1 },
	{ "output", output, "SLOT REGISTER", 1, 1 },
	{ "restart", restart, "SLOT [SECONDS]", 0, 1 },
	{ "cut", cut, "nothing" },
	{ "hang", hang, "nothing" },
	{ "mend", mend, "nothing" },
	{ "expire", expire, "nothing" },
	{ "busy", busy, "N", 1, 1 },
	{ "lose", lose, "N", 1, 1 },
	{ "skip", skip, "N", 1, 1 },
	{ "disturb", disturb, "SHARE", 1, 1 },
	{ "run", run, "SECONDS", 1, 1 },
	{ "cycle", cycle, "nothing" },
	{ "quit", quit, "nothing" },
};

static int take_slot(struct call *call, char **rest)
{
	const struct range slots = { 0, (double)call->bus->slot_count - 1, true };
	const char *word = strtok_r(NULL, BLANKS, rest);
	double slot;
	int r = parse_number("the slot", word ? word : "", slots, &slot);

	if (r == 0)
		call->slot = (size_t)slot;
	return r;
}

static int perform(const struct command *command, struct call *call, char **rest)
{
	size_t count = 0;
	int r = strncmp(command->usage, "SLOT", 4) == 0 ? take_slot(call, rest) : 0;

	if (r < 0)
		return r;
	while (count < MAX_ARGUMENTS && (call->arguments[count] = strtok_r(NULL, BLANKS, rest)))
		count++;
	if (count < command->min_arguments || count > command->max_arguments)
		return fail("%s takes %s", command->name, command->usage);
	return command->perform(call);
}

static int obey(struct call *call, char *line)
{
	char *rest;
	const char *name = strtok_r(line, BLANKS, &rest);

	if (call->console->too_long)
		return fail("the line is too long");
	if (!name)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (strcmp(name, commands[i].name) == 0)
			return perform(&commands[i], call, &rest);
	return fail("there is no command \"%s\"", name);
}

static void end_line(struct console *console)
{
	struct call call = { console, console->link, console->link->bus };

	console->line[console->length] = '\0';
	if (obey(&call, console->line) < 0)
		printf("error %s\n", failure_text());
	else if (call.has_result)
		printf("ok %" PRIu64 "\n", call.result);
	else
		puts("ok");
	console->length = 0;
	console->too_long = false;
}

void console_read(struct console *console)
{
	char letters[256];
	ssize_t count = read(STDIN_FILENO, letters, sizeof(letters));

	console->ended = count <= 0;
	if (console->ended && console->length > 0)
		end_line(console);
	for (ssize_t i = 0; i < count; i++) {
		if (letters[i] == '\n')
			end_line(console);
		else if (console->length < sizeof(console->line) - 1)
			console->line[console->length++] = letters[i];
		else
			console->too_long = true;
	}
}
