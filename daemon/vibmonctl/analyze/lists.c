/* The options whose values are lists with commas. */
#include <ctype.h>
#include <string.h>

#include "analyze/plan.h"
#include "output/message.h"

static char *next_item(char **rest)
{
	char *item = strsep(rest, ",");

	if (!item)
		return NULL;
	for (size_t length = strlen(item); length > 0 && item[length - 1] == ' '; length--)
		item[length - 1] = '\0';
	return item + strspn(item, " ");
}

long column_index(const char *name)
{
	const char *digits = strncasecmp(name, "ch", 2) == 0 ? name + 2 : name;
	char *end;
	long number = strtol(digits, &end, 10);

	if (!isdigit((unsigned char)*digits) || *end || number > CONFIG_MAX_CHANNELS)
		return -1;
	return number - 1;
}

/* What the entries mean depends on the file. */
int parse_columns(const char *list, struct plan *plan)
{
	CLEANUP(free_pointer) char *copy = allocated(strdup(list));
	char *rest = copy;

	for (const char *item; (item = next_item(&rest)); plan->column_count++) {
		if (!*item || strcmp(item, "0") == 0)
			return usage_error(
				"--columns takes headings, or numbers from 1, such as 2,3");
	}
	return EXIT_SUCCESS;
}

int parse_bearing_orders(const char *list, struct plan *plan)
{
	static const struct option order = { "--bearing-orders", .type = OPTION_NUMBER, .min = 0.01,
					     .max = 1000 };
	CLEANUP(free_pointer) char *copy = allocated(strdup(list));
	char *rest = copy;
	double orders[4];
	size_t count = 0;

	while (rest && count < ARRAY_SIZE(orders)) {
		int status = parse_value(&order, next_item(&rest), &orders[count++]);

		if (status != EXIT_SUCCESS)
			return status;
	}
	if (rest || count < ARRAY_SIZE(orders))
		return usage_error(
			"--bearing-orders takes four numbers, OUTER,INNER,BALL_SPIN,CAGE, "
			"such as 3.585,5.415,2.357,0.398");

	plan->bearing = (struct bearing){ orders[0], orders[1], orders[2], orders[3] };
	if (bearing_objection(&plan->bearing))
		return usage_error("--bearing-orders: %s; give OUTER,INNER,BALL_SPIN,CAGE",
				   bearing_objection(&plan->bearing));
	return EXIT_SUCCESS;
}
