#include "analysis/intake.h"

#include <string.h>

#include "dsp/kernels.h"

/* Anything larger is no measurement, and its square would come close to overflowing. */
#define MAX_SAMPLE_G 1e12F

/* Taking a wild first sample for the offset would round all later ones coarsely. */
#define MAX_OFFSET_G 1000.0F

static void mark(const struct intake *intake, struct marks *marks, struct span span)
{
	if (span_length(marks->latest) > 0 &&
	    span.begin - marks->latest.end < intake->join_length) {
		marks->latest.end = MAX(marks->latest.end, span.end);
		return;
	}
	marks->previous = marks->latest;
	marks->latest = span;
}

static bool marked(const struct marks *marks, struct span span)
{
	return span_length(span_overlap(marks->latest, span)) > 0 ||
	       span_length(span_overlap(marks->previous, span)) > 0;
}

static void start_settling(struct intake *intake, int64_t position)
{
	if (intake->settle_length > 0)
		mark(intake, &intake->settling,
		     (struct span){ position, position + intake->settle_length });
}

void intake_init(struct intake *intake, const struct channel_input *input)
{
	*intake = (struct intake){
		.clip_low_g = fmaxf(input->clip_low_g, -MAX_SAMPLE_G),
		.clip_high_g = fminf(input->clip_high_g, MAX_SAMPLE_G),
		.settle_length = llround(input->settle_s * input->rate_hz),
		.join_length = (int64_t)(WINDOW_LENGTH / BASE_RATE_HZ * input->rate_hz),
	};
	start_settling(intake, 0);
}

void intake_restart(struct intake *intake, int64_t position)
{
	intake->first = position;
	intake->has_offset = false;
	intake->missing = intake->clipped = intake->broken = (struct marks){ 0 };
}

static float take_one(struct intake *intake, float sample_g, int64_t position)
{
	struct span span = { position, position + 1 };

	if (!(fabsf(sample_g) < MAX_SAMPLE_G)) {
		mark(intake, &intake->missing, span);
		return 0;
	}
	if (sample_g <= intake->clip_low_g || sample_g >= intake->clip_high_g)
		mark(intake, &intake->clipped, span);
	if (!intake->has_offset) {
		intake->offset_g = fabsf(sample_g) <= MAX_OFFSET_G ? sample_g : 0;
		intake->has_offset = true;
	}
	return sample_g - intake->offset_g;
}

void intake_take(struct intake *intake, struct history *history, const float *samples_g,
		 size_t count, uint32_t flags)
{
	const struct kernels *kernels = kernels_best();
	struct span span = { history->run.end, history->run.end + (int64_t)count };
	float *out = history_append(history, count);

	if (flags & VIBMON_BROKEN_WIRE) {
		mark(intake, &intake->broken, span);
		memset(out, 0, count * sizeof(*out));
		intake->wire_broken = true;
		intake->has_offset = false;
		return;
	}
	if (intake->wire_broken)
		start_settling(intake, span.begin);
	intake->wire_broken = false;
	if (flags & VIBMON_CLIPPED)
		mark(intake, &intake->clipped, span);

	if (intake->has_offset && kernels->count_between(samples_g, count, intake->clip_low_g,
							 intake->clip_high_g) == count) {
		kernels->subtract(out, samples_g, count, intake->offset_g);
		return;
	}
	for (size_t i = 0; i < count; i++)
		out[i] = take_one(intake, samples_g[i], span.begin + (int64_t)i);
}

void intake_lose(struct intake *intake, struct span lost)
{
	mark(intake, &intake->missing, lost);
	intake->has_offset = false;
}

uint32_t intake_flags(const struct intake *intake, struct span reached, int64_t newest)
{
	uint32_t flags = 0;

	if (reached.begin < intake->first)
		flags |= VIBMON_FILLING;
	if (marked(&intake->settling, (struct span){ newest, newest + 1 }))
		flags |= VIBMON_SETTLING;
	if (marked(&intake->broken, reached))
		flags |= VIBMON_BROKEN_WIRE;
	if (marked(&intake->missing, reached))
		flags |= VIBMON_GAP;
	if (marked(&intake->clipped, reached))
		flags |= VIBMON_CLIPPED;
	return flags;
}
