/* A source's inputs, and who listens to which. */
#include "acquisition/private.h"

void source_find_input(const struct source *source, struct listener *listener)
{
	const char *name = listener->input_name ? listener->input_name : "1";
	char *end;
	unsigned long number = strtoul(name, &end, 10);

	listener->input = NO_INPUT;
	if (*end == '\0' && number >= 1 && number <= source->input_count)
		listener->input = number - 1;
	for (size_t i = 0; listener->input == NO_INPUT && i < source->input_count; i++) {
		if (strcasecmp(source->inputs[i].name, name) == 0)
			listener->input = i;
	}
}

static struct listener **link_to(struct source *source, const struct listener *listener)
{
	struct listener **link = &source->listeners;

	while (*link && *link != listener)
		link = &(*link)->next;
	return link;
}

void source_attach(struct source *source, struct listener *listener, struct speed_link speed)
{
	HOLD(&source->lock);
	struct listener **link = link_to(source, listener);

	if (listener->speed)
		*listener->speed = speed;
	if (*link)
		return;

	/* Tachometers go first, so that a channel gets the speed of the same samples. */
	if (!listener->speed)
		link = &source->listeners;
	listener->next = *link;
	*link = listener;
	source_find_input(source, listener);
}

void source_detach(struct source *source, struct listener *listener)
{
	HOLD(&source->lock);
	struct listener **link = link_to(source, listener);

	if (*link)
		*link = listener->next;
}

static void begin_stream(struct source *source, const struct source_stream *stream,
			 struct source_input *inputs)
{
	HOLD(&source->lock);

	free(source->inputs);
	source->inputs = inputs;
	source->input_count = stream->input_count;
	source->run = (struct run){
		.number = source->run.number + 1,
		.rate_hz = stream->rate_hz,
		.pace = stream->pace > 0 ? stream->pace : 1,
		.timeout_s = stream->timeout_s > 0 ? stream->timeout_s : DEFAULT_TIMEOUT_S,
		.is_hardware = stream->is_hardware,
		.bursts = stream->bursts,
	};
	source->position = 0;
	source->between_bursts = false;
	source->group_frame_ns = 0;
	memset(source->channel_frame_ns, 0, source_channel_count(source) * sizeof(int64_t));
	source->status.rate_hz = stream->input_count > 0 ? stream->rate_hz : NAN;
	for (struct listener *each = source->listeners; each; each = each->next)
		source_find_input(source, each);
}

int source_start(struct source *source, const struct source_stream *stream)
{
	bool rate_suits =
		stream->rate_hz >= SLOWEST_RATE_HZ && stream->rate_hz <= MAX_INPUT_RATE_HZ;

	if (stream->input_count > 0 && !rate_suits)
		return source_fail(source, -ERANGE,
				   "its rate of %g Hz is not within %.0f to %.0f Hz",
				   stream->rate_hz, MIN_INPUT_RATE_HZ, MAX_INPUT_RATE_HZ);

	struct source_input *inputs = calloc(stream->input_count + 1, sizeof(*inputs));

	if (!inputs)
		return source_fail(source, -ENOMEM, "out of memory");
	for (size_t i = 0; i < stream->input_count; i++)
		inputs[i] = stream->inputs[i];
	begin_stream(source, stream, inputs);
	return 0;
}

bool source_wants(struct source *source, size_t input)
{
	HOLD(&source->lock);

	for (const struct listener *each = source->listeners; each; each = each->next) {
		if (each->input == input)
			return true;
	}
	return false;
}
