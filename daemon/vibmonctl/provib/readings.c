/* What a sensor measures, and what it is. */
#include "provib/session.h"

struct sheet provib_sheet_begin(const struct provib_session *session)
{
	struct sheet sheet = sheet_begin(session->call->json);

	sheet_count(&sheet, "node", session->link.node, "");
	sheet_count(&sheet, "baud", (uint32_t)session->baud, "");
	return sheet;
}

int provib_read(struct provib_session *session)
{
	static const char *const names[] = { "x", "y", "z" };
	uint8_t values[PROVIB_MAX_DATA] = {};
	uint8_t temperature[PROVIB_MAX_DATA] = {};
	int code = provib_get(&session->link, PROVIB_FULL_SCALE);
	int error = code < 0 ? code : provib_ask(&session->link, PROVIB_GET_VALUES, 0, values);

	if (error == 0)
		error = provib_ask(&session->link, PROVIB_GET_TEMPERATURE, 0, temperature);
	if (error < 0)
		return provib_report_error(session, error);

	struct sheet sheet = provib_sheet_begin(session);
	double g_per_count = provib_full_scale_g((unsigned int)code) / PROVIB_FULL_SCALE_COUNTS;

	for (size_t axis = 0; axis < PROVIB_AXES; axis++)
		sheet_number(&sheet, names[axis], provib_counts(values + 2 * axis) * g_per_count,
			     "g");
	sheet_number(&sheet, "temperature", provib_celsius(temperature[0]), "°C");
	sheet_print(&sheet);
	return EXIT_SUCCESS;
}

int provib_identify(struct provib_session *session)
{
	uint8_t model[PROVIB_MAX_DATA] = {};
	uint8_t revision[PROVIB_MAX_DATA] = {};
	int error = provib_ask(&session->link, PROVIB_GET_MODEL, 0, model);

	if (error == 0)
		error = provib_ask(&session->link, PROVIB_GET_REVISION, 0, revision);
	if (error < 0)
		return provib_report_error(session, error);

	struct sheet sheet = provib_sheet_begin(session);

	sheet_number(&sheet, "model", model[0], "");
	sheet_number(&sheet, "revision", revision[0], "");
	sheet_print(&sheet);
	return EXIT_SUCCESS;
}
