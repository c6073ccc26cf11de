/* Commissions a PRO-VIB on its serial port, with no daemon and no configuration. */
#include "base/clock.h"
#include "output/message.h"
#include "provib/session.h"
#include "serial/serial.h"

/* A daemon whose sensor does not answer lets go of the port between its attempts. */
#define PORT_PATIENCE_NS (4 * NS_PER_S)
#define PORT_RETRY_US 50000

enum {
	PORT,
	BAUD,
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
	RECALL,
	FACTORY_RESET
};

static const char *const action_words[] = {
	"scan", "show", "read", "identify", "set", "save", "recall", "factory-reset", NULL,
};

int provib_report_error(struct provib_session *session, int error)
{
	char text[VIBMON_TEXT_SIZE];

	provib_explain(&session->link, error, text, sizeof(text));
	return fail("%s: %s", session->port, text);
}

static int open_port(struct provib_session *session)
{
	int64_t deadline_ns = monotonic_ns() + PORT_PATIENCE_NS;
	int fd;

	while ((fd = serial_open(session->port, session->bauds[0])) == -EBUSY &&
	       monotonic_ns() < deadline_ns)
		usleep(PORT_RETRY_US);
	if (fd < 0)
		return fail("%s: %s%s", session->port, serial_strerror(fd),
			    fd == -EBUSY ? ": if that is vibmond, stop it meanwhile" : "");
	session->link.fd = fd;
	return EXIT_SUCCESS;
}

/* Damaged replies at one rate say more than silence at another. */
static int find_baud(struct provib_session *session)
{
	int failure = -ETIMEDOUT;

	for (size_t i = 0; i < session->baud_count; i++) {
		int error = serial_set_baud(session->link.fd, session->bauds[i]);

		session->baud = session->bauds[i];
		if (error == -EINVAL && i > 0)
			break;
		if (error == 0)
			error = provib_greet(&session->link);
		if (error == 0)
			return EXIT_SUCCESS;
		if (error != -ETIMEDOUT)
			failure = error;
		if (!provib_is_line_error(error) || provib_hears_stream(&session->link) != 0)
			break;
	}
	return provib_report_error(session, failure);
}

/* These can change the address, so a second try might go to another sensor or to none. */
static int use_memory(struct provib_session *session, uint8_t command, const char *done)
{
	int error = provib_ask_once(&session->link, command, 0, NULL);

	return error < 0 ? provib_report_error(session, error) : report_done(session->call, done);
}

static int act(struct provib_session *session, enum action action)
{
	switch (action) {
	case READ:
		return provib_read(session);
	case IDENTIFY:
		return provib_identify(session);
	case SET:
		return provib_change(session);
	case SAVE:
		return use_memory(session, PROVIB_SAVE, "Saved.");
	case RECALL:
		return use_memory(session, PROVIB_RECALL, "The saved settings are in force.");
	case FACTORY_RESET:
		return use_memory(session, PROVIB_FACTORY_RESET,
				  "The sensor has its factory settings, and is node 0.");
	default:
		return provib_show(session);
	}
}

static int check_usage(const struct call *call, size_t *ret_action)
{
	int status = parse_action(call, action_words, ret_action);

	if (status != EXIT_SUCCESS)
		return status;
	if (!call->options[PORT].given)
		return usage_error("name the serial port, as in --port /dev/ttyUSB0");
	return *ret_action == SET ? provib_check_changes(call) : EXIT_SUCCESS;
}

static int run(struct call *call)
{
	struct provib_session session = {
		.call = call,
		.port = call->options[PORT].text,
		.bauds = { (int)option_or(call, BAUD, PROVIB_SLOW_BAUD), PROVIB_FAST_BAUD },
		.baud_count = call->options[BAUD].given ? 1 : 2,
		.saves = !call->options[NO_SAVE].given,
		.link = {
			.fd = -1,
			.stop_fd = -1,
			.node = (unsigned int)option_or(call, NODE, 0),
			.timeout_ns = ns_from_s(option_or(call, TIMEOUT, DEFAULT_TIMEOUT_S)),
		},
	};
	size_t action;
	int status = check_usage(call, &action);

	if (status == EXIT_SUCCESS)
		status = open_port(&session);
	if (status == EXIT_SUCCESS)
		status = action == SCAN ? provib_scan(&session) : find_baud(&session);
	if (status == EXIT_SUCCESS && action != SCAN)
		status = act(&session, (enum action)action);
	close_descriptor(&session.link.fd);
	return status;
}

static const struct option options[] = {
	[PORT] = { "--port", "PATH", "the serial port; required", OPTION_TEXT },
	[BAUD] = { "--baud", "RATE", "its baud rate (57600, and then 921600)", OPTION_NUMBER,
		   .allowed = serial_baud_rates },
	[NODE] = { "--node", "N", "the sensor's present address (0)", OPTION_INTEGER,
		   .max = PROVIB_MAX_NODE },
	[TIMEOUT] = TIMEOUT_OPTION,
	[NO_SAVE] = { "--no-save", NULL, "set only until the sensor is switched off" },
	{},
};

const struct command provib_command = {
	.name = "provib",
	.synopsis = "ACTION [SETTING VALUE]...",
	.summary = "commission a PRO-VIB sensor, with no daemon",
	.details =
		"Actions:\n"
		"  scan           find the address and baud rate of every sensor on the bus\n"
		"  show           the sensor's settings\n"
		"  read           its acceleration and temperature\n"
		"  identify       its model and revision codes\n"
		"  set            change settings and save them, as in: set node 5 full_scale 8\n"
		"  save, recall   store the settings in force, or go back to those stored\n"
		"  factory-reset  restore the factory's settings, with the address 0\n\n"
		"Settings:\n"
		"  node             0 to 126\n"
		"  full_scale       2, 4, 8 or 16 g\n"
		"  shock_threshold  in g, below the full scale\n"
		"  shock_duration   0 to 0.3175 s\n"
		"  shock_report     off, bus, output or both\n"
		"  output           off, 0-5V, 0-10V, 4-20mA, 0-20mA or 0-24mA\n"
		"  output_axis      x, y or z\n"
		"  output_mode      normal, toggle or impulse",
	.min_arguments = 1,
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
