#include "protect/output.h"

#include "base/clock.h"

#define SWITCH_FRAME_NS (290 * NS_PER_MS)
#define SWITCH_DUE_NS (2 * NS_PER_S)

#define LOWEST_MA 4.0
#define HIGHEST_MA 20.0

static struct reading current_of(const struct output_config *config, struct reading input)
{
	double share = (input.value - config->from) / (config->to - config->from);
	double held = fmin(fmax(share, 0), 1);

	if (share < 0 || share > 1)
		input.flags |= VIBMON_CLIPPED;
	return reading_make(LOWEST_MA + held * (HIGHEST_MA - LOWEST_MA), input.flags);
}

/* Its frames are those of its point, and it is fresh as long as that is. */
static void see_point(struct observer *observer, const struct sight *sight)
{
	struct output *output = CONTAINER_OF(observer, struct output, watch);
	struct reading current = current_of(output->config, sight->reading);
	const struct update update = {
		.readings = &current,
		.time_s = sight->time_s,
		.duration_s = sight->duration_s,
		.rpm = NAN,
		.instant_ns = monotonic_ns() - (clock_ns(CLOCK_REALTIME) - sight->timestamp_ns),
		.due_ns = INT64_MAX,
	};

	if (output->source)
		source_set_demand(output->source, current.value);
	group_publish(output->group, &update);
}

struct output *output_new(const struct output_config *config, struct group *group,
			  struct source *source)
{
	size_t count = config->warnings.count + config->alarms.count + config->faults.count;
	struct output *output = calloc(1, sizeof(*output) + count * sizeof(output->terms[0]));

	if (output)
		*output = (struct output){
			config, group, source, { see_point, .keeps_up = true }, .term_count = count
		};
	return output;
}

void output_free(struct output *output)
{
	if (output)
		observer_move(&output->watch, (struct point_place){});
	free(output);
}

static bool is_all_well(const struct output *output)
{
	for (size_t i = 0; i < output->term_count; i++) {
		if (guard_trips(output->terms[i].guard, output->terms[i].least))
			return false;
	}
	return true;
}

static void drive_switch(struct output *output, bool is_energised, double time_s, int64_t now_ns)
{
	const struct update update = {
		.readings = &(struct reading){ is_energised },
		.time_s = time_s,
		.duration_s = output->published_ns ? s_from_ns(now_ns - output->published_ns) : 0,
		.rpm = NAN,
		.instant_ns = now_ns,
		.due_ns = now_ns + SWITCH_DUE_NS,
	};

	if (is_energised == output->is_energised && now_ns - output->published_ns < SWITCH_FRAME_NS)
		return;
	output->is_energised = is_energised;
	output->published_ns = now_ns;
	if (output->source)
		source_set_demand(output->source, is_energised);
	group_publish(output->group, &update);
}

void output_drive(struct output *output, double time_s)
{
	int64_t now_ns = monotonic_ns();

	if (!output->config->point)
		drive_switch(output, is_all_well(output), time_s, now_ns);
	if (output->source)
		source_vouch_for_demand(output->source, now_ns);
}

void output_shut(struct output *output, double time_s)
{
	const struct sight nothing = {
		.reading = reading_make(NAN, VIBMON_NO_DATA),
		.timestamp_ns = clock_ns(CLOCK_REALTIME),
	};

	observer_move(&output->watch, (struct point_place){});
	if (output->config->point)
		see_point(&output->watch, &nothing);
	else
		drive_switch(output, false, time_s, monotonic_ns());
}
