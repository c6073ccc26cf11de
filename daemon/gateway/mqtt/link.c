#include "mqtt/link.h"

#include <errno.h>
#include <mosquitto.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "log.h"

#define AT_LEAST_ONCE 1
#define MAX_UNACKNOWLEDGED 200
#define TURN_MS 20
#define GREETING_NS (15 * NS_PER_S)
#define FAREWELL_NS NS_PER_S
#define FIRST_PAUSE_MS 250
#define LAST_PAUSE_MS 8000
#define STEADY_NS (60 * NS_PER_S)

#define SYSTEM_AUTHORITIES "/etc/ssl/certs"
#define LAST_WILL "{\"state\":\"offline\"}"

/* The first cause is the telling one. */
static void note_trouble(struct link *link, const char *text)
{
	if (!link->trouble[0])
		snprintf(link->trouble, sizeof(link->trouble), "%s", text);
}

static bool succeeds(struct link *link, int result)
{
	if (result != MOSQ_ERR_SUCCESS)
		note_trouble(link, mosquitto_strerror(result));
	return result == MOSQ_ERR_SUCCESS;
}

static void on_log(struct mosquitto *client, void *link, int level, const char *text)
{
	(void)client;
	if (level == MOSQ_LOG_ERR)
		note_trouble(link, text);
}

static void on_greeting(struct mosquitto *client, void *userdata, int refusal)
{
	struct link *link = userdata;

	(void)client;
	link->is_connected = refusal == 0;
	if (refusal != 0)
		note_trouble(link, mosquitto_connack_string(refusal));
}

/* A broker acknowledges in the order in which it received. */
static void on_acknowledgement(struct mosquitto *client, void *userdata, int id)
{
	struct link *link = userdata;

	(void)client;
	(void)id;
	free(message_list_take(&link->unacknowledged));
}

/* Files are read for each connection, so that new ones take effect without a restart. */
static bool set_credentials(struct link *link, struct mosquitto *client)
{
	const char *path = link->settings.credentials_path;
	struct credentials credentials;

	if (!path)
		return true;

	bool is_set = credentials_read(path, &credentials, link->trouble) == 0 &&
		      succeeds(link, mosquitto_username_pw_set(client, credentials.user,
							       credentials.password));

	explicit_bzero(&credentials, sizeof(credentials));
	return is_set;
}

static bool is_readable(struct link *link, const char *path)
{
	if (!path || access(path, R_OK) == 0)
		return true;
	snprintf(link->trouble, sizeof(link->trouble), "cannot read %s: %s", path, strerror(errno));
	return false;
}

/* Or OpenSSL would ask for the password on the terminal. */
static int no_key_password(char *password, int size, int is_for_writing, void *userdata)
{
	(void)size;
	(void)is_for_writing;
	(void)userdata;
	password[0] = '\0';
	return 0;
}

static bool set_tls(struct link *link, struct mosquitto *client)
{
	const struct mqtt_settings *settings = &link->settings;

	if (!mqtt_uses_tls(settings))
		return true;
	return is_readable(link, settings->ca_path) &&
	       is_readable(link, settings->certificate_path) &&
	       is_readable(link, settings->key_path) &&
	       succeeds(link, mosquitto_tls_set(client, settings->ca_path,
						settings->ca_path ? NULL : SYSTEM_AUTHORITIES,
						settings->certificate_path, settings->key_path,
						no_key_password));
}

static bool connect_broker(struct link *link, struct mosquitto *client)
{
	const struct mqtt_settings *settings = &link->settings;
	char topic[TOPIC_SIZE];

	snprintf(topic, sizeof(topic), "%s" STATUS_TOPIC, link->prefix);
	mosquitto_log_callback_set(client, on_log);
	mosquitto_connect_callback_set(client, on_greeting);
	mosquitto_publish_callback_set(client, on_acknowledgement);
	mosquitto_int_option(client, MOSQ_OPT_SEND_MAXIMUM, MAX_UNACKNOWLEDGED);
	if (!set_credentials(link, client) || !set_tls(link, client) ||
	    !succeeds(link, mosquitto_will_set(client, topic, strlen(LAST_WILL), LAST_WILL,
					       AT_LEAST_ONCE, true)) ||
	    !succeeds(link, mosquitto_connect(client, settings->host, mqtt_port(settings),
					      settings->keepalive_s)))
		return false;

	int64_t deadline_ns = monotonic_ns() + GREETING_NS;

	while (!link->is_connected && !link->stopping && monotonic_ns() < deadline_ns) {
		if (!succeeds(link, mosquitto_loop(client, TURN_MS, 1)))
			return false;
	}
	if (!link->is_connected)
		note_trouble(link, "the broker does not answer");
	return link->is_connected;
}

static bool send_message(struct link *link, struct mosquitto *client, const struct message *message)
{
	return succeeds(link, mosquitto_publish(client, NULL, message->topic,
						(int)strlen(message->payload), message->payload,
						AT_LEAST_ONCE, message->is_retained));
}

static bool take_turn(struct link *link, struct mosquitto *client)
{
	struct message *message;

	while (link->unacknowledged.count < MAX_UNACKNOWLEDGED &&
	       (message = backlog_take(&link->backlog))) {
		message_list_append(&link->unacknowledged, message);
		if (!send_message(link, client, message))
			return false;
	}
	return succeeds(link, mosquitto_loop(client, TURN_MS, 1));
}

/* It never says goodbye, so that the broker publishes the last will at a stop too. */
static void serve(struct link *link, struct mosquitto *client)
{
	bool is_up = true;

	for (const struct message *each = link->unacknowledged.first; is_up && each;
	     each = each->next)
		is_up = send_message(link, client, each);
	link->connections++;
	while (is_up && !link->stopping)
		is_up = take_turn(link, client);

	int64_t deadline_ns = monotonic_ns() + FAREWELL_NS;

	while (is_up && monotonic_ns() < deadline_ns)
		is_up = take_turn(link, client) && link->unacknowledged.count > 0;
}

/* A broker that takes a connection and drops it, for ever, is logged once. */
static void run_connection(struct link *link, int *pause_ms)
{
	const struct mqtt_settings *settings = &link->settings;
	const char *id = settings->client_id ? settings->client_id : link->prefix;
	struct mosquitto *client = allocated(mosquitto_new(id, true, link));
	int64_t began_ns = monotonic_ns();

	link->trouble[0] = '\0';
	if (connect_broker(link, client)) {
		if (*pause_ms < LAST_PAUSE_MS || !link->was_dropped)
			log_line(LOG_INFO, "publishing %s/ on %s", link->prefix, settings->host);
		serve(link, client);
	}
	link->was_dropped = link->is_connected;
	link->is_connected = false;
	mosquitto_destroy(client);
	if (link->was_dropped && monotonic_ns() - began_ns > STEADY_NS) {
		*pause_ms = FIRST_PAUSE_MS;
		link->logged[0] = '\0';
	}
	if (!link->stopping && strcmp(link->trouble, link->logged) != 0)
		log_line(LOG_WARNING, "no connection to the broker %s port %d: %s", settings->host,
			 mqtt_port(settings), link->trouble);
	memcpy(link->logged, link->trouble, sizeof(link->logged));
}

static void *run_thread(void *data)
{
	struct link *link = data;
	int pause_ms = FIRST_PAUSE_MS;

	while (!link->stopping) {
		run_connection(link, &pause_ms);
		for (int waited_ms = 0; waited_ms < pause_ms && !link->stopping;
		     waited_ms += TURN_MS)
			poll(NULL, 0, TURN_MS);
		if (pause_ms < LAST_PAUSE_MS)
			pause_ms *= 2;
	}
	message_list_clear(&link->unacknowledged);
	return NULL;
}

int link_start(struct link *link)
{
	mosquitto_lib_init();
	return -pthread_create(&link->thread, NULL, run_thread, link);
}

bool link_stop(struct link *link)
{
	int64_t deadline_ns = monotonic_ns() + 2 * FAREWELL_NS;

	link->stopping = true;
	while (pthread_tryjoin_np(link->thread, NULL) != 0) {
		if (monotonic_ns() >= deadline_ns) {
			pthread_detach(link->thread);
			return false;
		}
		poll(NULL, 0, 1);
	}
	mosquitto_lib_cleanup();
	return true;
}
