/* Hands a source's samples to its listeners, and keeps its time. */
#include "acquisition/private.h"

#define WAIT_FOR_ROOM_NS NS_PER_MS

/* Samples are never early, so the earliest arrivals tell their time. This follows a slow clock. */
#define SLOWEST_CLOCK 1.01
#define MAX_LATENESS_NS NS_PER_S

double source_time_at(const struct source *source, int64_t instant_ns)
{
	if (source->instant_ns == 0)
		return 0;
	return source->time_s + s_from_ns(instant_ns - source->instant_ns) * source->run.pace;
}

bool source_hear(struct source *source, int64_t now_ns, double duration_s)
{
	if (source->cancelled)
		return false;
	source->heard_ns = now_ns;
	if (source->has_delivered)
		return true;

	source->has_delivered = true;
	source->follows_loss = true;
	source->run.start_s = fmax(source->time_s, source_time_at(source, now_ns) - duration_s);
	if (source->input_count > 0 && !source->run.bursts)
		source->status.lost_samples +=
			(uint64_t)((source->run.start_s - source->time_s) * source->run.rate_hz);
	source->time_s = source->run.start_s;
	source->instant_ns = now_ns;
	source_set_state(source, VIBMON_SOURCE_RUNNING);
	return true;
}

static void advance(struct source *source, size_t count, int64_t now_ns)
{
	const struct run *run = &source->run;
	double duration_s = (double)count / run->rate_hz / run->pace;
	int64_t instant_ns = source->instant_ns + ns_from_s(duration_s * SLOWEST_CLOCK);

	if (instant_ns > now_ns || source->follows_loss)
		instant_ns = now_ns;
	if (instant_ns < now_ns - MAX_LATENESS_NS)
		instant_ns = now_ns - MAX_LATENESS_NS;

	source->instant_ns = instant_ns;
	source->follows_loss = false;
	source->position += count;
	source->time_s = run->start_s + (double)source->position / run->rate_hz;
}

/* Time runs on between bursts. */
static void pass_pause(struct source *source, size_t count, int64_t now_ns)
{
	double pause_s = source_time_at(source, now_ns) - source->time_s;

	source->position += (uint64_t)fmax(pause_s * source->run.rate_hz - (double)count, 0);
	source->between_bursts = false;
	source->follows_loss = true;
}

static void flush_listeners(struct source *source)
{
	for (struct listener *each = source->listeners; each; each = each->next) {
		if (each->flush)
			each->flush(each);
	}
}

static struct delivery describe(const struct source *source, size_t count, int64_t now_ns)
{
	return (struct delivery){
		.run = source->run,
		.position = source->position - count,
		.count = count,
		.arrival_ns = now_ns,
		.instant_ns = source->instant_ns,
	};
}

static const float missing[MAX_DELIVERY] = { [0 ... MAX_DELIVERY - 1] = NAN };

/* `offset` and `count` are one part of `total` samples. */
static void deliver_part(struct source *source, const float *const *samples, const uint32_t *flags,
			 size_t offset, size_t count, size_t total)
{
	HOLD(&source->lock);
	int64_t now_ns = monotonic_ns();
	bool all_took = true;

	if (!source_hear(source, now_ns, (double)total / source->run.rate_hz))
		return;
	if (source->between_bursts)
		pass_pause(source, total, now_ns);

	double later_s = (double)(total - offset - count) / source->run.rate_hz / source->run.pace;

	advance(source, count, now_ns - ns_from_s(later_s));

	struct delivery delivery = describe(source, count, now_ns);

	for (struct listener *each = source->listeners; each; each = each->next) {
		if (each->input == NO_INPUT || (samples && !samples[each->input]))
			continue;
		delivery.input = source->inputs[each->input];
		delivery.flags = flags ? flags[each->input] : 0;
		all_took &= each->take(each, &delivery,
				       samples ? samples[each->input] + offset : missing);
	}
	flush_listeners(source);
	if (samples)
		source->status.samples += count;
	if (!samples || !all_took)
		source->status.lost_samples += count;
}

static bool has_to_wait(struct source *source)
{
	HOLD(&source->lock);

	source->heard_ns = monotonic_ns();
	for (struct listener *each = source->listeners; each; each = each->next) {
		if (each->is_behind && each->is_behind(each))
			return true;
	}
	return false;
}

void source_deliver(struct source *source, const float *const *samples, const uint32_t *flags,
		    size_t count)
{
	for (size_t done = 0; done < count; done += MAX_DELIVERY) {
		size_t part = count - done < MAX_DELIVERY ? count - done : MAX_DELIVERY;

		while (source->driver->can_wait && has_to_wait(source)) {
			if (!source_sleep_until(source, monotonic_ns() + WAIT_FOR_ROOM_NS))
				return;
		}
		deliver_part(source, samples, flags, done, part, count);
	}
}

void source_lose(struct source *source, uint64_t count)
{
	HOLD(&source->lock);

	/* What was lost before a run's first sample is counted from the clock. */
	if (!source->has_delivered || source->cancelled)
		return;
	source->position += count;
	source->status.lost_samples += count;
	source->follows_loss = true;
}

static void deliver_end(struct source *source)
{
	struct delivery delivery = describe(source, 0, monotonic_ns());

	if (!source->has_delivered || source->cancelled)
		return;
	delivery.ends = true;
	for (struct listener *each = source->listeners; each; each = each->next) {
		if (each->input == NO_INPUT)
			continue;
		delivery.input = source->inputs[each->input];
		each->take(each, &delivery, NULL);
	}
	flush_listeners(source);
}

void source_end_burst(struct source *source)
{
	HOLD(&source->lock);

	deliver_end(source);
	source->between_bursts = source->has_delivered;
}

void source_end_recording(struct source *source)
{
	HOLD(&source->lock);

	deliver_end(source);
}
