/* How a client reaches the bus. Each kind's own struct begins with a struct link. */
#pragma once

#include <poll.h>

#include "bus.h"

#define LINK_MAX_CLIENTS 8

enum link_state {
	LINK_WHOLE,
	LINK_CUT,
	LINK_HUNG
};

struct link {
	const struct link_type *type;
	struct bus *bus;
	enum link_state state;
	int listener;
	/* A free place has the descriptor -1. The link keeps `events` up to date. */
	struct pollfd clients[LINK_MAX_CLIENTS];
	uint64_t cycles_to_skip;
};

struct link_type {
	size_t size;
	size_t max_clients;
	/* Sets the listener, and prints where it listens. */
	int (*open)(struct link *link);
	void (*close)(struct link *link); /* optional */

	void (*connected)(struct link *link, size_t client);
	void (*disconnected)(struct link *link, size_t client);
	/* Reads and writes what it can. A negative result drops the client. */
	int (*serve)(struct link *link, size_t client);

	/* How many cycles to run next, or 0 to wait for the client. */
	uint64_t (*step_size)(const struct link *link);
	void (*run_cycle)(struct link *link);
	void (*end_step)(struct link *link);

	void (*expire_watchdog)(struct link *link); /* NULL without one */
};

extern const struct link_type modbus_link_type, socket_link_type;

MUST_CHECK int link_new(struct bus *bus, struct link **ret);
void link_free(struct link *link);

void link_accept(struct link *link);
void link_drop(struct link *link, size_t client);
bool link_has_client(const struct link *link);
void link_set_state(struct link *link, enum link_state state);
void link_run(struct link *link, uint64_t cycles);

/* Adds what has arrived to a buffer that holds `*used` bytes. Negative once the client is gone. */
MUST_CHECK int link_receive(struct link *link, size_t client, uint8_t *buffer, size_t size,
			    size_t *used);
