/* Talks to one PRO-VIB over a serial port, for the daemon and for the tool. */
#pragma once

#include <errno.h>

#include "fieldbus/provib.h"

/* After this much silence a reply has ended, even through a USB adapter that waits 16 ms. */
#define PROVIB_QUIET_NS INT64_C(20000000)

struct provib_link {
	int fd;
	int stop_fd; /* or -1 */
	unsigned int node;
	int64_t timeout_ns;
	enum provib_reply_form form;
	struct provib_alarms *alarms; /* or NULL */
};

/*
 * Besides the port's errors, these give -ETIMEDOUT if nothing answered, -EBADMSG if the answer
 * was damaged, and -ECANCELED once stop_fd is readable.
 */
static inline bool provib_is_line_error(int error)
{
	return error == -ETIMEDOUT || error == -EBADMSG;
}

/* Waits for the bus to be quiet, and sends a command. */
MUST_CHECK int provib_send(struct provib_link *link, uint8_t command, uint16_t value);

/* Takes out the command that an adapter heard itself send. Returns the new size. */
size_t provib_drop_own_echo(const struct provib_link *link, uint8_t command, uint16_t value,
			    uint8_t *bytes, size_t size);

/* A command and its reply. The second tries again after a line error. `data` may be NULL. */
MUST_CHECK int provib_ask_once(struct provib_link *link, uint8_t command, uint16_t value,
			       uint8_t data[PROVIB_MAX_DATA]);
MUST_CHECK int provib_ask(struct provib_link *link, uint8_t command, uint16_t value,
			  uint8_t data[PROVIB_MAX_DATA]);

/* Checks that the node answers, and sets the link's form to that of its replies. */
MUST_CHECK int provib_greet(struct provib_link *link);

/* Returns the parameter's code. Replies have no checksum, so it takes two that agree. */
MUST_CHECK int provib_get(struct provib_link *link, enum provib_parameter parameter);

/* Until the sensor is switched off, unless saved. -ERANGE: it reads back otherwise. */
MUST_CHECK int provib_set(struct provib_link *link, enum provib_parameter parameter,
			  unsigned int code);

/* Listens for a moment. 1 if something sends without being asked, alarm packets apart; else 0. */
MUST_CHECK int provib_hears_stream(struct provib_link *link);

/* Says in `text` what an error means. After a line error it listens to find the cause. */
void provib_explain(struct provib_link *link, int error, char *text, size_t size);
