/* One module on a link: finding it, its registers and its cyclic bytes. */
#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>

#include "base/clock.h"
#include "link_private.h"

#define BUSY_PAUSE_S 0.01
#define BUSY_LIMIT_NS (3 * NS_PER_S)

int x20_module_fail(struct x20_module *module, int error, const char *format, ...)
{
	va_list arguments;

	if (module->failure.error)
		return error;
	module->failure.error = error;
	va_start(arguments, format);
	vsnprintf(module->failure.message, sizeof(module->failure.message), format, arguments);
	va_end(arguments);
	x20_wake(module->wake_fd);
	return error;
}

void x20_module_vanished(struct x20_module *module)
{
	x20_module_fail(module, -ENODEV, "the module in slot %d is not running", module->slot);
}

static int report_failure(struct x20_module *module)
{
	const struct x20_failure *failure = &module->failure;

	if (!failure->error && module->link->ended)
		failure = &module->link->failure;
	if (!failure->error)
		return 0;
	return source_fail(module->source, failure->error, "%s", failure->message);
}

/* The link is locked. It may return early. */
static int doze(struct x20_module *module, int64_t deadline_ns)
{
	int error = report_failure(module);

	if (error < 0)
		return error;
	if (x20_sleep(module->link, module->wake_fd, source_stop_fd(module->source), deadline_ns))
		return source_fail(module->source, -ECANCELED, "stopped");
	return report_failure(module);
}

int x20_wait(struct x20_module *module, double seconds)
{
	int64_t deadline_ns = monotonic_ns() + ns_from_s(seconds);
	int error;

	x20_lock(module);
	do
		error = doze(module, deadline_ns);
	while (error == 0 && monotonic_ns() < deadline_ns);
	x20_unlock(module);
	return error;
}

void x20_finish_request(struct x20_module *module, int error, uint32_t value)
{
	module->request.state = X20_IDLE;
	module->request.error = error;
	module->request.value = value;
	x20_wake(module->wake_fd);
}

/* The answer replaces the request. It needs no time limit, since the transport has one. */
static int ask(struct x20_module *module, struct x20_request *request)
{
	int error = 0;

	x20_lock(module);
	/* One that was given up may still be under way. */
	while (error == 0 && module->request.state != X20_IDLE)
		error = doze(module, monotonic_ns() + NS_PER_S);
	if (error == 0) {
		module->request = *request;
		module->request.state = X20_WAITING;
		x20_wake(module->link->wake_fd);
	}
	while (error == 0 && module->request.state != X20_IDLE)
		error = doze(module, monotonic_ns() + NS_PER_S);
	*request = module->request;
	x20_unlock(module);
	return error;
}

static const char *refusal_text(int error)
{
	switch (error) {
	case -ENODEV:
		return "the module is gone";
	case -ENOENT:
		return "the module has no such register";
	case -EBUSY:
		return "the module stays busy";
	default:
		return "the module refuses it";
	}
}

static int access_register(struct x20_module *module, enum x20_request_kind kind, uint16_t number,
			   uint32_t *value)
{
	int64_t deadline_ns = monotonic_ns() + BUSY_LIMIT_NS;

	for (;;) {
		struct x20_request request = { .kind = kind, .number = number, .value = *value };
		int error = ask(module, &request);

		if (error < 0)
			return error;
		if (request.error == 0) {
			*value = request.value;
			return 0;
		}
		if (request.error != -EBUSY || monotonic_ns() > deadline_ns)
			return source_fail(module->source, request.error,
					   "cannot %s register %u in slot %d: %s",
					   kind == X20_READ ? "read" : "write", number,
					   module->slot, refusal_text(request.error));
		error = x20_wait(module, BUSY_PAUSE_S);
		if (error < 0)
			return error;
	}
}

int x20_read_register(struct x20_module *module, uint16_t number, uint32_t *ret)
{
	*ret = 0;
	return access_register(module, X20_READ, number, ret);
}

int x20_write_register(struct x20_module *module, uint16_t number, uint32_t value)
{
	return access_register(module, X20_WRITE, number, &value);
}

static int find(struct x20_module *module, const struct x20_link_settings *settings,
		uint16_t hardware_code)
{
	struct x20_request scan = { .kind = X20_SCAN };
	int error = ask(module, &scan);

	if (error < 0)
		return error;
	x20_lock(module);
	x20_claim_slot(module, settings->slot, hardware_code);
	module->cycle_ns = module->link->cycle_ns;
	if (module->cycle_ns == 0)
		module->cycle_ns = ns_from_s(settings->poll_interval_s);
	error = report_failure(module);
	x20_unlock(module);
	return error;
}

int x20_open(struct source *source, const struct x20_link_settings *settings,
	     uint16_t hardware_code, struct x20_module **ret)
{
	struct x20_module *module = calloc(1, sizeof(*module));
	int error;

	if (!module)
		return source_fail(source, -ENOMEM, "out of memory");
	module->source = source;
	module->slot = -1;
	module->packing = (enum x20_packing)settings->byte_packing;
	module->byte_area = (enum x20_area)settings->byte_area;
	module->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	error = module->wake_fd < 0 ? -errno : x20_link_join(module, settings);
	if (!module->link) {
		close_descriptor(&module->wake_fd);
		free(module);
		return source_fail(source, error, "cannot start the link: %s", strerror(-error));
	}
	error = find(module, settings, hardware_code);
	if (error < 0) {
		x20_close(module);
		return error;
	}
	*ret = module;
	return 0;
}

void x20_close(struct x20_module *module)
{
	if (!module)
		return;
	x20_stop(module);
	x20_link_leave(module);
}

unsigned int x20_slot(const struct x20_module *module)
{
	return (unsigned int)module->slot;
}

unsigned int x20_function_model(const struct x20_module *module)
{
	return module->identity.function_model;
}

double x20_cycle_s(const struct x20_module *module)
{
	return s_from_ns(module->cycle_ns);
}

void x20_lock(struct x20_module *module)
{
	pthread_mutex_lock(&module->link->lock);
}

void x20_unlock(struct x20_module *module)
{
	pthread_mutex_unlock(&module->link->lock);
}

static void clear_image(struct x20_image *image, const struct x20_registers *list, size_t count)
{
	*image = (struct x20_image){};
	for (size_t i = 0; i < count; i++)
		image->size += (size_t)list[i].size * x20_register_count(&list[i]);
	assert(image->size <= X20_MAX_MODULE_BYTES);
}

int x20_start(struct x20_module *module, const struct x20_exchange *exchange)
{
	int error;

	x20_lock(module);
	clear_image(&module->images[X20_IN], exchange->inputs, exchange->input_count);
	clear_image(&module->images[X20_OUT], exchange->outputs, exchange->output_count);
	module->on_cycle = exchange->on_cycle;
	module->userdata = exchange->userdata;
	module->starts++;
	module->started =
		module->link->ended || module->link->transport->map(module, exchange) == 0;
	module->outputs_unsent = module->started;
	x20_wake(module->link->wake_fd);
	error = report_failure(module);
	x20_unlock(module);
	return error;
}

void x20_stop(struct x20_module *module)
{
	struct x20_image *outputs = &module->images[X20_OUT];

	x20_lock(module);
	if (module->started) {
		module->started = false;
		memset(outputs->bytes, 0, outputs->size);
		module->outputs_unsent = true;
		x20_linger(module, &module->outputs_unsent, false);
	}
	x20_unlock(module);
}

void x20_run_cycle(struct x20_module *module, const uint8_t *image, int64_t time_ns,
		   bool sequences_lost)
{
	struct x20_image *inputs = &module->images[X20_IN];
	const struct x20_cycle cycle = {
		.inputs = inputs->bytes,
		.outputs = module->images[X20_OUT].bytes,
		.time_ns = time_ns,
		.sequences_lost = sequences_lost,
	};

	for (size_t i = 0; i < inputs->size; i++)
		if (inputs->places[i] != X20_NOWHERE)
			inputs->bytes[i] = image[inputs->places[i]];
	module->on_cycle(module->userdata, &cycle);
}

void x20_place_outputs(const struct x20_module *module, uint8_t *image)
{
	const struct x20_image *outputs = &module->images[X20_OUT];

	for (size_t i = 0; i < outputs->size; i++)
		if (outputs->places[i] != X20_NOWHERE)
			image[outputs->places[i]] = outputs->bytes[i];
}
