/* Where the frames of one round of a stream begin. */
#include <assert.h>
#include <math.h>

#include "fieldbus/provib_stream.h"

#define NO_PHASE SIZE_MAX

/* Without marks, such a run takes 0x4040 on all three axes, twice over. */
#define MARKS_IN_A_ROW 12

/*
 * A USB adapter also cuts frames apart. So the pauses decide only when one place leads every other,
 * and has a share of them that cuts at random would reach less than once in e^14, a million, tries.
 */
#define PAUSE_LEAD 6
#define PAUSE_EVIDENCE 14

#define GRAVITY_COSINE 0.866 /* 30 degrees */

/* Gravity decides alone once vibration has averaged out, unless the pauses lean elsewhere. */
#define GRAVITY_ROUND_S 0.25
#define DISSENT_TO_OVERRULE 0.4

/* In less time, a slow sway can pass for gravity. */
#define CONTRADICTION_S 0.75

static struct provib_frames frames_of(const struct provib_stream *stream, size_t phase,
				      size_t stride)
{
	assert(stride > 0);

	size_t size = stream->size - stream->round_start;
	size_t first_phase = (stream->last.position - size) % stride;

	return provib_frames_at(stream->bytes + stream->round_start, size,
				(phase + stride - first_phase) % stride, stride);
}

static double length_s(const struct provib_stream *stream, size_t stride)
{
	return (double)frames_of(stream, 0, stride).count / stream->rate_hz;
}

/* Whether there are marks at all. `ret` gets a bit for each phase that always follows one. */
static bool find_marks(const struct provib_stream *stream, unsigned int *ret)
{
	bool has_marks = false;

	*ret = 0;
	for (size_t phase = 0; phase < PROVIB_MARKED_STRIDE; phase++) {
		struct provib_frames frames = frames_of(stream, phase, PROVIB_MARKED_STRIDE);
		size_t run = 0;

		for (size_t i = 1; i < frames.count; i++) {
			run = frames.bytes[i * frames.stride - 1] == PROVIB_ACK ? run + 1 : 0;
			has_marks |= run >= MARKS_IN_A_ROW;
		}
		if (run + 1 == frames.count)
			*ret |= 1U << phase;
	}
	return has_marks;
}

/* Those that speak for an X at this phase. With marks, they come a byte before it. */
static unsigned int pauses_before(const struct provib_stream *stream, size_t phase, size_t stride)
{
	size_t mark = stride - PROVIB_PLAIN_STRIDE;
	unsigned int count = 0;

	for (size_t i = (phase + stride - mark) % stride; i < ARRAY_SIZE(stream->pauses);
	     i += stride)
		count += stream->pauses[i];
	return count;
}

/* The exponent of Chernoff's bound. */
static double evidence(double hits, double tries, size_t stride)
{
	double by_chance = tries / (double)stride;
	double misses = tries - hits;

	return hits * log(hits / by_chance) +
	       (misses > 0 ? misses * log(misses / (tries - by_chance)) : 0);
}

static size_t phase_by_pauses(const struct provib_stream *stream, size_t stride)
{
	unsigned int votes[PROVIB_MARKED_STRIDE] = {};
	unsigned int total = 0;
	size_t best = 0;

	for (size_t phase = 0; phase < stride; phase++) {
		votes[phase] = pauses_before(stream, phase, stride);
		total += votes[phase];
		if (votes[phase] > votes[best])
			best = phase;
	}
	for (size_t phase = 0; phase < stride; phase++)
		if (phase != best && votes[phase] + PAUSE_LEAD > votes[best])
			return NO_PHASE;
	return evidence(votes[best], total, stride) >= PAUSE_EVIDENCE ? best : NO_PHASE;
}

static bool shows_gravity(const struct provib_stream *stream, const struct provib_frames *frames)
{
	struct provib_spread spread = provib_measure(frames);
	double expected = provib_magnitude(stream->gravity);
	double found = provib_magnitude(spread.mean);
	double product = 0;

	if (fmin(expected, found) <= stream->least_gravity || provib_noisy_axes(&spread) > 0)
		return false;
	for (size_t axis = 0; axis < PROVIB_AXES; axis++)
		product += spread.mean[axis] * stream->gravity[axis];
	return product > GRAVITY_COSINE * expected * found;
}

static size_t phase_by_gravity(const struct provib_stream *stream, size_t stride,
			       unsigned int phases)
{
	size_t found = NO_PHASE;

	for (size_t phase = 0; phase < stride; phase++) {
		struct provib_frames frames = frames_of(stream, phase, stride);

		if (!(phases & 1U << phase) || !shows_gravity(stream, &frames))
			continue;
		if (found != NO_PHASE)
			return NO_PHASE;
		found = phase;
	}
	return found;
}

static bool may_gravity_decide(const struct provib_stream *stream, size_t found, size_t stride)
{
	unsigned int pauses = 0;
	unsigned int most_against = 0;

	for (size_t phase = 0; phase < stride; phase++) {
		unsigned int count = pauses_before(stream, phase, stride);

		pauses += count;
		if (phase != found && count > most_against)
			most_against = count;
	}
	return length_s(stream, stride) >= GRAVITY_ROUND_S &&
	       most_against <= DISSENT_TO_OVERRULE * pauses;
}

static bool give_up(struct provib_stream *stream, enum provib_trouble trouble)
{
	stream->trouble = trouble;
	return true;
}

bool provib_find_boundary(struct provib_stream *stream, struct provib_round *round)
{
	unsigned int phases;
	bool has_marks = find_marks(stream, &phases);
	size_t stride = has_marks ? PROVIB_MARKED_STRIDE : PROVIB_PLAIN_STRIDE;

	if (stream->framing == (has_marks ? PROVIB_FRAMING_PLAIN : PROVIB_FRAMING_MARKED))
		return give_up(stream, PROVIB_OTHER_FRAMING);
	if (!has_marks)
		phases = (1U << stride) - 1;
	if (phases == 0)
		return give_up(stream, PROVIB_SLIP);

	size_t by_pauses = phase_by_pauses(stream, stride);
	size_t by_gravity = phase_by_gravity(stream, stride, phases);

	if (__builtin_popcount(phases) == 1)
		round->phase = (size_t)__builtin_ctz(phases);
	else if (by_pauses != NO_PHASE && by_gravity != NO_PHASE && by_pauses != by_gravity)
		return length_s(stream, stride) >= CONTRADICTION_S &&
		       give_up(stream, PROVIB_CONTRADICTION);
	else if (by_pauses != NO_PHASE && phases & 1U << by_pauses)
		round->phase = by_pauses;
	else if (by_gravity != NO_PHASE && may_gravity_decide(stream, by_gravity, stride))
		round->phase = by_gravity;
	else
		return false;
	round->stride = stride;
	return true;
}
