/* Shows and changes a sensor's settings. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "hint.h"
#include "nva65/session.h"
#include "output/message.h"
#include "output/sheet.h"

#define NODE_ID CANOPEN_OBJECT(0x2000, 0)
#define BIT_RATE CANOPEN_OBJECT(0x2001, 0)

/* NaN for what is not named. */
struct changes {
	double values[NVA65_SETTINGS];
	double node;
	double bit_rate;
};

static const double bit_rates[] = { 20, 50, 125, 250, 500, 1000, NAN };
static const struct option node_option = { "node", .type = OPTION_INTEGER, .min = 1,
					   .max = CANOPEN_MAX_NODE };
static const struct option bit_rate_option = { "bit_rate", .type = OPTION_NUMBER,
					       .allowed = bit_rates };

static bool is_whole(enum nva65_kind kind)
{
	return kind != NVA65_WARNING && kind != NVA65_ALARM && kind != NVA65_GAIN;
}

static void add_setting(struct sheet *sheet, const struct nva65_codes *codes, size_t place)
{
	struct nva65_setting setting = nva65_setting(place);
	char trips[NVA65_TEXT_SIZE];

	if (setting.kind == NVA65_RELAY) {
		nva65_name_trips(codes->of[place], trips);
		sheet_word(sheet, setting.name, trips);
	} else if (setting.words) {
		sheet_word(sheet, setting.name, setting.words[codes->of[place]]);
	} else if (is_whole(setting.kind)) {
		sheet_count(sheet, setting.name, codes->of[place], setting.unit);
	} else {
		sheet_number(sheet, setting.name, nva65_value(codes, place), setting.unit);
	}
}

int nva65_show(struct nva65_session *session)
{
	struct can_link *link = &session->link;
	struct nva65_codes codes;
	uint32_t node = 0;
	uint32_t bit_rate = 0;

	if (can_link_read(link, NODE_ID, 1, &node) < 0 ||
	    can_link_read(link, BIT_RATE, 1, &bit_rate) < 0 || nva65_read_codes(link, &codes) < 0)
		return nva65_report_error(session);

	struct sheet sheet = sheet_begin(session->call->json);

	sheet_count(&sheet, "node", node, "");
	sheet_count(&sheet, "bit_rate", nva65_bit_rate(bit_rate), "kbit/s");
	for (size_t i = 0; i < NVA65_SETTINGS; i++)
		add_setting(&sheet, &codes, i);
	sheet_print(&sheet);
	if (node != link->node.number)
		notice("the sensor is node %u until it is switched off and on", link->node.number);
	return EXIT_SUCCESS;
}

static int parse_relay(const char *name, const char *text, double *ret)
{
	int mask = 0;

	do {
		size_t length = strcspn(text, ",");
		int bit = nva65_trip_bit(text, length);

		if (bit < 0)
			return usage_error("%s takes none, or a list such as "
					   "filter_1_alarm,filter_3_warning",
					   name);
		mask |= bit;
		text += length;
	} while (*text++);
	*ret = mask;
	return EXIT_SUCCESS;
}

/* The range of a limit depends on the resolution, and is checked later. */
static int parse_setting(const struct nva65_setting *setting, const char *text, double *ret)
{
	struct option option = { setting->name, .type = OPTION_NUMBER, .max = UINT16_MAX };

	if (setting->kind == NVA65_RELAY)
		return parse_relay(setting->name, text, ret);
	if (is_whole(setting->kind)) {
		option.type = setting->words ? OPTION_WORD : OPTION_INTEGER;
		option.words = setting->words;
		option.min = setting->min;
		option.max = setting->max;
	}
	return parse_value(&option, text, ret);
}

static int parse_change(const char *name, const char *text, struct changes *changes)
{
	struct hint hint = { .typed = name };

	if (strcasecmp(name, node_option.name) == 0)
		return parse_value(&node_option, text, &changes->node);
	if (strcasecmp(name, bit_rate_option.name) == 0)
		return parse_value(&bit_rate_option, text, &changes->bit_rate);
	hint_offer(&hint, node_option.name);
	hint_offer(&hint, bit_rate_option.name);
	for (size_t i = 0; i < NVA65_SETTINGS; i++) {
		struct nva65_setting setting = nva65_setting(i);

		if (strcasecmp(name, setting.name) == 0)
			return parse_setting(&setting, text, &changes->values[i]);
		hint_offer(&hint, setting.name);
	}
	return usage_error("there is no setting \"%s\"%s", name, hint_text(&hint, ""));
}

static bool needs_power_cycle(const struct changes *changes)
{
	return !isnan(changes->node) || !isnan(changes->bit_rate);
}

static int parse_changes(const struct nva65_session *session, struct changes *changes)
{
	const struct call *call = session->call;
	int status = EXIT_SUCCESS;

	changes->node = NAN;
	changes->bit_rate = NAN;
	for (size_t i = 0; i < NVA65_SETTINGS; i++)
		changes->values[i] = NAN;
	for (size_t i = 1; status == EXIT_SUCCESS && i < call->argument_count; i += 2)
		status = parse_change(call->arguments[i], call->arguments[i + 1], changes);
	if (status == EXIT_SUCCESS && needs_power_cycle(changes) && !session->saves)
		return usage_error("node and bit_rate apply only once saved: leave --no-save out");
	return status;
}

int nva65_check_changes(const struct nva65_session *session)
{
	struct changes changes;

	return parse_changes(session, &changes);
}

static int check_id_is_free(const struct nva65_session *session, uint8_t number)
{
	struct canopen_node node = canopen_node(number, session->link.node.timeout_ns);
	struct nva65_identity identity;
	struct can_link other;
	int error = can_link_open(&other, session->interface, node, -1);

	if (error == 0)
		error = nva65_identify(&other, &identity);
	close_descriptor(&other.fd);
	if (error == 0 || error == -EMEDIUMTYPE || error == -EREMOTEIO ||
	    other.node.state != CANOPEN_STATE_UNKNOWN)
		return fail("another device answers as node %u: choose a free id", number);
	return error == -ETIMEDOUT ? EXIT_SUCCESS
				   : fail("%s: %s", session->interface, other.problem);
}

static int write_changes(struct can_link *link, const struct changes *changes)
{
	struct nva65_codes present;
	struct nva65_codes wanted;
	int error = nva65_read_codes(link, &present);

	if (error == 0)
		error = nva65_plan(&present, changes->values, &wanted, link->problem);
	if (error == 0)
		error = nva65_write_codes(link, &present, &wanted);
	if (error == 0 && !isnan(changes->node))
		error = can_link_write(link, NODE_ID, (uint32_t)changes->node, 1);
	if (error == 0 && !isnan(changes->bit_rate))
		error = can_link_write(
			link, BIT_RATE,
			(uint32_t)nva65_bit_rate_code((unsigned int)changes->bit_rate), 1);
	if (error == 0 && link->node.events & CANOPEN_BOOTED)
		return can_link_fail(link, -ECONNRESET, "it restarted meanwhile: try again");
	return error;
}

int nva65_change(struct nva65_session *session)
{
	struct can_link *link = &session->link;
	struct changes changes;
	int status = parse_changes(session, &changes);

	if (status == EXIT_SUCCESS && !isnan(changes.node) && changes.node != link->node.number)
		status = check_id_is_free(session, (uint8_t)changes.node);
	if (status != EXIT_SUCCESS)
		return status;
	if (write_changes(link, &changes) < 0 || (session->saves && nva65_save(link) < 0))
		return nva65_report_error(session);
	if (!isnan(changes.bit_rate))
		notice("the bit rate applies once the sensor is switched off and on");
	return nva65_show(session);
}
