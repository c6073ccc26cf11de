/* Commands: one packet to the daemon and one back, on a connection that is kept open. */
#include <locale.h>
#include <stdarg.h>
#include <sys/time.h>

#include "base/name.h"
#include "client.h"
#include "segment/command_socket.h"

#define ANSWER_TIMEOUT_S 10

static _Thread_local char reply[COMMAND_SIZE];

const char *vibmon_reply(void)
{
	return reply;
}

static int fail(int error)
{
	snprintf(reply, sizeof(reply), "%s", vibmon_strerror(error));
	return error;
}

static void disconnect(struct vibmon *client)
{
	close_descriptor(&client->command_fd);
	client->command_fd = -1;
}

static int find_socket(struct vibmon *client, struct sockaddr_un *address, int *folder_fd)
{
	vibmon_refresh(client);
	client_enter(client);

	const struct view *view = client->view;
	int result =
		socket_address(view_string(view, view->header.socket_path), address, folder_fd);

	client_leave(client);
	return result;
}

static int connect_daemon(struct vibmon *client)
{
	const struct timeval timeout = { .tv_sec = ANSWER_TIMEOUT_S };
	CLEANUP(close_descriptor) int folder_fd = -1;
	struct sockaddr_un address;
	int result = find_socket(client, &address, &folder_fd);

	if (result < 0)
		return result;

	int fd = client->command_fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout)) < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout)) < 0 ||
	    TEMP_FAILURE_RETRY(connect(fd, (struct sockaddr *)&address, sizeof(address))) < 0)
		return -errno;
	return 0;
}

static int send_packet(const struct vibmon *client, const char *command)
{
	if (TEMP_FAILURE_RETRY(send(client->command_fd, command, strlen(command), MSG_NOSIGNAL)) <
	    0)
		return -errno;
	return 0;
}

/* Only a command that did not leave is sent again, so none is ever carried out twice. */
static int exchange(struct vibmon *client, const char *command, char answer[COMMAND_SIZE])
{
	if (client->command_fd < 0 || send_packet(client, command) < 0) {
		disconnect(client);

		int result = connect_daemon(client);

		if (result == 0)
			result = send_packet(client, command);
		if (result < 0)
			return result;
	}

	ssize_t size = TEMP_FAILURE_RETRY(recv(client->command_fd, answer, COMMAND_SIZE - 1, 0));

	if (size <= 0)
		return size < 0 ? -errno : -ECONNRESET;
	answer[size] = '\0';
	return 0;
}

static int documented_error(int error)
{
	switch (-error) {
	case EAGAIN:
		return -ETIMEDOUT;
	case ENOENT:
	case EPIPE:
	case ECONNRESET:
		return -ECONNREFUSED;
	default:
		return error;
	}
}

static int parse_answer(const char *answer)
{
	if (strncmp(answer, REPLY_OK, strlen(REPLY_OK)) == 0) {
		snprintf(reply, sizeof(reply), "%s", answer + strlen(REPLY_OK));
		return 0;
	}
	if (strncmp(answer, REPLY_ERROR, strlen(REPLY_ERROR)) != 0)
		return fail(-EPROTO);

	const long largest_errno = 4095;
	char *text;
	long number = strtol(answer + strlen(REPLY_ERROR), &text, 10);

	if (number <= 0 || number > largest_errno || *text != ' ')
		return fail(-EPROTO);
	snprintf(reply, sizeof(reply), "%s", text + 1);
	return (int)-number;
}

int vibmon_command(struct vibmon *client, const char *command)
{
	char answer[COMMAND_SIZE] = "";

	if (!*command)
		return fail(-EINVAL);
	if (strlen(command) >= COMMAND_SIZE)
		return fail(-EMSGSIZE);

	pthread_mutex_lock(&client->command_lock);

	int result = exchange(client, command, answer);

	/* An answer that comes late must not be taken for the next command's. */
	if (result < 0)
		disconnect(client);
	pthread_mutex_unlock(&client->command_lock);
	return result < 0 ? fail(documented_error(result)) : parse_answer(answer);
}

/* Numbers get a decimal point whatever the caller's locale is. */
PRINTF_LIKE(2) static int send_formatted(struct vibmon *client, const char *format, ...)
{
	locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	char command[COMMAND_SIZE];
	va_list arguments;

	if (!plain)
		return fail(-ENOMEM);

	locale_t callers = uselocale(plain);

	va_start(arguments, format);
	vsnprintf(command, sizeof(command), format, arguments);
	va_end(arguments);
	uselocale(callers);
	freelocale(plain);
	return vibmon_command(client, command);
}

/* An empty name or one with a space would change the command's meaning. */
static bool is_word(const char *name)
{
	size_t length = name ? strspn(name, NAME_CHARACTERS ".") : 0;

	if (length > 0 && length < VIBMON_POINT_NAME_SIZE && name[length] == '\0')
		return true;
	snprintf(reply, sizeof(reply), "a name has " NAME_RULE);
	return false;
}

static int send_with_target(struct vibmon *client, const char *verb, const char *target)
{
	if (target && !is_word(target))
		return -EINVAL;
	return send_formatted(client, "%s %s", verb, target ? target : "*");
}

int vibmon_speed_set(struct vibmon *client, const char *name, double rpm, double valid_s)
{
	if (!is_word(name))
		return -EINVAL;
	return send_formatted(client, "speed %s %.17g %.17g", name, rpm, valid_s);
}

int vibmon_references_set(struct vibmon *client, const char *channel, double rms_raw_g,
			  double peak_raw_g, double rms_high_frequency_g,
			  double peak_high_frequency_g)
{
	if (!is_word(channel))
		return -EINVAL;
	return send_formatted(client, "reference %s %.17g %.17g %.17g %.17g", channel, rms_raw_g,
			      peak_raw_g, rms_high_frequency_g, peak_high_frequency_g);
}

int vibmon_references_learn(struct vibmon *client, const char *channel)
{
	return send_with_target(client, "learn", channel);
}

int vibmon_statistics_latch(struct vibmon *client, const char *target)
{
	return send_with_target(client, "latch", target);
}

int vibmon_statistics_reset(struct vibmon *client, const char *target)
{
	return send_with_target(client, "reset", target);
}

int vibmon_alarm_acknowledge(struct vibmon *client, const char *alarm)
{
	return send_with_target(client, "ack", alarm);
}

int vibmon_baseline_learn(struct vibmon *client, const char *name, double seconds)
{
	if (name && !is_word(name))
		return -EINVAL;
	return send_formatted(client, "baseline %s %.17g", name ? name : "*", seconds);
}

int vibmon_meter_trigger(struct vibmon *client, const char *meter)
{
	return is_word(meter) ? send_with_target(client, "trigger", meter) : -EINVAL;
}

int vibmon_meter_enable(struct vibmon *client, const char *meter, int enabled)
{
	const char *verb = enabled ? "enable" : "disable";

	return is_word(meter) ? send_with_target(client, verb, meter) : -EINVAL;
}
