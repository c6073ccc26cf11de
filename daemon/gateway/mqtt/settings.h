/* The group `mqtt` of the gateway's configuration. */
#pragma once

#include "sink.h"

#define MAX_PREFIX_BYTES 200
#define CREDENTIAL_SIZE 4096

struct mqtt_settings {
	const char *host;
	int port;              /* 0: the usual one */
	const char *topic;     /* NULL: vibmon/HOST/INSTANCE */
	const char *client_id; /* NULL: the topic */
	int keepalive_s;
	double backlog_mb;

	bool tls;
	const char *ca_path; /* NULL: the system's authorities */
	const char *certificate_path;
	const char *key_path;
	const char *credentials_path;
};

struct credentials {
	char user[CREDENTIAL_SIZE];
	char password[CREDENTIAL_SIZE];
};

extern const struct setting mqtt_setting_table[];

void mqtt_settings_check(const void *given, struct config_report *report);

bool mqtt_uses_tls(const struct mqtt_settings *settings);
int mqtt_port(const struct mqtt_settings *settings);

/* The file has the user's name on its first line and the password on its second. */
int credentials_read(const char *path, struct credentials *ret, char error[VIBMON_TEXT_SIZE]);
