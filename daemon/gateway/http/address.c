#include "http/address.h"

#include <arpa/inet.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HOST_SIZE 256

/* "name", "name:80", "[::1]" or "[::1]:80". The port is -1 if there is none. */
struct authority {
	char host[HOST_SIZE];
	bool has_brackets;
	long port;
};

static bool split(const char *text, struct authority *ret)
{
	*ret = (struct authority){ .has_brackets = *text == '[', .port = -1 };
	text += ret->has_brackets;

	size_t length = strcspn(text, ret->has_brackets ? "]" : ":");

	if (length >= HOST_SIZE || (ret->has_brackets && !text[length]))
		return false;
	memcpy(ret->host, text, length);
	text += length + ret->has_brackets;
	if (!*text)
		return true;
	if (text[0] != ':' || !text[1] || text[1 + strspn(text + 1, "0123456789")])
		return false;
	ret->port = strtol(text + 1, NULL, 10);
	return ret->port <= UINT16_MAX;
}

static bool to_address(const struct authority *authority, struct address *ret)
{
	const uint16_t port = htons((uint16_t)authority->port);

	if (authority->has_brackets) {
		ret->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6, .sin6_port = port };
		ret->size = sizeof(ret->v6);
		return inet_pton(AF_INET6, authority->host, &ret->v6.sin6_addr) == 1;
	}

	bool is_local = strcasecmp(authority->host, "localhost") == 0;

	ret->v4 = (struct sockaddr_in){ .sin_family = AF_INET, .sin_port = port };
	ret->size = sizeof(ret->v4);
	return inet_pton(AF_INET, is_local ? "127.0.0.1" : authority->host, &ret->v4.sin_addr) == 1;
}

bool address_parse(const char *text, struct address *ret)
{
	struct authority authority;

	return split(text, &authority) && authority.port >= 0 && to_address(&authority, ret);
}

void address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE])
{
	char host[INET6_ADDRSTRLEN];

	if (address->any.sa_family == AF_INET6) {
		inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof(host));
		snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%u", host, ntohs(address->v6.sin6_port));
	} else {
		inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof(host));
		snprintf(text, ADDRESS_TEXT_SIZE, "%s:%u", host, ntohs(address->v4.sin_port));
	}
}

/* Also with the ending of multicast DNS, which no one outside the local network can answer for. */
static bool is_own_name(const char *host)
{
	char own[HOST_NAME_MAX + 1] = "";
	size_t length = gethostname(own, sizeof(own) - 1) == 0 ? strlen(own) : 0;

	if (length == 0 || strncasecmp(host, own, length) != 0)
		return false;
	return !host[length] || strcasecmp(host + length, ".local") == 0;
}

bool host_is_allowed(const char *header, const char *const *names, size_t name_count)
{
	struct authority authority;
	struct address address;

	if (!split(header, &authority))
		return false;
	for (size_t i = 0; i < name_count; i++) {
		if (strcasecmp(authority.host, names[i]) == 0)
			return true;
	}
	return to_address(&authority, &address) || is_own_name(authority.host);
}
