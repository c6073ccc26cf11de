#include "fieldbus/provib_stream.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"

#define SHORTEST_ROUND_S 0.1
#define SHORTEST_ROUND_FRAMES 32
#define LONGEST_ROUND_S 2.0
#define BYTES_BETWEEN_JUDGEMENTS 48

/* A round that arrives this much later than its predecessor calls for has lost whole frames. */
#define LATENESS_S 0.03
#define SLOWEST_CLOCK 1.25

/* On a line that slips all the time, one round in six agrees with the last by chance. */
#define MAX_DISTRUST 8

#define RATE_PERIOD_NS NS_PER_S
#define GRAVITY_WEIGHT 0.1

/* How much longer the bytes from `from` to `to` took than they would at that rate. */
static double lateness_s(const struct provib_arrival *from, const struct provib_arrival *to,
			 double bytes_per_s)
{
	return s_from_ns(to->time_ns - from->time_ns) -
	       (double)(to->position - from->position) / bytes_per_s;
}

/* Bytes are never early, so a round's promptest read is the one that was least delayed. */
static void note_arrival(struct provib_stream *stream)
{
	for (size_t i = 0; i < ARRAY_SIZE(stream->promptest); i++) {
		struct provib_arrival *promptest = &stream->promptest[i];
		double bytes_per_s = stream->rate_hz * (double)(PROVIB_PLAIN_STRIDE + i);

		if (promptest->position == 0 ||
		    lateness_s(promptest, &stream->last, bytes_per_s) < 0)
			*promptest = stream->last;
	}
}

static void measure_rate(struct provib_stream *stream, const struct provib_round *round)
{
	struct provib_arrival *start = &stream->rate_start;
	int64_t period_ns = round->promptest.time_ns - start->time_ns;

	if (start->position > 0 && period_ns < RATE_PERIOD_NS)
		return;
	if (start->position > 0) {
		double bytes = (double)(round->promptest.position - start->position);

		stream->measured_rate_hz = bytes / (double)round->stride / s_from_ns(period_ns);
		stream->rate_measurements++;
	}
	*start = round->promptest;
}

static bool follows_on(struct provib_stream *stream, const struct provib_round *round)
{
	const struct provib_round *held = &stream->held;
	double bytes_per_s = stream->rate_hz * (double)round->stride / SLOWEST_CLOCK;

	if (round->stride == 0 || held->stride == 0)
		return false;
	if (round->stride == held->stride && round->phase == held->phase &&
	    lateness_s(&held->promptest, &round->promptest, bytes_per_s) < LATENESS_S)
		return true;
	stream->trouble = PROVIB_SLIP;
	return false;
}

static void follow_gravity(struct provib_stream *stream, const struct provib_spread *spread)
{
	for (size_t axis = 0; stream->follows_gravity && axis < PROVIB_AXES; axis++)
		stream->gravity[axis] +=
			GRAVITY_WEIGHT * (spread->mean[axis] - stream->gravity[axis]);
}

static uint64_t count_lost(const struct provib_stream *stream, size_t given)
{
	if (!stream->has_gap || stream->given_out.position == 0)
		return 0;

	double away_s = s_from_ns(stream->held.end.time_ns - stream->given_out.time_ns);

	return (uint64_t)fmax(round(away_s * stream->rate_hz) - (double)given, 1);
}

/* A frame belongs to the round in which its X begins. */
static bool give_out(struct provib_stream *stream, struct provib_block *block)
{
	size_t stride = stream->held.stride;
	size_t first_phase = (stream->last.position - stream->size) % stride;
	size_t start = (stream->held.phase + stride - first_phase) % stride;
	struct provib_frames both = provib_frames_at(stream->bytes, stream->size, start, stride);

	block->frames = provib_frames_at(stream->bytes, stream->round_start + PROVIB_MAX_DATA - 1,
					 start, stride);

	struct provib_spread spread = provib_measure(&block->frames);
	bool is_noise = provib_noisy_axes(&spread) == PROVIB_AXES;

	if (is_noise || provib_hides_slip(&both)) {
		stream->trouble = is_noise ? PROVIB_NOISE : PROVIB_SLIP;
		return false;
	}
	follow_gravity(stream, &spread);
	block->lost_before = count_lost(stream, block->frames.count);
	stream->given_out = stream->held.end;
	return true;
}

static bool end_round(struct provib_stream *stream, struct provib_round *round,
		      struct provib_block *block)
{
	round->end = stream->last;
	round->promptest = stream->promptest[round->stride == PROVIB_MARKED_STRIDE];
	if (round->stride > 0)
		measure_rate(stream, round);

	bool agrees = follows_on(stream, round);
	bool is_trusted = agrees && stream->distrust == 0;
	bool gives = is_trusted && give_out(stream, block);

	if (agrees && !is_trusted)
		stream->distrust--;
	else if (!gives && stream->distrust < MAX_DISTRUST)
		stream->distrust++;
	stream->has_gap = !gives;
	stream->held = *round;
	stream->spent = stream->round_start;
	stream->round_start = stream->size;
	stream->judged_size = 0;
	memset(stream->pauses, 0, sizeof(stream->pauses));
	memset(stream->promptest, 0, sizeof(stream->promptest));
	return gives;
}

/* A round ends at a pause where it can, since a reader that pauses has caught up. */
static bool is_round_over(struct provib_stream *stream, bool at_pause, struct provib_round *round)
{
	size_t size = stream->size - stream->round_start;
	double frames = (double)size / PROVIB_PLAIN_STRIDE;
	bool is_full = size >= PROVIB_MAX_ROUND || frames >= LONGEST_ROUND_S * stream->rate_hz;
	bool is_due = at_pause && size >= stream->judged_size + BYTES_BETWEEN_JUDGEMENTS &&
		      frames >= fmax(SHORTEST_ROUND_S * stream->rate_hz, SHORTEST_ROUND_FRAMES);

	if (!is_full && !is_due)
		return false;
	stream->judged_size = size;
	if (provib_find_boundary(stream, round))
		return true;
	if (is_full)
		stream->trouble = PROVIB_NO_BOUNDARY;
	return is_full;
}

bool provib_stream_feed(struct provib_stream *stream, const uint8_t *bytes, size_t size,
			int64_t now_ns, bool follows_pause, struct provib_block *ret)
{
	struct provib_round round = {};

	if (stream->spent > 0) {
		stream->size -= stream->spent;
		stream->round_start -= stream->spent;
		memmove(stream->bytes, stream->bytes + stream->spent, stream->size);
		stream->spent = 0;
	}
	if (follows_pause)
		stream->pauses[stream->last.position % ARRAY_SIZE(stream->pauses)]++;

	bool gives = is_round_over(stream, follows_pause, &round) && end_round(stream, &round, ret);

	memcpy(stream->bytes + stream->size, bytes, size);
	stream->size += size;
	stream->last = (struct provib_arrival){ stream->last.position + size, now_ns };
	note_arrival(stream);
	return gives;
}
