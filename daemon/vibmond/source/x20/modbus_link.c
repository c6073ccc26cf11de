/* The link to an X20BC0087 bus controller, over Modbus TCP. */
#include <errno.h>
#include <modbus.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "modbus_image.h"

#define WATCHDOG_STATE 0x1042
#define WATCHDOG_RESET 0x1044
#define WATCHDOG_RUNNING 0xc1
#define WATCHDOG_EXPIRED 0xc2
#define MODULE_COUNT 0x1100
#define REGISTER_WRITE 0x1280
#define REGISTER_READ_ADDRESS 0x1284
#define REGISTER_READ_VALUE 0x1286
#define SLOT_TABLE(slot) (0xa000 + 16 * (slot))

enum slot_word {
	SLOT_STATUS,
	SLOT_HARDWARE_CODE,
	SLOT_OFFSETS = 4,
	SLOT_FUNCTION_MODEL = 9,
	SLOT_WORDS
};

/* The count of modules may leave out empty slots, so the search goes on past it. */
#define MAX_EMPTY_SLOTS 16
#define ANSWER_TIMEOUT_S 2
/* These checks also feed the watchdog while no module is polled. */
#define CHECK_INTERVAL_NS (100 * NS_PER_MS)

struct controller {
	modbus_t *modbus;
	int64_t next_check_ns;
	struct x20_offsets offsets[X20_MAX_SLOT + 1];
};

/* One request, which writes, reads or does both. */
struct transfer {
	int write_address;
	int write_count;
	const uint16_t *written;
	int read_address;
	int read_count;
	uint16_t *read;
	bool reads_inputs;
};

/* 0, or libmodbus's errno. */
static int transfer(struct x20_link *link, struct transfer t)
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

static bool is_exception(int cause)
{
	return cause >= EMBXILFUN && cause <= EMBXGTAR;
}

static int fail(struct x20_link *link, int cause, int address)
{
	if (is_exception(cause))
		return x20_link_fail(link, -EPROTO, "%s port %d refuses address 0x%04X: %s",
				     link->address, link->port, (unsigned int)address,
				     modbus_strerror(cause));
	return x20_link_fail(link, cause < MODBUS_ENOBASE ? -cause : -EPROTO,
			     "lost the bus controller at %s port %d: %s", link->address, link->port,
			     modbus_strerror(cause));
}

static int read_words(struct x20_link *link, int address, int count, uint16_t *words, bool inputs)
{
	int cause = transfer(link, (struct transfer){ .read_address = address,
						      .read_count = count,
						      .read = words,
						      .reads_inputs = inputs });

	return cause ? fail(link, cause, address) : 0;
}

static int check_watchdog(struct x20_link *link)
{
	uint16_t state = 0;
	int error = read_words(link, WATCHDOG_STATE, 1, &state, true);

	if (error == 0 && state == WATCHDOG_EXPIRED)
		return x20_link_fail(link, -ETIME, "the bus controller's watchdog has expired");
	return error;
}

static int write_words(struct x20_link *link, int address, int count, const uint16_t *words)
{
	int cause = transfer(link, (struct transfer){ address, count, words });

	/* An expired watchdog makes every write fail, and is the better thing to report. */
	if (is_exception(cause) && address != WATCHDOG_RESET)
		check_watchdog(link);
	return cause ? fail(link, cause, address) : 0;
}

/* A slot that the bus controller will not speak of is empty. */
static int scan_slot(struct x20_link *link, int slot)
{
	struct controller *controller = link->connection;
	uint16_t words[SLOT_WORDS] = {};
	int cause = transfer(link, (struct transfer){ .read_address = SLOT_TABLE(slot),
						      .read_count = SLOT_WORDS,
						      .read = words,
						      .reads_inputs = true });

	if (cause && cause != EMBXILADD)
		return fail(link, cause, SLOT_TABLE(slot));
	link->slots[slot] = (struct x20_slot){
		.present = words[SLOT_STATUS] != 0,
		.hardware_code = words[SLOT_HARDWARE_CODE],
		.function_model = words[SLOT_FUNCTION_MODEL],
	};
	if (link->slots[slot].present)
		memcpy(&controller->offsets[slot], &words[SLOT_OFFSETS],
		       sizeof(struct x20_offsets));
	return 0;
}

static int scan(struct x20_link *link, struct x20_module *module)
{
	uint16_t left = 0;
	int error = read_words(link, MODULE_COUNT, 1, &left, true);
	int end = left + MAX_EMPTY_SLOTS;

	for (int slot = 0; error == 0 && slot <= X20_MAX_SLOT; slot++) {
		if (left > 0 && slot < end)
			error = scan_slot(link, slot);
		else
			link->slots[slot].present = false;
		left -= link->slots[slot].present;
	}
	if (error == 0)
		x20_finish_request(module, 0, 0);
	return error;
}

static int refusal_of(int cause)
{
	switch (cause) {
	case 0:
		return 0;
	case EMBXILADD:
		return -ENODEV;
	case EMBXILVAL:
		return -ENOENT;
	case EMBXSBUSY:
		return -EBUSY;
	default:
		return -EIO;
	}
}

static int serve_request(struct x20_link *link, struct x20_module *module)
{
	const struct x20_request *request = &module->request;
	const uint16_t words[] = { (uint16_t)module->slot, request->number,
				   (uint16_t)(request->value >> 16), (uint16_t)request->value };
	uint16_t value[2] = {};
	const struct transfer write = { REGISTER_WRITE, 4, words };
	const struct transfer read = { REGISTER_READ_ADDRESS, 2, words,
				       REGISTER_READ_VALUE,   2, value };
	int cause;

	module->request.state = X20_UNDER_WAY;
	if (request->kind == X20_SCAN)
		return scan(link, module);
	cause = transfer(link, request->kind == X20_READ ? read : write);
	if (cause && !is_exception(cause))
		return fail(link, cause, REGISTER_WRITE);
	if (refusal_of(cause) == -EIO && check_watchdog(link) < 0)
		return link->failure.error;
	x20_finish_request(module, refusal_of(cause), (uint32_t)value[0] << 16 | value[1]);
	return 0;
}

static int check_module(struct x20_link *link, struct x20_module *module)
{
	uint16_t words[2] = {};
	int error;

	if (module->slot < 0 || module->closed || module->failure.error)
		return 0;
	error = read_words(link, SLOT_TABLE(module->slot), 2, words, true);
	if (error == 0 && (words[SLOT_STATUS] == 0 ||
			   words[SLOT_HARDWARE_CODE] != module->identity.hardware_code))
		x20_module_vanished(module);
	return error;
}

static int read_span(struct x20_link *link, struct x20_span span, uint8_t *bytes, bool inputs)
{
	uint16_t words[X20_MAX_SPAN_WORDS] = {};
	int error = span.count ? read_words(link, span.address, span.count, words, inputs) : 0;

	for (size_t i = 0; i < span.count; i++)
		x20_put_16(bytes + 2 * i, words[i]);
	return error;
}

static int write_span(struct x20_link *link, struct x20_span span, const uint8_t *bytes)
{
	uint16_t words[X20_MAX_SPAN_WORDS];

	for (size_t i = 0; i < span.count; i++)
		words[i] = x20_get_16(bytes + 2 * i);
	return span.count ? write_words(link, span.address, span.count, words) : 0;
}

static int poll_inputs(struct x20_link *link, struct x20_module *module)
{
	const struct x20_image *outputs = &module->images[X20_OUT];
	unsigned int starts = module->starts;
	uint8_t image[X20_AREAS * X20_AREA_BYTES] = {};
	uint8_t before[X20_MAX_MODULE_BYTES];
	int error = 0;

	module->next_poll_ns = monotonic_ns() + module->cycle_ns;
	for (size_t area = 0; error == 0 && area < X20_AREAS; area++)
		error = read_span(link, module->images[X20_IN].spans[area],
				  image + area * X20_AREA_BYTES, true);
	/* The image of a module that has just gone reads like any other. */
	if (error == 0)
		error = check_module(link, module);
	if (error < 0 || !x20_is_exchanging(module) || module->starts != starts)
		return error;
	memcpy(before, outputs->bytes, outputs->size);
	x20_run_cycle(module, image, monotonic_ns(), false);
	module->outputs_unsent |= memcmp(before, outputs->bytes, outputs->size) != 0;
	return 0;
}

static int send_outputs(struct x20_link *link, struct x20_module *module)
{
	const struct x20_span analog = module->images[X20_OUT].spans[X20_ANALOG];
	const struct x20_span digital = module->images[X20_OUT].spans[X20_DIGITAL];
	unsigned int starts = module->starts;
	uint8_t image[X20_AREAS * X20_AREA_BYTES] = {};
	/* A digital word may be half a neighbour's, which has to be written back as it is. */
	int error = read_span(link, digital, image + X20_AREA_BYTES, false);
	bool started = module->started;

	if (error < 0 || module->starts != starts)
		return error;
	x20_place_outputs(module, image);
	error = write_span(link, analog, image);
	if (error == 0)
		error = write_span(link, digital, image + X20_AREA_BYTES);
	module->outputs_unsent = module->started != started || module->starts != starts;
	if (!module->started)
		x20_wake(module->wake_fd);
	return error;
}

static int serve_module(struct x20_link *link, struct x20_module *module, bool check)
{
	int error = 0;

	if (module->request.state == X20_WAITING)
		error = serve_request(link, module);
	if (error == 0 && x20_is_exchanging(module) && monotonic_ns() >= module->next_poll_ns)
		error = poll_inputs(link, module);
	else if (error == 0 && check)
		error = check_module(link, module);
	if (error == 0 && module->outputs_unsent)
		error = send_outputs(link, module);
	return error;
}

static int modbus_link_step(struct x20_link *link)
{
	struct controller *controller = link->connection;
	int64_t deadline_ns = controller->next_check_ns;
	int error = 0;

	for (const struct x20_module *module = link->modules; module; module = module->next)
		if (x20_is_exchanging(module) && module->next_poll_ns < deadline_ns)
			deadline_ns = module->next_poll_ns;
	x20_sleep(link, link->wake_fd, -1, deadline_ns);

	bool check = monotonic_ns() >= controller->next_check_ns;

	if (check) {
		controller->next_check_ns = monotonic_ns() + CHECK_INTERVAL_NS;
		error = check_watchdog(link);
	}
	for (struct x20_module *module = link->modules; module && !error; module = module->next)
		error = serve_module(link, module, check);
	return error;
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

static int modbus_link_connect(struct x20_link *link)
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
	return write_words(link, WATCHDOG_RESET, 1, &reset);
}

static void modbus_link_disconnect(struct x20_link *link)
{
	struct controller *controller = link->connection;

	if (controller && controller->modbus) {
		modbus_close(controller->modbus);
		modbus_free(controller->modbus);
	}
	free(controller);
}

static int modbus_link_map(struct x20_module *module, const struct x20_exchange *exchange)
{
	const struct controller *controller = module->link->connection;

	return x20_map_words(module, exchange, controller->offsets);
}

const struct x20_transport x20_modbus_transport = {
	.connect = modbus_link_connect,
	.step = modbus_link_step,
	.disconnect = modbus_link_disconnect,
	.map = modbus_link_map,
};
