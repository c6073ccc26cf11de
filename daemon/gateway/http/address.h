/* Where the gateway listens, and by which names it may be asked. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

#define DEFAULT_LISTEN "127.0.0.1:9481"
#define ADDRESS_RULE "an IP address and a port, such as 127.0.0.1:9481, 0.0.0.0:9481 or [::]:9481"
#define ADDRESS_TEXT_SIZE 64

struct address {
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	};
	socklen_t size;
};

bool address_parse(const char *text, struct address *ret);
void address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE]);

/*
 * Whether a Host header is an IP address, localhost, this machine's name or one of `names`.
 *
 * A foreign site can point its own name at this machine and so have a visitor's browser read the
 * gateway (DNS rebinding). The header then carries that name.
 */
bool host_is_allowed(const char *header, const char *const *names, size_t name_count);
