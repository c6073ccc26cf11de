/* Finds the CANopen nodes on a bus. It only reads from them. */
#include <errno.h>
#include <poll.h>

#include "base/clock.h"
#include "nva65/session.h"
#include "output/json.h"
#include "output/message.h"
#include "output/table.h"

/* Each node gets this share of the timeout, which keeps even a bus of 20 kbit/s half free. */
#define HASTE 16

/* Every node has to have it. */
#define DEVICE_TYPE CANOPEN_OBJECT(0x1000, 0)

static int listen_for(int fd, int64_t duration_ns, bool answers[CANOPEN_MAX_NODE + 1])
{
	int64_t deadline_ns = monotonic_ns() + duration_ns;
	int result = 0;

	while (result >= 0 && monotonic_ns() < deadline_ns) {
		struct canopen_frame frame = {};

		result = can_receive(fd, &frame);
		if (frame.id > CANOPEN_REPLY_ID && frame.id <= CANOPEN_REPLY_ID + CANOPEN_MAX_NODE)
			answers[frame.id - CANOPEN_REPLY_ID] = true;
		if (result == 0)
			poll(&(struct pollfd){ fd, POLLIN }, 1, 5);
	}
	return result < 0 ? result : 0;
}

static int call_all(const struct nva65_session *session, bool answers[CANOPEN_MAX_NODE + 1])
{
	int64_t timeout_ns = session->link.node.timeout_ns;
	CLEANUP(close_descriptor) int fd = can_open(session->interface);
	int error = fd < 0 ? fd : 0;

	for (uint8_t number = 1; error == 0 && number <= CANOPEN_MAX_NODE; number++) {
		struct canopen_node node = canopen_node(number, timeout_ns);
		struct canopen_frame request;

		canopen_upload(&node, DEVICE_TYPE, 0);
		canopen_take_frame(&node, &request);
		error = can_send(fd, &request);
		if (error == 0)
			error = listen_for(fd, timeout_ns / HASTE, answers);
	}
	return error < 0 ? error : listen_for(fd, timeout_ns, answers);
}

static void list(const struct nva65_session *session, struct table *table, bool is_nva65)
{
	const struct nva65_identity *identity = &session->identity;

	if (session->call->json) {
		json_object *object = json_new_object();

		json_set(object, "node", json_new_count(session->link.node.number));
		json_set(object, "device", json_new_text(is_nva65 ? "nva65" : "other"));
		json_set(object, "vendor", json_new_count(identity->vendor));
		json_set(object, "product", json_new_count(identity->product));
		json_set(object, "serial", is_nva65 ? json_new_count(identity->serial) : NULL);
		json_print(object);
		return;
	}
	if (table->cell_count == 0)
		TABLE_HEADING(table, "node", "device", "vendor", "product", "serial");
	table_add(table, STYLE_PLAIN, "%u", session->link.node.number);
	table_add(table, STYLE_PLAIN, "%s", is_nva65 ? "nva65" : "other");
	table_add(table, STYLE_PLAIN, "0x%x", identity->vendor);
	table_add(table, STYLE_PLAIN, "0x%x", identity->product);
	if (is_nva65)
		table_add(table, STYLE_PLAIN, "%u", identity->serial);
	else
		table_add(table, STYLE_PLAIN, "-");
}

static int examine(struct nva65_session *session, uint8_t number, struct table *table)
{
	struct can_link *link = &session->link;
	struct nva65_codes codes;
	int error = can_link_open(link, session->interface,
				  canopen_node(number, link->node.timeout_ns), -1);

	if (error == 0)
		error = nva65_identify(link, &session->identity);

	bool is_other = error == -EMEDIUMTYPE || error == -EREMOTEIO;

	/* That is enough requests to notice two sensors with one id. */
	if (error == 0)
		error = nva65_read_codes(link, &codes);
	close_descriptor(&link->fd);
	if (error < 0 && !is_other)
		return nva65_report_error(session);
	list(session, table, !is_other);
	return EXIT_SUCCESS;
}

int nva65_scan(struct nva65_session *session)
{
	bool answers[CANOPEN_MAX_NODE + 1] = {};
	struct table table = { .layout = "rlrrr" };
	int status = EXIT_SUCCESS;
	size_t found = 0;
	int error = call_all(session, answers);

	if (error < 0)
		return fail("%s: %s", session->interface, can_strerror(error));
	for (uint8_t number = 1; number <= CANOPEN_MAX_NODE; number++) {
		found += answers[number];
		if (answers[number] && examine(session, number, &table) != EXIT_SUCCESS)
			status = EXIT_FAILURE;
	}
	if (table.cell_count > 0)
		table_print(&table);
	if (found == 0)
		return fail("%s: no node answers: check the supply and the bit rate, which is "
			    "20 kbit/s on a new sensor",
			    session->interface);
	return status;
}
