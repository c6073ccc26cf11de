/* The messages that a client sends. */
#include <errno.h>
#include <string.h>

#include "bytes.h"
#include "link/master.h"

#define ACCESS_SIZE 12

enum status {
	DONE,
	NO_MODULE,
	NO_REGISTER,
	BUSY,
	FAILED
};

static int take_outputs(struct master *master, const uint8_t *payload, size_t size)
{
	size_t image_size = master->bus->image_size[OUTPUT];

	if (size < 8 + image_size)
		return -EPROTO;
	if (get_little(payload, 8) >= master->newest_sent)
		master->awaits_outputs = false;
	memcpy(master->outputs, payload + 8, image_size);
	return 0;
}

int master_status(int result)
{
	switch (result) {
	case 0:
		return DONE;
	case -ENODEV:
		return NO_MODULE;
	case -ENOENT:
		return NO_REGISTER;
	case -EBUSY:
		return BUSY;
	default:
		return FAILED;
	}
}

static int take_access(struct master *master, unsigned type, const uint8_t *payload, size_t size)
{
	uint8_t result[ACCESS_SIZE];
	unsigned slot, number;
	uint32_t value = 0;
	int r;

	if (size < ACCESS_SIZE)
		return -EPROTO;
	slot = (unsigned)get_little(payload + 2, 2);
	number = (unsigned)get_little(payload + 4, 2);
	if (type == READ)
		r = bus_read(master->bus, slot, number, &value);
	else
		r = bus_write(master->bus, slot, number, (uint32_t)get_little(payload + 8, 4));

	memcpy(result, payload, 6);
	put_little(result + 6, 2, (uint64_t)master_status(r));
	put_little(result + 8, 4, value);
	return master_queue(master, RESULT, result, sizeof(result));
}

/* A stream that was in the old list too keeps its state. */
static struct acknowledged_stream stream_at(const struct master *master, size_t input_offset,
					    size_t output_offset)
{
	for (size_t i = 0; i < master->stream_count; i++)
		if (master->streams[i].input_offset == input_offset &&
		    master->streams[i].output_offset == output_offset)
			return master->streams[i];
	return (struct acknowledged_stream){ input_offset, output_offset };
}

static int take_streams(struct master *master, const uint8_t *payload, size_t size)
{
	struct acknowledged_stream streams[MAX_STREAMS];
	size_t count = size >= 2 ? get_little(payload, 2) : 0;

	if (size < 2 + 4 * count || count > ARRAY_SIZE(streams))
		return -EPROTO;
	for (size_t i = 0; i < count; i++) {
		streams[i] = stream_at(master, get_little(payload + 2 + 4 * i, 2),
				       get_little(payload + 4 + 4 * i, 2));
		if (streams[i].input_offset >= master->bus->image_size[INPUT] ||
		    streams[i].output_offset >= master->bus->image_size[OUTPUT])
			return -EPROTO;
	}
	memcpy(master->streams, streams, count * sizeof(*streams));
	master->stream_count = count;
	return 0;
}

int master_take(struct master *master, unsigned type, const uint8_t *payload, size_t size)
{
	if (type == OUTPUTS)
		return take_outputs(master, payload, size);
	if (type == READ || type == WRITE)
		return take_access(master, type, payload, size);
	if (type == ACKNOWLEDGE && !master->bus->options->no_acknowledge)
		return take_streams(master, payload, size);
	return 0;
}
