#include "modbus_client.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#define WATCHDOG_STATE 0x1042
#define WATCHDOG_RESET 0x1044
#define WATCHDOG_RUNNING 0xc1
#define WATCHDOG_EXPIRED 0xc2

#define ANSWER_TIMEOUT_S 2

int x20_modbus_transfer(struct x20_link *link, struct transfer t)
{
	modbus_t *modbus = ((struct controller *)link->connection)->modbus;
	int result;

	pthread_mutex_unlock(&link->lock);
	if (t.written && t.read)
		result = modbus_write_and_read_registers(modbus, t.write_address, t.write_count,
							 t.written, t.read_address, t.read_count,
							 t.read);
	else if (t.written)
		result = modbus_write_registers(modbus, t.write_address, t.write_count, t.written);
	else if (t.reads_inputs)
		result = modbus_read_input_registers(modbus, t.read_address, t.read_count, t.read);
	else
		result = modbus_read_registers(modbus, t.read_address, t.read_count, t.read);
	result = result < 0 ? errno : 0;
	pthread_mutex_lock(&link->lock);
	return result;
}

bool x20_modbus_is_exception(int cause)
{
	return cause >= EMBXILFUN && cause <= EMBXGTAR;
}

int x20_modbus_fail(struct x20_link *link, int cause, int address)
{
	if (x20_modbus_is_exception(cause))
		return x20_link_fail(link, -EPROTO, "%s port %d refuses address 0x%04X: %s",
				     link->address, link->port, (unsigned int)address,
				     modbus_strerror(cause));
	return x20_link_fail(link, cause < MODBUS_ENOBASE ? -cause : -EPROTO,
			     "lost the bus controller at %s port %d: %s", link->address, link->port,
			     modbus_strerror(cause));
}

int x20_modbus_read(struct x20_link *link, int address, int count, uint16_t *words, bool inputs)
{
	int cause = x20_modbus_transfer(link, (struct transfer){ .read_address = address,
								 .read_count = count,
								 .read = words,
								 .reads_inputs = inputs });

	return cause ? x20_modbus_fail(link, cause, address) : 0;
}

int x20_modbus_check_watchdog(struct x20_link *link)
{
	uint16_t state = 0;
	int error = x20_modbus_read(link, WATCHDOG_STATE, 1, &state, true);

	if (error == 0 && state == WATCHDOG_EXPIRED)
		return x20_link_fail(link, -ETIME, "the bus controller's watchdog has expired");
	return error;
}

int x20_modbus_write(struct x20_link *link, int address, int count, const uint16_t *words)
{
	int cause = x20_modbus_transfer(link, (struct transfer){ address, count, words });

	/* An expired watchdog makes every write fail, and is the better thing to report. */
	if (x20_modbus_is_exception(cause) && address != WATCHDOG_RESET)
		x20_modbus_check_watchdog(link);
	return cause ? x20_modbus_fail(link, cause, address) : 0;
}

/* 0, or an errno and its text. libmodbus hides an unknown name and a time-out behind others. */
static int reach(modbus_t *modbus, const char *host, const char **ret_reason)
{
	struct addrinfo *addresses;
	int cause = getaddrinfo(host, NULL, NULL, &addresses);

	if (cause != 0) {
		*ret_reason = gai_strerror(cause);
		return EHOSTUNREACH;
	}
	freeaddrinfo(addresses);
	cause = modbus_connect(modbus) < 0 ? errno : 0;
	if (cause == EINPROGRESS)
		cause = ETIMEDOUT;
	*ret_reason = modbus_strerror(cause);
	return cause;
}

int x20_modbus_connect(struct x20_link *link)
{
	struct controller *controller = calloc(1, sizeof(*controller));
	const uint16_t reset = WATCHDOG_RUNNING;
	const char *reason;
	char service[16];
	int cause;

	snprintf(service, sizeof(service), "%d", link->port);
	link->connection = controller;
	if (controller)
		controller->modbus = modbus_new_tcp_pi(link->address, service);
	if (!controller || !controller->modbus)
		return x20_link_fail(link, -ENOMEM, "out of memory");
	memset(controller->offsets, 0xff, sizeof(controller->offsets));
	modbus_set_slave(controller->modbus, 0);
	modbus_set_response_timeout(controller->modbus, ANSWER_TIMEOUT_S, 0);
	modbus_set_byte_timeout(controller->modbus, 0, 0);

	pthread_mutex_unlock(&link->lock);
	cause = reach(controller->modbus, link->address, &reason);
	pthread_mutex_lock(&link->lock);
	if (cause)
		return x20_link_fail(link, -cause, "cannot connect to %s port %d: %s",
				     link->address, link->port, reason);
	return x20_modbus_write(link, WATCHDOG_RESET, 1, &reset);
}

void x20_modbus_disconnect(struct x20_link *link)
{
	struct controller *controller = link->connection;

	if (controller && controller->modbus) {
		modbus_close(controller->modbus);
		modbus_free(controller->modbus);
	}
	free(controller);
}
