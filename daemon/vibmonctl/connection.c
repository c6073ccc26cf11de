#include "connection.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

#include "base/name.h"
#include "hint.h"
#include "output/json.h"
#include "output/message.h"
#include "output/terminal.h"

#define HEARTBEAT_LOOKS 60
#define HEARTBEAT_LOOK_US 50000

int connect_daemon(struct call *call)
{
	if (!is_name(call->instance))
		return usage_error("the instance \"%s\" is not a name: " NAME_RULE, call->instance);

	int result = vibmon_open(call->instance, &call->client);

	if (result == -ENOENT)
		return fail("vibmond is not running as instance \"%s\"; start it (`systemctl start "
			    "vibmond`), or name another with --instance",
			    call->instance);
	if (result < 0)
		return fail("instance \"%s\": %s", call->instance, vibmon_strerror(result));
	return EXIT_SUCCESS;
}

static bool is_out_of_sight(uint32_t pid)
{
	return kill((pid_t)pid, 0) < 0 && errno == ESRCH;
}

/*
 * A killed daemon's status stays fresh for a moment. That its process is not to be seen proves
 * nothing, since it may run in another PID namespace, so wait for the next heartbeat or its lack.
 */
static int read_daemon(struct vibmon *client, struct vibmon_daemon_status *daemon)
{
	int result = vibmon_daemon_read(client, daemon, sizeof(*daemon));

	if (result < 0 || !is_out_of_sight(daemon->pid))
		return result;

	double uptime_s = daemon->uptime_s;

	for (int look = 0; look < HEARTBEAT_LOOKS; look++) {
		if (result < 0 || (daemon->flags & VIBMON_STALE) || daemon->uptime_s != uptime_s)
			break;
		usleep(HEARTBEAT_LOOK_US);
		vibmon_refresh(client);
		result = vibmon_daemon_read(client, daemon, sizeof(*daemon));
	}
	return result;
}

int read_live_daemon(const struct call *call, struct vibmon_daemon_status *ret)
{
	int result = read_daemon(call->client, ret);

	if (result < 0)
		return fail("instance \"%s\": %s", call->instance, vibmon_strerror(result));
	if (ret->flags & VIBMON_STALE)
		return fail(
			"vibmond (instance \"%s\", pid %u) has stopped or hangs; see `journalctl "
			"-u vibmond`, and start it again",
			call->instance, ret->pid);
	return EXIT_SUCCESS;
}

static int fail_unknown(struct vibmon *client, const char *name)
{
	struct hint hint = { .typed = name };
	bool is_point = strchr(name, '.');
	struct vibmon_group *group;
	struct vibmon_point *point;

	for (size_t i = 0; !is_point && (group = vibmon_group_at(client, i)); i++)
		hint_offer(&hint, vibmon_group_name(group));
	for (size_t i = 0; (group = vibmon_group_at(client, i)); i++) {
		for (size_t j = 0; (point = vibmon_point_at(group, j)); j++)
			hint_offer(&hint, vibmon_point_name(point));
	}
	return fail("there is no %s \"%s\"%s", is_point ? "point" : "group", name,
		    hint_text(&hint, "; `vibmonctl get` lists groups and points"));
}

int find_target(struct vibmon *client, const char *name, struct vibmon_group **group,
		struct vibmon_point **point)
{
	*point = NULL;
	if (vibmon_group_find(client, name, group) == 0)
		return EXIT_SUCCESS;
	if (vibmon_point_find(client, name, point) < 0)
		return fail_unknown(client, name);
	*group = vibmon_point_group(*point);
	return EXIT_SUCCESS;
}

int find_group(struct vibmon *client, const char *kind, const char *name, struct vibmon_group **ret)
{
	struct vibmon_point *point;

	if (find_target(client, name, ret, &point) != EXIT_SUCCESS)
		return EXIT_FAILURE;

	const char *found = vibmon_group_kind(*ret);

	if (strcmp(found, kind) != 0)
		return fail("%s is %s %s, not a %s; `vibmonctl get` lists the groups",
			    vibmon_group_name(*ret), strspn(found, "aeiou") ? "an" : "a", found,
			    kind);
	if (point)
		return fail("%s is a point; name its %s, %s", name, kind, vibmon_group_name(*ret));
	return EXIT_SUCCESS;
}

int find_channel(struct vibmon *client, const char *name, struct vibmon_group **ret)
{
	return find_group(client, "channel", name, ret);
}

int connect_to_target(struct call *call, const char **ret)
{
	struct vibmon_group *group;
	struct vibmon_point *point;
	int status = connect_daemon(call);

	*ret = call->argument_count > 0 ? call->arguments[0] : NULL;
	if (status != EXIT_SUCCESS || !*ret)
		return status;
	return find_target(call->client, *ret, &group, &point);
}

static void print_lines(const char *text)
{
	while (*text) {
		int length = (int)strcspn(text, "\n");

		print_styled(STYLE_PLAIN, "%.*s", length, text);
		putchar('\n');
		text += length + (text[length] == '\n');
	}
}

int print_reply(const struct call *call, int result, const char *done)
{
	const char *reply = *vibmon_reply() ? vibmon_reply() : done;

	if (result < 0)
		return fail("%s: %s", call->command->name, vibmon_reply());
	if (!call->json) {
		print_lines(reply);
		return EXIT_SUCCESS;
	}

	json_object *object = json_new_object();

	json_set(object, "command", json_new_text(call->command->name));
	json_set(object, "reply", json_new_text(reply));
	json_print(object);
	return EXIT_SUCCESS;
}
