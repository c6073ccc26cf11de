/* Publishes what a device computes itself: its own readings, and the values of its channels. */
#include "acquisition/private.h"
#include "group.h"

#define DUE_MARGIN_S 1.0

/* `last_ns` is when the same group had its last frame in this run, or 0. */
static bool time_frame(struct source *source, int64_t *last_ns, struct device_frame *frame)
{
	int64_t now_ns = monotonic_ns();

	if (!source_hear(source, now_ns, 0))
		return false;
	frame->is_first = *last_ns == 0;
	frame->time_s = source_time_at(source, now_ns);
	frame->duration_s = frame->is_first ? 0 : s_from_ns(now_ns - *last_ns);
	frame->instant_ns = now_ns;
	frame->due_ns = now_ns + ns_from_s(source->run.timeout_s + DUE_MARGIN_S);

	/* Nothing is known of a longer pause, such as one of the whole daemon. */
	frame->duration_s = fmin(frame->duration_s, source->run.timeout_s);
	*last_ns = now_ns;
	return true;
}

void source_publish(struct source *source, const struct reading *readings)
{
	HOLD(&source->lock);
	struct device_frame frame;

	if (!time_frame(source, &source->group_frame_ns, &frame) || !source->group)
		return;
	group_publish(source->group, &(struct update){
					     .readings = readings,
					     .time_s = frame.time_s,
					     .duration_s = frame.duration_s,
					     .rpm = NAN,
					     .instant_ns = frame.instant_ns,
					     .due_ns = frame.due_ns,
				     });
}

size_t source_channel_count(struct source *source)
{
	size_t count = 0;

	for (size_t i = 0; i < source->owner->channel_count; i++)
		count += source->owner->channels[i].source == source->config;
	return count;
}

const struct channel_config *source_channel(struct source *source, size_t index)
{
	for (size_t i = 0; i < source->owner->channel_count; i++) {
		if (source->owner->channels[i].source == source->config && index-- == 0)
			return &source->owner->channels[i];
	}
	return NULL;
}

static struct listener *find_channel(struct source *source, size_t index)
{
	const struct channel_config *channel = source_channel(source, index);

	for (struct listener *each = source->listeners; channel && each; each = each->next) {
		if (each->take_frame && strcmp(each->name, channel->name) == 0)
			return each;
	}
	return NULL;
}

double source_channel_shaft_hz(struct source *source, size_t index)
{
	HOLD(&source->lock);
	const struct listener *channel = find_channel(source, index);

	return channel ? speed_link_rpm(channel->speed, monotonic_ns()) / 60 : NAN;
}

void source_publish_channel(struct source *source, size_t index, const struct channel_frame *frame)
{
	HOLD(&source->lock);
	struct listener *channel = find_channel(source, index);
	struct device_frame timed = { frame };

	if (channel && time_frame(source, &source->channel_frame_ns[index], &timed))
		channel->take_frame(channel, &timed);
}

void source_publish_buffers(struct source *source, size_t index, const struct channel_frame *frame,
			    int64_t measured_ns)
{
	HOLD(&source->lock);
	struct listener *channel = find_channel(source, index);
	struct device_frame timed = {
		.frame = frame,
		.only_buffers = true,
		.time_s = fmax(source_time_at(source, measured_ns), 0),
		.instant_ns = measured_ns,
	};

	if (channel && !source->cancelled)
		channel->take_frame(channel, &timed);
}
