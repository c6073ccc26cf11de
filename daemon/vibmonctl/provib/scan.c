/* Finds the sensors on a bus. */
#include "output/json.h"
#include "output/message.h"
#include "output/table.h"
#include "provib/session.h"
#include "serial/serial.h"

/* Each address gets this share of the timeout at first. */
#define HASTE 16

struct scan {
	struct provib_session *session;
	struct table table;
	bool is_checked[PROVIB_MAX_NODE + 1];
	size_t found;
};

static void list(struct scan *scan, unsigned int node)
{
	scan->found++;
	if (scan->session->call->json) {
		json_object *object = json_new_object();

		json_set(object, "node", json_new_count(node));
		json_set(object, "baud", json_new_count((uint64_t)scan->session->baud));
		json_print(object);
		return;
	}
	if (scan->found == 1)
		TABLE_HEADING(&scan->table, "node", "baud");
	table_add(&scan->table, STYLE_PLAIN, "%u", node);
	table_add(&scan->table, STYLE_PLAIN, "%d", scan->session->baud);
}

/* A reply names no node, and may be a late one to an address before. So ask again, patiently. */
static int find_speaker(struct scan *scan, unsigned int last)
{
	struct provib_link link = scan->session->link;

	for (unsigned int back = 0; back < HASTE && back <= last; back++) {
		link.node = last - back;
		if (scan->is_checked[link.node])
			continue;
		scan->is_checked[link.node] = true;

		int error = provib_ask_once(&link, PROVIB_ECHO, 0, NULL);

		if (error != -ETIMEDOUT)
			error = provib_ask(&link, PROVIB_ECHO, 0, NULL);
		if (error == 0)
			list(scan, link.node);
		if (error == -EBADMSG)
			notice("damaged replies at address %u: do two sensors have it?", link.node);
		if (error != -ETIMEDOUT)
			return error == -EBADMSG ? 0 : error;
	}
	return 0;
}

static int scan_addresses(struct scan *scan)
{
	struct provib_link link = scan->session->link;
	int streams = provib_hears_stream(&link);

	if (streams != 0)
		return streams < 0 ? streams : -EBADMSG;
	for (link.node = 0; link.node <= PROVIB_MAX_NODE; link.node++)
		scan->is_checked[link.node] = false;
	link.timeout_ns /= HASTE;
	for (link.node = 0; link.node <= PROVIB_MAX_NODE; link.node++) {
		int error = provib_ask_once(&link, PROVIB_ECHO, 0, NULL);

		if (error == 0 || error == -EBADMSG)
			error = find_speaker(scan, link.node);
		if (error < 0 && error != -ETIMEDOUT)
			return error;
	}
	return 0;
}

int provib_scan(struct provib_session *session)
{
	struct scan scan = { .session = session, .table = { .layout = "rr" } };
	int error = 0;

	for (size_t i = 0; error == 0 && i < session->baud_count; i++) {
		session->baud = session->bauds[i];
		error = serial_set_baud(session->link.fd, session->baud);
		if (error == 0)
			error = scan_addresses(&scan);
		else if (error == -EINVAL && i > 0)
			error = 0;
	}
	if (scan.found > 0 && !session->call->json)
		table_print(&scan.table);
	if (error < 0)
		return provib_report_error(session, error);
	if (scan.found == 0)
		return fail("%s: no sensor answers: check the supply, and try A and B swapped",
			    session->port);
	return EXIT_SUCCESS;
}
