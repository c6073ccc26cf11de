/* Commissions an NVA65 on its CAN interface, with no daemon and no configuration. */
#include "base/clock.h"
#include "nva65/session.h"
#include "output/message.h"

enum {
	INTERFACE,
	NODE,
	TIMEOUT,
	NO_SAVE
};
enum action {
	SCAN,
	SHOW,
	READ,
	IDENTIFY,
	SET,
	SAVE,
	RESET,
	FACTORY_RESET
};

static const char *const action_words[] = {
	"scan", "show", "read", "identify", "set", "save", "reset", "factory-reset", NULL,
};

int nva65_report_error(const struct nva65_session *session)
{
	return fail("%s, node %u: %s", session->interface, session->link.node.number,
		    session->link.problem);
}

static int finish(const struct nva65_session *session, int error, const char *done)
{
	return error < 0 ? nva65_report_error(session) : report_done(session->call, done);
}

static int factory_reset(struct nva65_session *session)
{
	int error = nva65_load_defaults(&session->link);

	if (error < 0 || !session->saves)
		return finish(session, error,
			      "The factory's settings are in force, and not saved.");
	return finish(session, nva65_save(&session->link),
		      "The sensor has its factory settings. Once switched off and on, it is\n"
		      "node 1 at 20 kbit/s.");
}

static int act(struct nva65_session *session, enum action action)
{
	struct can_link *link = &session->link;

	if (nva65_identify(link, &session->identity) < 0)
		return nva65_report_error(session);
	switch (action) {
	case READ:
		return nva65_show_readings(session);
	case IDENTIFY:
		return nva65_show_identity(session);
	case SET:
		return nva65_change(session);
	case SAVE:
		return finish(session, nva65_save(link), "Saved.");
	case RESET:
		return finish(session, can_link_reset(link), "The sensor has restarted.");
	case FACTORY_RESET:
		return factory_reset(session);
	default:
		return nva65_show(session);
	}
}

static int check_usage(const struct nva65_session *session, size_t *ret_action)
{
	int status = parse_action(session->call, action_words, ret_action);

	if (status != EXIT_SUCCESS)
		return status;
	if (!session->interface)
		return usage_error("name the CAN interface, as in --interface can0");
	return *ret_action == SET ? nva65_check_changes(session) : EXIT_SUCCESS;
}

static int run(struct call *call)
{
	struct canopen_node node =
		canopen_node((uint8_t)option_or(call, NODE, 1),
			     ns_from_s(option_or(call, TIMEOUT, DEFAULT_TIMEOUT_S)));
	struct nva65_session session = {
		.call = call,
		.interface = call->options[INTERFACE].text,
		.saves = !call->options[NO_SAVE].given,
		.link.node = node,
	};
	size_t action;
	int status = check_usage(&session, &action);

	if (status != EXIT_SUCCESS)
		return status;
	if (action == SCAN)
		return nva65_scan(&session);
	if (can_link_open(&session.link, session.interface, node, -1) < 0)
		return fail("%s: %s", session.interface, session.link.problem);
	status = act(&session, (enum action)action);
	close(session.link.fd);
	return status;
}

static const struct option options[] = {
	[INTERFACE] = { "--interface", "NAME", "the CAN interface; required", OPTION_TEXT },
	[NODE] = { "--node", "N", "the sensor's present node id (1)", OPTION_INTEGER, .min = 1,
		   .max = CANOPEN_MAX_NODE },
	[TIMEOUT] = TIMEOUT_OPTION,
	[NO_SAVE] = { "--no-save", NULL, "set only until the sensor restarts" },
	{},
};

const struct command nva65_command = {
	.name = "nva65",
	.synopsis = "ACTION [SETTING VALUE]...",
	.summary = "commission an NVA65 sensor, with no daemon",
	.details =
		"Actions:\n"
		"  scan           find every CANopen node on the bus\n"
		"  show           the sensor's settings\n"
		"  read           its filters' values, peaks and RMS\n"
		"  identify       its name, serial number and versions\n"
		"  set            change settings and save them, as in: set node 5 bit_rate 250\n"
		"  save           store the settings in force\n"
		"  reset          restart it with the stored settings, which ends its alarms\n"
		"  factory-reset  restore and save the factory's settings\n\n"
		"Settings:\n"
		"  node                1 to 127, from the next power cycle\n"
		"  bit_rate            20, 50, 125, 250, 500 or 1000 kbit/s, likewise\n"
		"  filter_N_source     none, x, y, xy, raw_x or raw_y; N is 1 to 6\n"
		"  filter_N_measure    off, instant, peak or rms\n"
		"  filter_N_rate       120 to 800 Hz\n"
		"  filter_N_peak_time  0 to 65535 s\n"
		"  filter_N_rms_time   1 to 20 s\n"
		"  filter_N_warning    in g\n"
		"  filter_N_alarm      in g\n"
		"  analog_gain_N       a factor; N is 1 or 2\n"
		"  relay_N             none, or like filter_1_alarm,filter_3_warning; N is 1 to 4\n"
		"  resolution          1 to 20480 digits/g; the limits stay the same in g",
	.min_arguments = 1,
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
