/* The link to an X20BC0087 bus controller, over Modbus TCP. */
#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "modbus_client.h"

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
/* These checks also feed the watchdog while no module is polled. */
#define CHECK_INTERVAL_NS (100 * NS_PER_MS)

/* A slot that the bus controller will not speak of is empty. */
static int scan_slot(struct x20_link *link, int slot)
{
	struct controller *controller = link->connection;
	uint16_t words[SLOT_WORDS] = {};
	int cause = x20_modbus_transfer(link, (struct transfer){ .read_address = SLOT_TABLE(slot),
								 .read_count = SLOT_WORDS,
								 .read = words,
								 .reads_inputs = true });

	if (cause && cause != EMBXILADD)
		return x20_modbus_fail(link, cause, SLOT_TABLE(slot));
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
	int error = x20_modbus_read(link, MODULE_COUNT, 1, &left, true);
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
	cause = x20_modbus_transfer(link, request->kind == X20_READ ? read : write);
	if (cause && !x20_modbus_is_exception(cause))
		return x20_modbus_fail(link, cause, REGISTER_WRITE);
	if (refusal_of(cause) == -EIO && x20_modbus_check_watchdog(link) < 0)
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
	error = x20_modbus_read(link, SLOT_TABLE(module->slot), 2, words, true);
	if (error == 0 && (words[SLOT_STATUS] == 0 ||
			   words[SLOT_HARDWARE_CODE] != module->identity.hardware_code))
		x20_module_vanished(module);
	return error;
}

static int read_span(struct x20_link *link, struct x20_span span, uint8_t *bytes, bool inputs)
{
	uint16_t words[X20_MAX_SPAN_WORDS] = {};
	int error = span.count ? x20_modbus_read(link, span.address, span.count, words, inputs) : 0;

	for (size_t i = 0; i < span.count; i++)
		x20_put_16(bytes + 2 * i, words[i]);
	return error;
}

static int write_span(struct x20_link *link, struct x20_span span, const uint8_t *bytes)
{
	uint16_t words[X20_MAX_SPAN_WORDS];

	for (size_t i = 0; i < span.count; i++)
		words[i] = x20_get_16(bytes + 2 * i);
	return span.count ? x20_modbus_write(link, span.address, span.count, words) : 0;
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
		error = x20_modbus_check_watchdog(link);
	}
	for (struct x20_module *module = link->modules; module && !error; module = module->next)
		error = serve_module(link, module, check);
	return error;
}

static int modbus_link_map(struct x20_module *module, const struct x20_exchange *exchange)
{
	const struct controller *controller = module->link->connection;

	return x20_map_words(module, exchange, controller->offsets);
}

const struct x20_transport x20_modbus_transport = {
	.connect = x20_modbus_connect,
	.step = modbus_link_step,
	.disconnect = x20_modbus_disconnect,
	.map = modbus_link_map,
};
