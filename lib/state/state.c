/* A state and its bytes. */
#include <errno.h>

#include "base/clock.h"
#include "state/container.h"
#include "state/private.h"

#define OPERATING_DATA_SIZE 24

int state_new(struct state **ret)
{
	*ret = calloc(1, sizeof(**ret));
	if (!*ret)
		return -ENOMEM;
	(*ret)->history = clock_ns(CLOCK_REALTIME);
	return 0;
}

void state_free(struct state *state)
{
	if (!state)
		return;
	records_clear(&state->records);
	free(state);
}

struct operating_data *state_operating_data(struct state *state)
{
	return &state->operating_data;
}

struct state_snapshot *state_snapshot(const struct state *state)
{
	size_t size = OPERATING_DATA_SIZE + state->records.encoded_size;
	struct state_snapshot *snapshot = malloc(sizeof(*snapshot) + size);

	if (!snapshot)
		return NULL;
	*snapshot = (struct state_snapshot){ state->history, size };

	struct writer writer = { .bytes = snapshot->content, .room = size };

	put_integer(&writer, state->operating_data.starts, 8);
	put_double(&writer, state->operating_data.with_source_s);
	put_double(&writer, state->operating_data.without_source_s);
	records_encode(&state->records, &writer);
	return snapshot;
}

int state_encode(const struct state_snapshot *snapshot, void **ret_bytes, size_t *ret_size)
{
	return container_pack(snapshot->history, snapshot->content, snapshot->size, ret_bytes,
			      ret_size);
}

static int decode_content(struct state *state, const void *content, size_t size)
{
	struct reader reader = { .bytes = content, .left = size };

	state->operating_data.starts = take_integer(&reader, 8);
	state->operating_data.with_source_s = take_double(&reader);
	state->operating_data.without_source_s = take_double(&reader);
	if (reader.overrun)
		return -EBADMSG;
	return records_decode(&state->records, reader.bytes, reader.left);
}

int state_decode(const void *bytes, size_t size, struct state **ret)
{
	CLEANUP(free_pointer) void *content = NULL;
	size_t content_size;
	struct state *state;
	int result = state_new(&state);

	if (result < 0)
		return result;
	result = container_unpack(bytes, size, &state->history, &content, &content_size);
	if (result == 0)
		result = decode_content(state, content, content_size);
	if (result < 0) {
		state_free(state);
		return result;
	}
	*ret = state;
	return 0;
}
