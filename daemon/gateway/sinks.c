#include "mqtt/mqtt.h"
#include "settings.h"
#include "sink.h"
#include "trends/trends.h"

const struct sink_type *const sink_types[] = {
	&trends_sink,
	&mqtt_sink,
	NULL,
};

int sinks_open(struct sinks *sinks, const struct options *options, const struct settings *settings)
{
	for (size_t i = 0; sink_types[i]; i++) {
		struct sink sink = { .type = sink_types[i] };

		if (!settings->sinks[i])
			continue;

		int result = sink.type->open(options, settings->sinks[i], &sink.state);

		if (result < 0)
			return result;
		sinks->list[sinks->count++] = sink;
	}
	return 0;
}

void sinks_close(struct sinks *sinks)
{
	while (sinks->count > 0) {
		const struct sink *sink = &sinks->list[--sinks->count];

		sink->type->close(sink->state);
	}
}

void sinks_frame(const struct sinks *sinks, const struct vibmon_group *group,
		 const struct vibmon_frame *frame)
{
	for (const struct sink *sink = sinks->list; sink < sinks->list + sinks->count; sink++) {
		if (sink->type->frame)
			sink->type->frame(sink->state, group, frame);
	}
}

void sinks_event(const struct sinks *sinks, const struct vibmon_alarm_event *event)
{
	for (const struct sink *sink = sinks->list; sink < sinks->list + sinks->count; sink++) {
		if (sink->type->event)
			sink->type->event(sink->state, event);
	}
}

void sinks_tick(const struct sinks *sinks, struct vibmon *client)
{
	for (const struct sink *sink = sinks->list; sink < sinks->list + sinks->count; sink++) {
		if (sink->type->tick)
			sink->type->tick(sink->state, client);
	}
}
