/* What a sensor measures, and what it says of itself. */
#include "nva65/session.h"
#include "output/message.h"
#include "output/sheet.h"

#define VERSIONS CANOPEN_OBJECT(0x6507, 0)

static void add_reading(struct sheet *sheet, size_t filter, const char *suffix,
			struct nva65_reading reading)
{
	char name[VIBMON_NAME_SIZE];

	snprintf(name, sizeof(name), "filter_%zu%s", filter + 1, suffix);
	sheet_number(sheet, name, reading.g, "g");
	if (reading.is_clipped)
		notice("%s is at the end of its range", name);
}

int nva65_show_readings(struct nva65_session *session)
{
	struct nva65_sample samples[NVA65_FILTERS];
	struct nva65_codes codes;

	if (nva65_read_codes(&session->link, &codes) < 0 ||
	    nva65_read_samples(&session->link, &codes, false, samples) < 0 ||
	    nva65_check_health(&session->link) < 0)
		return nva65_report_error(session);
	if (session->link.node.events & (CANOPEN_BOOTED | CANOPEN_FOREIGN_WRITE))
		return fail("the sensor restarted or was written to meanwhile: try again");

	struct sheet sheet = sheet_begin(session->call->json);

	sheet_count(&sheet, "node", session->link.node.number, "");
	for (size_t i = 0; i < NVA65_FILTERS; i++) {
		int32_t value = nva65_signed_value(&codes, i, samples[i].value);

		add_reading(&sheet, i, "", nva65_scale(&codes, i, value));
		add_reading(&sheet, i, "_peak", nva65_scale(&codes, i, samples[i].peak));
		add_reading(&sheet, i, "_rms", nva65_scale(&codes, i, samples[i].rms));
	}
	sheet_print(&sheet);
	return EXIT_SUCCESS;
}

int nva65_show_identity(struct nva65_session *session)
{
	static const struct {
		const char *name;
		uint16_t index;
	} strings[] = { { "name", 0x1008 }, { "hardware", 0x1009 }, { "software", 0x100a } };
	char texts[ARRAY_SIZE(strings)][CANOPEN_MAX_UPLOAD + 1];
	uint32_t versions = 0;
	char version[8];
	int error = can_link_read(&session->link, VERSIONS, 4, &versions);

	for (size_t i = 0; error == 0 && i < ARRAY_SIZE(strings); i++)
		error = can_link_read_text(&session->link, CANOPEN_OBJECT(strings[i].index, 0),
					   texts[i]);
	if (error < 0 || can_link_check_alone(&session->link) < 0)
		return nva65_report_error(session);

	struct sheet sheet = sheet_begin(session->call->json);

	sheet_count(&sheet, "node", session->link.node.number, "");
	sheet_count(&sheet, "serial", session->identity.serial, "");
	sheet_count(&sheet, "revision", session->identity.revision, "");
	for (size_t i = 0; i < ARRAY_SIZE(strings); i++)
		sheet_word(&sheet, strings[i].name, texts[i]);
	nva65_version_text((uint16_t)(versions >> 16), version);
	sheet_word(&sheet, "software_version", version);
	nva65_version_text((uint16_t)versions, version);
	sheet_word(&sheet, "profile_version", version);
	sheet_print(&sheet);
	return EXIT_SUCCESS;
}
