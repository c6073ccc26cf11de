#include "fieldbus/provib_frames.h"

#include <errno.h>
#include <math.h>

/* Evenly spread counts deviate by 18919, and a sine by this much at 70 % of the full scale. */
#define NOISE_DEVIATION 16000

#define MODEL_FRAMES 16
#define LEAST_DEVIATION 4.0
#define FITTING_DEVIATIONS 4
#define OUTLYING_DEVIATIONS 6
#define TRIAL_FRAMES 4
#define OUTLIERS_OF_A_SLIP 3

#define SWAP_FRAMES 8
#define ROUGH_DEVIATION 14000
#define CALM_DEVIATION 7000

struct provib_frames provib_frames_at(const uint8_t *bytes, size_t size, size_t start,
				      size_t stride)
{
	struct provib_frames frames = { bytes, 0, stride };

	if (size >= start + PROVIB_MAX_DATA) {
		frames.bytes += start;
		frames.count = (size - start - PROVIB_MAX_DATA) / stride + 1;
	}
	return frames;
}

struct provib_spread provib_measure(const struct provib_frames *frames)
{
	struct provib_spread spread = {};

	for (size_t axis = 0; frames->count > 0 && axis < PROVIB_AXES; axis++) {
		double sum = 0;
		double squares = 0;

		for (size_t i = 0; i < frames->count; i++) {
			double counts = provib_sample(frames, i, axis);

			sum += counts;
			squares += counts * counts;
		}

		double mean = sum / (double)frames->count;

		spread.mean[axis] = mean;
		spread.deviation[axis] =
			sqrt(fmax(squares / (double)frames->count - mean * mean, 0));
	}
	return spread;
}

double provib_magnitude(const double vector[PROVIB_AXES])
{
	return hypot(hypot(vector[0], vector[1]), vector[2]);
}

static size_t axes_above(const struct provib_spread *spread, double deviation)
{
	size_t count = 0;

	for (size_t axis = 0; axis < PROVIB_AXES; axis++)
		count += spread->deviation[axis] > deviation;
	return count;
}

size_t provib_noisy_axes(const struct provib_spread *spread)
{
	return axes_above(spread, NOISE_DEVIATION);
}

/* Of the axis that is furthest from the model, in its deviations. */
static double distance(const struct provib_spread *model, const uint8_t *frame)
{
	double furthest = 0;

	for (size_t axis = 0; axis < PROVIB_AXES; axis++) {
		double away = fabs(provib_counts(frame + 2 * axis) - model->mean[axis]);

		furthest = fmax(furthest, away / fmax(model->deviation[axis], LEAST_DEVIATION));
	}
	return furthest;
}

static struct provib_spread measure_part(const struct provib_frames *frames, size_t first,
					 size_t count, size_t shift)
{
	const uint8_t *bytes = frames->bytes + first * frames->stride + shift;

	return provib_measure(&(struct provib_frames){ bytes, count, frames->stride });
}

/* A shock is far from the model too, but does not come to fit it by a shift. */
static bool fits_shifted(const struct provib_frames *frames, const struct provib_spread *model,
			 size_t first)
{
	for (size_t shift = 1; shift < frames->stride; shift++) {
		size_t outliers = 0;
		size_t i = first;

		for (; i < first + TRIAL_FRAMES; i++) {
			const uint8_t *frame = frames->bytes + i * frames->stride;

			if (distance(model, frame + shift) > FITTING_DEVIATIONS)
				break;
			outliers += distance(model, frame) > OUTLYING_DEVIATIONS;
		}
		if (i == first + TRIAL_FRAMES && outliers >= OUTLIERS_OF_A_SLIP)
			return true;
	}
	return false;
}

/* Tries the frames on either side of a model. The slip itself breaks the frame between. */
static bool has_edge_near(const struct provib_frames *frames, size_t first)
{
	struct provib_spread model = measure_part(frames, first, MODEL_FRAMES, 0);
	size_t after = first + MODEL_FRAMES + 1;

	return (after + TRIAL_FRAMES < frames->count && fits_shifted(frames, &model, after)) ||
	       (first > TRIAL_FRAMES + 1 && fits_shifted(frames, &model, first - TRIAL_FRAMES - 2));
}

/*
 * Where slips are too close for any model, some stretches still have high and low bytes swapped.
 * A calm that lies within one byte proves nothing: a coarse sensor's low bytes are all zero.
 */
static bool has_bytes_swapped(const struct provib_frames *frames, size_t first)
{
	struct provib_spread spread = measure_part(frames, first, SWAP_FRAMES, 0);

	if (axes_above(&spread, ROUGH_DEVIATION) < 2)
		return false;
	for (size_t shift = 1; shift < frames->stride; shift += 2) {
		spread = measure_part(frames, first, SWAP_FRAMES, shift);
		if (axes_above(&spread, CALM_DEVIATION) == 0 &&
		    provib_magnitude(spread.mean) > 2 * UINT8_MAX)
			return true;
	}
	return false;
}

bool provib_hides_slip(const struct provib_frames *frames)
{
	for (size_t first = 0; first + SWAP_FRAMES < frames->count; first++) {
		if (has_bytes_swapped(frames, first))
			return true;
		if (first + MODEL_FRAMES <= frames->count && has_edge_near(frames, first))
			return true;
	}
	return false;
}

static bool is_marked_throughout(const struct provib_frames *frames)
{
	for (size_t i = 0; i < frames->count; i++)
		if ((frames->bytes - 1)[i * frames->stride] != PROVIB_ACK)
			return false;
	return true;
}

int provib_parse_burst(const uint8_t *bytes, size_t size, enum provib_reply_form form,
		       enum provib_framing framing, size_t count, struct provib_frames *ret)
{
	size_t head = form == PROVIB_REPLY_COMMAND ? 2 : 1;
	size_t marked_size = count * PROVIB_MARKED_STRIDE;
	bool is_plain = size == head + count * PROVIB_PLAIN_STRIDE;
	bool is_marked = size == marked_size || size == head + marked_size;

	if (is_plain && framing != PROVIB_FRAMING_MARKED)
		*ret = provib_frames_at(bytes, size, head, PROVIB_PLAIN_STRIDE);
	else if (is_marked && framing != PROVIB_FRAMING_PLAIN && count > 0)
		*ret = provib_frames_at(bytes, size, size - marked_size + 1, PROVIB_MARKED_STRIDE);
	else
		return -EMSGSIZE;

	struct provib_spread spread = provib_measure(ret);

	if (bytes[0] != PROVIB_ACK || provib_noisy_axes(&spread) == PROVIB_AXES)
		return -EBADMSG;
	if (ret->stride == PROVIB_MARKED_STRIDE)
		return is_marked_throughout(ret) ? 0 : -EBADMSG;
	return provib_hides_slip(ret) ? -EBADMSG : 0;
}
