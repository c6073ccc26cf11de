/* What the actions of `vibmonctl provib` share. */
#pragma once

#include "commissioning.h"
#include "output/sheet.h"
#include "serial/provib_link.h"

struct provib_session {
	const struct call *call;
	const char *port;
	int bauds[2]; /* to try */
	size_t baud_count;
	int baud; /* at which the node answered */
	bool saves;
	struct provib_link link;
};

/* It begins with the node and the baud rate. */
struct sheet provib_sheet_begin(const struct provib_session *session);

/* Each returns the exit status. */
int provib_report_error(struct provib_session *session, int error);
int provib_scan(struct provib_session *session);
int provib_show(struct provib_session *session);
int provib_read(struct provib_session *session);
int provib_identify(struct provib_session *session);

/* The arguments after the action are pairs of a setting and its value. */
int provib_check_changes(const struct call *call);
int provib_change(struct provib_session *session);
