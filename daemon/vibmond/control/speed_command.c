#include "control/commands.h"
#include "status.h"

#define MAX_VALID_S (366 * 86400.0)

static int check_settable(const struct speed *speed, const char *name, char *reply)
{
	if (!speed)
		return refuse(reply, -ENXIO, "there is no speed %s: see the status", name);
	if (speed->config->follows)
		return refuse(reply, -EPERM, "%s follows %s: set that one", name,
			      speed->config->follows->name);
	if (speed->config->source)
		return refuse(reply, -EPERM, "%s comes from a tachometer and cannot be set", name);
	return 0;
}

int command_speed(const struct request *request)
{
	char *const *arguments = request->arguments;
	struct speed *speed = setup_find_speed(&request->monitor->setup, arguments[0]);
	int result = check_settable(speed, arguments[0], request->reply);
	double valid_s = 0;
	double rpm;

	if (result < 0)
		return result;
	if (!parse_number(arguments[1], &rpm) || !(rpm >= 0 && rpm <= MAX_RPM))
		return refuse(request->reply, -ERANGE, "%s is not a speed from 0 to %.0f rpm",
			      arguments[1], MAX_RPM);
	if (request->count > 2 &&
	    (!parse_number(arguments[2], &valid_s) || !(valid_s >= 0 && valid_s <= MAX_VALID_S)))
		return refuse(request->reply, -ERANGE, "%s is not a time from 0 to %.0f s",
			      arguments[2], MAX_VALID_S);

	speed_set(speed, rpm, valid_s > 0 ? valid_s : speed->config->timeout_s);
	speed->set_by_client = true;
	status_write_speeds(request->monitor);
	snprintf(request->reply, SOURCE_REPLY_SIZE, "%s is at %g rpm", arguments[0], rpm);
	return 0;
}
