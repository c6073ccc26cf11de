/* The record of a channel's references for K(t). */
#include "state/private.h"

static void put_references(struct writer *value, const struct references *references)
{
	put_double(value, references->rms_raw_g);
	put_double(value, references->peak_raw_g);
	put_double(value, references->rms_high_frequency_g);
	put_double(value, references->peak_high_frequency_g);
}

static void take_references(struct reader *value, struct references *references)
{
	references->rms_raw_g = take_double(value);
	references->peak_raw_g = take_double(value);
	references->rms_high_frequency_g = take_double(value);
	references->peak_high_frequency_g = take_double(value);
}

bool state_get_references(const struct state *state, const char *channel, bool simulated,
			  struct stored_references *ret)
{
	struct writer key = WRITER_ON_STACK(KEY_ROOM);
	struct stored_references stored;

	put_owner(&key, channel, simulated);

	struct reader value = records_get(&state->records, RECORD_REFERENCES, &key);

	take_references(&value, &stored.values);
	take_references(&value, &stored.configured);
	if (value.overrun)
		return false;
	*ret = stored;
	return true;
}

int state_put_references(struct state *state, const char *channel, bool simulated,
			 const struct stored_references *references)
{
	struct writer key = WRITER_ON_STACK(KEY_ROOM);
	struct writer value = WRITER_ON_STACK(sizeof(*references));

	put_owner(&key, channel, simulated);
	put_references(&value, &references->values);
	put_references(&value, &references->configured);
	return records_put(&state->records, RECORD_REFERENCES, &key, &value);
}
