/* Shows and changes a sensor's settings. */
#include <math.h>

#include "output/message.h"
#include "provib/session.h"

/* The address is set like a parameter, but cannot be read. */
#define ADDRESS PROVIB_PARAMETER_COUNT
#define SETTING_COUNT (PROVIB_PARAMETER_COUNT + 1)

#define WORDS(...) .type = OPTION_WORD, .words = ((const char *const[]){ __VA_ARGS__, NULL })

static const double full_scales_g[] = { 2, 4, 8, 16, NAN };

/* The placeholder is the unit. Words are in the order of their codes. */
static const struct option settings[SETTING_COUNT] = {
	[PROVIB_FULL_SCALE] = { "full_scale", "g", .type = OPTION_NUMBER,
				.allowed = full_scales_g },
	[PROVIB_THRESHOLD] = { "shock_threshold", "g", .type = OPTION_NUMBER, .max = 16 },
	[PROVIB_DURATION] = { "shock_duration", "s", .type = OPTION_NUMBER, .max = 0.3175 },
	[PROVIB_INTERRUPT] = { "shock_report", WORDS("off", "bus", "output", "both") },
	[PROVIB_OUTPUT] = { "output", WORDS("off", "0-5V", "0-10V", "4-20mA", "0-20mA", "0-24mA") },
	[PROVIB_OUTPUT_AXIS] = { "output_axis", WORDS("x", "y", "z") },
	[PROVIB_BEHAVIOUR] = { "output_mode", WORDS("normal", "toggle", "impulse") },
	[ADDRESS] = { "node", .type = OPTION_INTEGER, .max = PROVIB_MAX_NODE },
};

static double value_of(const int *codes, size_t parameter)
{
	double full_scale_g = provib_full_scale_g((unsigned int)codes[PROVIB_FULL_SCALE]);

	if (parameter == PROVIB_THRESHOLD)
		return provib_threshold_g((unsigned int)codes[parameter], full_scale_g);
	return parameter == PROVIB_DURATION ? codes[parameter] * PROVIB_DURATION_STEP_S
					    : full_scale_g;
}

int provib_show(struct provib_session *session)
{
	int codes[PROVIB_PARAMETER_COUNT];

	for (size_t i = 0; i < PROVIB_PARAMETER_COUNT; i++) {
		codes[i] = provib_get(&session->link, i);
		if (codes[i] < 0)
			return provib_report_error(session, codes[i]);
	}

	struct sheet sheet = provib_sheet_begin(session);

	for (size_t i = 0; i < PROVIB_PARAMETER_COUNT; i++) {
		if (settings[i].words)
			sheet_word(&sheet, settings[i].name, settings[i].words[codes[i]]);
		else
			sheet_number(&sheet, settings[i].name, value_of(codes, i),
				     settings[i].placeholder);
	}
	sheet_print(&sheet);
	return EXIT_SUCCESS;
}

/* NaN for a setting that is not named. */
static int parse_changes(const struct call *call, double values[SETTING_COUNT])
{
	const char *names[SETTING_COUNT + 1] = {};
	const struct option name = { "SETTING", .type = OPTION_WORD, .words = names };
	int status = EXIT_SUCCESS;

	for (size_t i = 0; i < SETTING_COUNT; i++) {
		names[i] = settings[i].name;
		values[i] = NAN;
	}
	for (size_t i = 1; status == EXIT_SUCCESS && i < call->argument_count; i += 2) {
		double place = 0;

		status = parse_value(&name, call->arguments[i], &place);
		if (status == EXIT_SUCCESS)
			status = parse_value(&settings[(size_t)place], call->arguments[i + 1],
					     &values[(size_t)place]);
	}
	return status;
}

int provib_check_changes(const struct call *call)
{
	double values[SETTING_COUNT];

	return parse_changes(call, values);
}

static int turn_into_codes(struct provib_session *session, double values[SETTING_COUNT])
{
	int present = provib_get(&session->link, PROVIB_FULL_SCALE);
	double full_scale_g = values[PROVIB_FULL_SCALE];

	if (present < 0)
		return provib_report_error(session, present);
	if (isnan(full_scale_g))
		full_scale_g = provib_full_scale_g((unsigned int)present);
	else
		values[PROVIB_FULL_SCALE] = provib_full_scale_code(full_scale_g);
	if (!isnan(values[PROVIB_DURATION]))
		values[PROVIB_DURATION] = provib_duration_level(values[PROVIB_DURATION]);
	if (!isnan(values[PROVIB_THRESHOLD]))
		values[PROVIB_THRESHOLD] =
			provib_threshold_level(values[PROVIB_THRESHOLD], full_scale_g);
	if (values[PROVIB_THRESHOLD] > PROVIB_MAX_LEVEL)
		return fail("shock_threshold can be at most %g g at a full_scale of %g g",
			    provib_threshold_g(PROVIB_MAX_LEVEL, full_scale_g), full_scale_g);
	return EXIT_SUCCESS;
}

static int check_address_is_free(struct provib_session *session, unsigned int node)
{
	struct provib_link other = session->link;

	other.node = node;

	int error = provib_ask(&other, PROVIB_ECHO, 0, NULL);

	if (error == 0 || error == -EBADMSG)
		return fail("another sensor answers as node %u: choose a free address", node);
	return error == -ETIMEDOUT ? EXIT_SUCCESS : provib_report_error(session, error);
}

/* The data sheet does not say when a new address applies, and the reply may be lost in between. */
static int move(struct provib_link *link, unsigned int node)
{
	struct provib_link moved = *link;
	int error = provib_ask(link, PROVIB_SET_NODE, (uint16_t)node, NULL);

	moved.node = node;
	if (provib_ask(&moved, PROVIB_ECHO, 0, NULL) == 0) {
		*link = moved;
		return 0;
	}
	if (error == 0)
		notice("the sensor does not answer as node %u yet: once saved, switch it off and "
		       "on",
		       node);
	return error;
}

int provib_change(struct provib_session *session)
{
	double values[SETTING_COUNT];
	int status = parse_changes(session->call, values);
	bool moves = !isnan(values[ADDRESS]) && values[ADDRESS] != session->link.node;
	int error = 0;

	if (status == EXIT_SUCCESS)
		status = turn_into_codes(session, values);
	if (status == EXIT_SUCCESS && moves)
		status = check_address_is_free(session, (unsigned int)values[ADDRESS]);
	if (status != EXIT_SUCCESS)
		return status;

	for (size_t i = 0; error == 0 && i < PROVIB_PARAMETER_COUNT; i++)
		if (!isnan(values[i]))
			error = provib_set(&session->link, i, (unsigned int)values[i]);
	if (error == 0 && moves)
		error = move(&session->link, (unsigned int)values[ADDRESS]);
	if (error == 0 && session->saves)
		error = provib_ask(&session->link, PROVIB_SAVE, 0, NULL);
	return error < 0 ? provib_report_error(session, error) : provib_show(session);
}
