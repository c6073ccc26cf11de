/* The messages that vibmond sends on a process-image socket. */
#include <string.h>

#include "base/clock.h"
#include "socket_link.h"

/* Returns the payload, as zeros. */
static uint8_t *queue_message(struct master *master, enum message_type type, size_t size)
{
	uint8_t *header = master->out + master->queued;

	x20_put_16(header, (uint16_t)type);
	x20_put_16(header + 2, (uint16_t)size);
	master->queued += HEADER_SIZE + size;
	return memset(header + HEADER_SIZE, 0, size);
}

static void queue_streams(struct x20_link *link)
{
	size_t count = 0;
	uint8_t *at;

	for (const struct x20_module *module = link->modules; module; module = module->next)
		count += module->started ? module->stream_count : 0;
	at = queue_message(link->connection, ACKNOWLEDGE, 2 + 4 * count);
	x20_put_16(at, (uint16_t)count);
	for (const struct x20_module *module = link->modules; module; module = module->next) {
		for (size_t i = 0; module->started && i < module->stream_count; i++, at += 4) {
			x20_put_16(at + 2, module->streams[i][X20_IN]);
			x20_put_16(at + 4, module->streams[i][X20_OUT]);
		}
	}
}

/* Whether a module with streams was started or stopped. Its outputs are taken as sent. */
static bool take_changes(struct x20_link *link)
{
	struct master *master = link->connection;
	bool streams_changed = false;

	for (struct x20_module *module = link->modules; module; module = module->next) {
		if (!module->outputs_unsent)
			continue;
		streams_changed |= module->stream_count > 0;
		master->answer_due |= master->has_cycles;
		module->outputs_unsent = false;
		x20_wake(module->wake_fd);
	}
	return streams_changed;
}

static void queue_outputs(struct x20_link *link)
{
	struct master *master = link->connection;
	uint64_t newest = master->next_cycle - 1;
	uint8_t *payload =
		queue_message(master, OUTPUTS, 8 + master->greeting.image_sizes[X20_OUT]);

	x20_put_32(payload, (uint32_t)newest);
	x20_put_32(payload + 4, (uint32_t)(newest >> 32));
	for (const struct x20_module *module = link->modules; module; module = module->next)
		if (module->started)
			x20_place_outputs(module, payload + 8);
	master->answer_due = false;
}

static void queue_request(struct master *master, struct x20_module *module)
{
	struct x20_request *request = &module->request;
	uint8_t *payload;

	if (request->kind == X20_SCAN) {
		x20_finish_request(module, 0, 0);
		return;
	}
	if (master->asker)
		return;
	payload = queue_message(master, request->kind == X20_READ ? READ : WRITE, REQUEST_SIZE);
	x20_put_16(payload, ++master->tag);
	x20_put_16(payload + 2, (uint16_t)module->slot);
	x20_put_16(payload + 4, request->number);
	x20_put_32(payload + 8, request->value);
	request->state = X20_UNDER_WAY;
	master->asker = module;
	master->asked_ns = monotonic_ns();
}

void x20_queue_answers(struct x20_link *link)
{
	struct master *master = link->connection;

	if (take_changes(link))
		queue_streams(link);
	if (master->answer_due)
		queue_outputs(link);
	for (struct x20_module *module = link->modules; module; module = module->next)
		if (module->request.state == X20_WAITING)
			queue_request(master, module);
}
