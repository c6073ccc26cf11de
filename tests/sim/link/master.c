#include "link/master.h"

#include <errno.h>
#include <string.h>

#include "bytes.h"

#define VERSION 1
#define FEATURE_ACKNOWLEDGE 1
#define CYCLES_HEAD_SIZE 10
#define MAX_MESSAGE_SIZE (MESSAGE_HEADER_SIZE + MAX_PAYLOAD_SIZE)

static size_t record_size(const struct bus *bus)
{
	return bus->slot_count + bus->image_size[INPUT];
}

int master_queue(struct master *master, enum message_type type, const uint8_t *payload, size_t size)
{
	uint8_t *end = master->queue + master->queued;

	if (master->queued + MESSAGE_HEADER_SIZE + size > master->queue_size)
		return -ENOBUFS;
	end = put_little(end, 2, type);
	end = put_little(end, 2, size);
	memcpy(end, payload, size);
	master->queued += MESSAGE_HEADER_SIZE + size;
	return 0;
}

static uint8_t *put_module(uint8_t *end, const struct slot *slot, size_t number)
{
	end = put_little(end, 2, number);
	end = put_little(end, 2, (uint64_t)slot->module->code);
	end = put_little(end, 2, (uint64_t)slot->module->model);
	for (int direction = 0; direction < DIRECTION_COUNT; direction++) {
		end = put_little(end, 2, slot->offset[direction]);
		end = put_little(end, 2, slot->module->image_size[direction]);
	}
	return end;
}

static uint8_t *put_registers(uint8_t *end, const struct slot *slot, size_t number)
{
	for (size_t i = 0; i < slot->module->register_count; i++) {
		const struct cyclic_register *place = &slot->module->registers[i];

		end = put_little(end, 2, number);
		end = put_little(end, 2, place->number);
		end = put_little(end, 1, place->direction);
		end = put_little(end, 1, place->size);
		end = put_little(end, 2, slot->offset[place->direction] + place->offset);
	}
	return end;
}

static void queue_greeting(struct master *master)
{
	const struct bus *bus = master->bus;
	uint8_t payload[MAX_PAYLOAD_SIZE];
	uint8_t *end = mempcpy(payload, "X2PI", 4);
	size_t register_count = 0;

	for (size_t i = 0; i < bus->slot_count; i++)
		register_count += bus->slots[i].module->register_count;

	end = put_little(end, 2, VERSION);
	end = put_little(end, 2, bus->options->no_acknowledge ? 0 : FEATURE_ACKNOWLEDGE);
	end = put_little(end, 4, (uint64_t)bus->options->cycle_us);
	end = put_little(end, 2, bus->image_size[INPUT]);
	end = put_little(end, 2, bus->image_size[OUTPUT]);
	end = put_little(end, 2, bus->slot_count);
	end = put_little(end, 2, register_count);
	for (size_t i = 0; i < bus->slot_count; i++)
		end = put_module(end, &bus->slots[i], i);
	for (size_t i = 0; i < bus->slot_count; i++)
		end = put_registers(end, &bus->slots[i], i);
	master_queue(master, GREETING, payload, (size_t)(end - payload));
}

static size_t queue_limit(const struct bus *bus)
{
	return bus_cycles_in(bus, bus->options->queue_s) * record_size(bus);
}

void master_begin(struct master *master, struct bus *bus)
{
	master->bus = bus;
	/* Past the limit there is room for the cycles that cross it, and for results. */
	master->queue_size = queue_limit(bus) + (size_t)2 * MAX_MESSAGE_SIZE;
	master->queue = malloc(master->queue_size);
	if (!master->queue)
		abort();
	queue_greeting(master);
}

void master_end(struct master *master)
{
	memset(master->bus->image[OUTPUT], 0, BUS_IMAGE_SIZE);
	free(master->queue);
	memset(master, 0, sizeof(*master));
}

static uint8_t acknowledge(struct acknowledged_stream *stream, uint8_t in, uint8_t out)
{
	const uint8_t ack_bits = SEQUENCE_COUNTER << SEQUENCE_ACK_SHIFT;
	bool open = out & SEQUENCE_SYNC << SEQUENCE_ACK_SHIFT;

	if (!open || !stream->was_open)
		stream->ack = (out & ack_bits) >> SEQUENCE_ACK_SHIFT;
	if (open && (in & SEQUENCE_SYNC) && ((in - stream->ack) & SEQUENCE_COUNTER) == 1)
		stream->ack = in & SEQUENCE_COUNTER;
	stream->was_open = open;
	return (uint8_t)((out & ~ack_bits) | stream->ack << SEQUENCE_ACK_SHIFT);
}

void master_put_outputs(struct master *master)
{
	uint8_t *outputs = master->bus->image[OUTPUT];
	const uint8_t *inputs = master->bus->image[INPUT];

	memcpy(outputs, master->outputs, master->bus->image_size[OUTPUT]);
	for (size_t i = 0; i < master->stream_count; i++) {
		struct acknowledged_stream *stream = &master->streams[i];
		uint8_t *out = &outputs[stream->output_offset];

		*out = acknowledge(stream, inputs[stream->input_offset], *out);
	}
}

void master_gather_cycle(struct master *master)
{
	const struct bus *bus = master->bus;
	uint8_t *record;

	if (master->cycles_size + record_size(bus) > MAX_PAYLOAD_SIZE)
		master_queue_cycles(master);
	if (master->cycles_size == 0) {
		put_little(master->cycles, 8, bus->cycle_count);
		master->cycles_size = CYCLES_HEAD_SIZE;
	}
	record = master->cycles + master->cycles_size;
	for (size_t i = 0; i < bus->slot_count; i++)
		record[i] = bus->slots[i].present;
	memcpy(record + bus->slot_count, bus->image[INPUT], bus->image_size[INPUT]);
	master->cycles_size += record_size(bus);
}

void master_queue_cycles(struct master *master)
{
	size_t size = master->cycles_size;
	size_t count;

	master->cycles_size = 0;
	if (size == 0 || master->queued > queue_limit(master->bus))
		return;
	count = (size - CYCLES_HEAD_SIZE) / record_size(master->bus);
	put_little(master->cycles + 8, 2, count);
	master_queue(master, CYCLES, master->cycles, size);
	master->newest_sent = get_little(master->cycles, 8) + count - 1;
	master->awaits_outputs = true;
}
