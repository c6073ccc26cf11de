#include "commissioning.h"

#include <stdio.h>
#include <string.h>

#include "output/message.h"

int parse_action(const struct call *call, const char *const *words, size_t *ret)
{
	const struct option action = { "ACTION", .type = OPTION_WORD, .words = words };
	double place = 0;
	int status = parse_value(&action, call->arguments[0], &place);

	*ret = (size_t)place;
	if (status != EXIT_SUCCESS)
		return status;

	bool sets = strcmp(words[*ret], "set") == 0;

	if (sets && (call->argument_count < 3 || call->argument_count % 2 == 0))
		return usage_error("set takes settings with their values, as in: set node 5");
	if (!sets && call->argument_count > 1)
		return usage_error("\"%s\" is one argument too many for %s", call->arguments[1],
				   words[*ret]);
	return EXIT_SUCCESS;
}

int report_done(const struct call *call, const char *sentence)
{
	puts(call->json ? "{\"done\":true}" : sentence);
	return EXIT_SUCCESS;
}
