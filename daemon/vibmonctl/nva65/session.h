/* One run of `vibmonctl nva65`. The functions return the exit status. */
#pragma once

#include "can/nva65_link.h"
#include "commissioning.h"

struct nva65_session {
	const struct call *call;
	const char *interface;
	bool saves;
	struct can_link link;
	struct nva65_identity identity;
};

/* Prints the link's problem. */
int nva65_report_error(const struct nva65_session *session);

int nva65_scan(struct nva65_session *session);
int nva65_show(struct nva65_session *session);
int nva65_show_readings(struct nva65_session *session);
int nva65_show_identity(struct nva65_session *session);

/* Both take the pairs of setting and value from the call. */
int nva65_check_changes(const struct nva65_session *session);
int nva65_change(struct nva65_session *session);
