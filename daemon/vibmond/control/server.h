/* The command socket. It serves one packet at a time, and waits for no client. */
#pragma once

#include <systemd/sd-event.h>

#include "monitor.h"

struct server;

/* Replaces whatever lies at `path`, so hold the instance's lock. Failures are logged. */
MUST_CHECK int server_new(sd_event *event, const char *path, struct monitor *monitor,
			  struct server **ret);
void server_free(struct server *server);
