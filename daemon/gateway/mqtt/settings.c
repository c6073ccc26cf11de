#include "mqtt/settings.h"

#include <errno.h>
#include <mosquitto.h>
#include <stdio.h>
#include <string.h>

#include "config/config.h"

#define MQTT(kind, key, member, ...) SETTING(kind, key, struct mqtt_settings, member, __VA_ARGS__)

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

const struct setting mqtt_setting_table[] = {
	MQTT(STRING, "host", host, .required = true, .max_bytes = 253),
	MQTT(INT, "port", port, .min = 1, .max = 65535),
	MQTT(STRING, "topic", topic, .max_bytes = MAX_PREFIX_BYTES),
	MQTT(STRING, "client_id", client_id, .max_bytes = MAX_PREFIX_BYTES),
	MQTT(INT, "keepalive", keepalive_s, .fallback = 30, .min = 5, .max = 3600, .unit = "s"),
	MQTT(NUMBER, "backlog", backlog_mb, .fallback = 16, .min = 0.05, .max = 1000, .unit = "MB"),
	MQTT(BOOL, "tls", tls),
	MQTT(PATH, "ca_file", ca_path),
	MQTT(PATH, "certificate_file", certificate_path),
	MQTT(PATH, "key_file", key_path),
	MQTT(PATH, "credentials_file", credentials_path),
	{},
};

bool mqtt_uses_tls(const struct mqtt_settings *settings)
{
	return settings->tls || settings->ca_path || settings->certificate_path;
}

int mqtt_port(const struct mqtt_settings *settings)
{
	if (settings->port != 0)
		return settings->port;
	return mqtt_uses_tls(settings) ? TLS_PORT : PLAIN_PORT;
}

static bool is_mqtt_text(const char *text)
{
	return *text && mosquitto_validate_utf8(text, (int)strlen(text)) == MOSQ_ERR_SUCCESS;
}

static bool is_prefix(const char *topic)
{
	return is_mqtt_text(topic) && !strpbrk(topic, "+#") && topic[0] != '$' &&
	       topic[strlen(topic) - 1] != '/';
}

/* An IPv6 address has more than one colon. */
static bool has_port(const char *host)
{
	const char *colon = strchr(host, ':');

	return colon && (*host == '[' || colon == strrchr(host, ':'));
}

void mqtt_settings_check(const void *given, struct config_report *report)
{
	const struct mqtt_settings *settings = given;

	if (config_is_given(report, &settings->host) &&
	    (!*settings->host || strpbrk(settings->host, "/ ") || has_port(settings->host)))
		config_error(report, &settings->host,
			     "give the broker's name or address alone; its port has the key port");
	if (settings->topic && !is_prefix(settings->topic))
		config_error(report, &settings->topic,
			     "a topic is text without + and #, a first $ or a last /");
	if (settings->client_id && !is_mqtt_text(settings->client_id))
		config_error(report, &settings->client_id, "it is empty or has a control code");
	if (!settings->certificate_path != !settings->key_path)
		config_error(report, &settings->key_path,
			     "certificate_file and key_file go together");
	if (mqtt_uses_tls(settings) && !settings->tls && config_is_given(report, &settings->tls))
		config_error(report, &settings->tls, "false does not go with a certificate");
	if (settings->credentials_path && !mqtt_uses_tls(settings))
		config_warning(report, &settings->credentials_path,
			       "without tls = true the password travels as plain text");
}

static void read_line(FILE *file, char line[CREDENTIAL_SIZE])
{
	if (!fgets(line, CREDENTIAL_SIZE, file))
		line[0] = '\0';
	line[strcspn(line, "\r\n")] = '\0';
}

int credentials_read(const char *path, struct credentials *ret, char error[VIBMON_TEXT_SIZE])
{
	const size_t mark_length = strlen(BYTE_ORDER_MARK);
	FILE *file = fopen(path, "re");

	if (!file) {
		int result = -errno;

		snprintf(error, VIBMON_TEXT_SIZE, "cannot read %s: %s", path, strerror(-result));
		return result;
	}
	read_line(file, ret->user);
	read_line(file, ret->password);
	fclose(file);

	if (strncmp(ret->user, BYTE_ORDER_MARK, mark_length) == 0)
		memmove(ret->user, ret->user + mark_length, strlen(ret->user) - mark_length + 1);
	if (is_mqtt_text(ret->user) && ret->password[0])
		return 0;
	snprintf(error, VIBMON_TEXT_SIZE,
		 "%s needs the user's name on its first line and the password on its second, in "
		 "UTF-8",
		 path);
	return -EINVAL;
}
