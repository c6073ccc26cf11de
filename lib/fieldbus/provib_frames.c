#include "fieldbus/provib_frames.h"

#include <errno.h>
#include <math.h>

/* Evenly spread counts deviate by 18919, and a sine by this much at 70 % of the full scale. */
#define NOISE_DEVIATION 16000

#define MODEL_FRAMES 16
#define LEAST_DEVIATION 4.0
#define FITTING_DEVIATIONS 4
#define OUTLYING_DEVIATIONS 6
#define OUTLIERS_OF_A_SLIP 3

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

size_t provib_noisy_axes(const struct provib_spread *spread)
{
	size_t count = 0;

	for (size_t axis = 0; axis < PROVIB_AXES; axis++)
		count += spread->deviation[axis] > NOISE_DEVIATION;
	return count;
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

/* A shock is far from the model too, but does not come to fit it by a shift. */
static bool fits_shifted(const struct provib_frames *frames, const struct provib_spread *model,
			 size_t shift)
{
	size_t outliers = 0;

	for (size_t i = 0; i + 1 < frames->count && outliers < OUTLIERS_OF_A_SLIP; i++) {
		const uint8_t *frame = frames->bytes + i * frames->stride;

		if (distance(model, frame + shift) > FITTING_DEVIATIONS)
			outliers = 0;
		else if (distance(model, frame) > OUTLYING_DEVIATIONS)
			outliers++;
	}
	return outliers == OUTLIERS_OF_A_SLIP;
}

/* The stretch may lie at either end, so each end serves as the model once. */
bool provib_hides_slip(const struct provib_frames *frames)
{
	if (frames->count < MODEL_FRAMES)
		return false;

	const size_t starts[] = { 0, (frames->count - MODEL_FRAMES) * frames->stride };

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		struct provib_frames end = { frames->bytes + starts[i], MODEL_FRAMES,
					     frames->stride };
		struct provib_spread model = provib_measure(&end);

		for (size_t shift = 1; shift < frames->stride; shift++)
			if (fits_shifted(frames, &model, shift))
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
