/* Keeps the time: when a block is to be filtered, and when a frame is due. */
#include "analysis/channel.h"

#include <errno.h>

#include "analysis/evaluation.h"
#include "analysis/validity.h"
#include "dsp/denormals.h"

#define NANOSECONDS_PER_S 1e9

struct channel {
	struct channel_settings settings;
	double rate_hz;
	channel_frame_handler handler;
	void *userdata;

	/* Whole nanoseconds make 0.3 s exact, which a double does not. */
	int64_t cycle_ns;
	struct ratio cycle_length; /* in samples at the base rate */
	int64_t cycle;             /* the next to end, counted from 1 */
	struct block block;        /* the next to be filtered */

	struct intake intake;
	struct signals signals;
	struct evaluation evaluation;
	struct band bands[];
};

static int64_t position(const struct channel *channel)
{
	return channel->signals.input.run.end;
}

static double position_s(const struct channel *channel)
{
	return (double)position(channel) / channel->rate_hz;
}

static double cycle_end_s(const struct channel *channel)
{
	return (double)(channel->cycle * channel->cycle_ns) / NANOSECONDS_PER_S;
}

static int64_t cycle_instant(const struct channel *channel)
{
	return ratio_ceil(channel->cycle_length, channel->cycle);
}

/* Begins a run of samples, and passes over the cycles that end before it. */
static void restart(struct channel *channel, int64_t first)
{
	signals_restart(&channel->signals, first);
	evaluation_restart(&channel->evaluation);

	int64_t ended = (int64_t)(position_s(channel) * NANOSECONDS_PER_S) / channel->cycle_ns;

	channel->cycle = MAX(channel->cycle, ended);
	while (cycle_end_s(channel) <= position_s(channel))
		channel->cycle++;
	channel->block = signals_next_block(&channel->signals, cycle_instant(channel));
}

int channel_new(const struct channel_settings *settings, const struct channel_input *input,
		channel_frame_handler handler, void *userdata, struct channel **ret)
{
	if (!settings_are_valid(settings) || !input_is_valid(input))
		return -ERANGE;

	struct channel *channel =
		calloc(1, sizeof(*channel) + settings->band_count * sizeof(struct band));

	if (!channel)
		return -ENOMEM;
	channel->settings = *settings;
	channel->settings.bands = channel->bands;
	for (size_t i = 0; i < settings->band_count; i++)
		channel->bands[i] = settings->bands[i];
	channel->rate_hz = input->rate_hz;
	channel->handler = handler;
	channel->userdata = userdata;
	channel->cycle_ns = llround(settings->cycle_s * NANOSECONDS_PER_S);
	channel->cycle_length =
		ratio_of((double)channel->cycle_ns * BASE_RATE_HZ, NANOSECONDS_PER_S);

	intake_init(&channel->intake, input);
	if (signals_init(&channel->signals, settings, input->rate_hz) < 0 ||
	    evaluation_init(&channel->evaluation, &channel->settings, &channel->signals,
			    &channel->intake) < 0) {
		channel_free(channel);
		return -ENOMEM;
	}
	restart(channel, 0);
	*ret = channel;
	return 0;
}

void channel_free(struct channel *channel)
{
	if (!channel)
		return;
	evaluation_destroy(&channel->evaluation);
	signals_destroy(&channel->signals);
	free(channel);
}

static void give_frame(struct channel *channel, enum frame_kind kind, double time_s,
		       int64_t instant)
{
	struct frame_time time = { kind, time_s, instant, llround(time_s * channel->rate_hz) - 1 };
	struct channel_frame frame;
	struct frame_room room;
	uintptr_t mode = denormals_disable();

	evaluate(&channel->evaluation, &time, &room, &frame);
	denormals_restore(mode);
	channel->handler(&frame, channel->userdata);
}

static void end_cycle(struct channel *channel, enum frame_kind kind)
{
	give_frame(channel, kind, cycle_end_s(channel), cycle_instant(channel));
	channel->cycle++;
}

static void run_block(struct channel *channel)
{
	uintptr_t mode = denormals_disable();

	signals_run(&channel->signals, &channel->block);
	evaluation_follow(&channel->evaluation);
	denormals_restore(mode);
	if (channel->block.last)
		end_cycle(channel, FRAME_CYCLE);
	channel->block = signals_next_block(&channel->signals, cycle_instant(channel));
}

size_t channel_samples_wanted(const struct channel *channel)
{
	return (size_t)(channel->block.input_end - position(channel));
}

void channel_feed(struct channel *channel, const float *samples_g, size_t count, uint32_t flags)
{
	while (count > 0) {
		size_t taken = MIN(count, channel_samples_wanted(channel));

		intake_take(&channel->intake, &channel->signals.input, samples_g, taken, flags);
		samples_g += taken;
		count -= taken;
		while (position(channel) >= channel->block.input_end)
			run_block(channel);
	}
}

/* Gives the cycles that have ended, although their filters will get no more input. */
static void end_waiting_cycles(struct channel *channel, enum frame_kind kind)
{
	uintptr_t mode = denormals_disable();

	signals_drain(&channel->signals);
	evaluation_follow(&channel->evaluation);
	denormals_restore(mode);
	while (cycle_end_s(channel) <= position_s(channel))
		end_cycle(channel, kind);
}

void channel_skip(struct channel *channel, uint64_t count)
{
	int64_t room = (int64_t)(MAX_SIGNAL_TIME_S * channel->rate_hz) - position(channel);
	/* A count that no source can have lost still makes a gap, but cannot overflow the time. */
	int64_t length = (int64_t)MIN(count, (uint64_t)MAX(room, 1));
	struct span lost = { position(channel), position(channel) + length };

	if (count == 0)
		return;
	if (lost.begin == channel->intake.first) {
		intake_restart(&channel->intake, lost.end);
	} else {
		intake_lose(&channel->intake, lost);
		end_waiting_cycles(channel, FRAME_CYCLE);
	}
	restart(channel, lost.end);
}

void channel_finish(struct channel *channel)
{
	int64_t instant = ratio_ceil(ratio_inverse(channel->signals.step), position(channel));

	end_waiting_cycles(channel, FRAME_LATE_CYCLE);
	give_frame(channel, FRAME_FINAL, position_s(channel), instant);
	intake_restart(&channel->intake, position(channel));
	restart(channel, position(channel));
}

void channel_set_speed(struct channel *channel, double shaft_hz)
{
	evaluation_set_speed(&channel->evaluation, isfinite(shaft_hz) ? fabs(shaft_hz) : NAN);
}

void channel_set_references(struct channel *channel, const struct references *references)
{
	channel->evaluation.references = *references;
}
