/* The HTTP server. It only reads: no request changes anything. */
#pragma once

#include "settings.h"

struct server;
struct store;

/* Logs where it listens, or why it cannot. `store` may be NULL. */
int server_start(const struct options *options, const struct settings *settings,
		 struct store *store, struct server **ret);

/* NULL is allowed. */
void server_stop(struct server *server);
