/* Checks the settings that say which link and module a source means. */
#include <string.h>
#include <sys/un.h>

#include "link.h"

#define MAX_HOST_LENGTH 253
#define MAX_SOCKET_PATH_LENGTH (sizeof(((struct sockaddr_un *)0)->sun_path) - 1)

const char *const x20_packing_words[] = { "high-first", "low-first", "word", NULL };
const char *const x20_area_words[] = { "analog", "digital", NULL };

static void check_modbus(const struct x20_link_settings *link, struct config_report *report)
{
#ifndef HAVE_MODBUS
	config_error(report, &link->host, "this vibmond was built without libmodbus");
#endif
	if (link->host[0] == '\0' || strlen(link->host) > MAX_HOST_LENGTH)
		config_error(report, &link->host, "must be a name or address of 1 to %d characters",
			     MAX_HOST_LENGTH);
}

static void check_socket(const struct x20_link_settings *link, struct config_report *report)
{
	const void *for_modbus[] = { &link->port, &link->poll_interval_s, &link->byte_packing,
				     &link->byte_area };

	if (strlen(link->socket_path) > MAX_SOCKET_PATH_LENGTH)
		config_error(report, &link->socket_path,
			     "the path has %zu bytes, and a socket's may have %zu",
			     strlen(link->socket_path), MAX_SOCKET_PATH_LENGTH);
	for (size_t i = 0; i < ARRAY_SIZE(for_modbus); i++)
		if (config_is_given(report, for_modbus[i]))
			config_error(report, for_modbus[i], "applies to a host, not to a socket");
}

static bool is_same_link(const struct x20_link_settings *a, const struct x20_link_settings *b)
{
	if (a->host && b->host)
		return strcmp(a->host, b->host) == 0 && a->port == b->port;
	return a->socket_path && b->socket_path && strcmp(a->socket_path, b->socket_path) == 0;
}

static bool is_same_module(const struct source_config *a, const struct source_config *b)
{
	const struct x20_link_settings *link_a = a->settings;
	const struct x20_link_settings *link_b = b->settings;

	if (!b->type || !link_b || strncmp(b->type->name, "x20", 3) != 0 ||
	    !is_same_link(link_a, link_b))
		return false;
	if (link_a->slot < 0 || link_b->slot < 0)
		return a->type == b->type;
	return link_a->slot == link_b->slot;
}

bool x20_check_link(const struct source_config *source, const struct config *config,
		    struct config_report *report)
{
	const struct x20_link_settings *link = source->settings;

	if (!link->host == !link->socket_path) {
		config_error(
			report, &link->host,
			"give either host, for a bus controller, or socket, for a process image");
		return false;
	}
	if (link->host)
		check_modbus(link, report);
	else
		check_socket(link, report);
	for (const struct source_config *other = config->sources; other < source; other++) {
		if (is_same_module(source, other)) {
			config_error(report, &link->slot,
				     "source %s may mean the same module: give each its own slot",
				     other->name);
			break;
		}
	}
	return true;
}
