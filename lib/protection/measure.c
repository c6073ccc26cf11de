#include "protection/measure.h"

#include <sys/param.h>

#include "analysis/derived.h"
#include "analysis/settings.h"

static int64_t length_of(const struct meter_settings *settings, double rate_hz)
{
	/* A band-pass may run on a slow source, where eight samples would smooth a tone away. */
	if (settings->measure == MEASURE_INSTANT && settings->signal == METER_BANDPASS)
		return MAX(1, llround(INSTANT_SAMPLES * rate_hz / BASE_RATE_HZ));
	if (settings->measure == MEASURE_INSTANT)
		return INSTANT_SAMPLES;
	if (settings->length_samples > 0)
		return settings->length_samples;
	return MAX(1, llround(settings->length_s * rate_hz));
}

void measure_init(struct measure *measure, const struct meter_settings *settings, double rate_hz)
{
	int64_t length = length_of(settings, rate_hz);

	*measure = (struct measure){
		.settings = settings,
		.block_length = length,
		.decay_length = llround(settings->decay_after_s * rate_hz),
		.slides = settings->mode == METER_CONTINUOUS &&
			  (settings->sliding || settings->measure == MEASURE_INSTANT),
		.value = NAN,
	};
	if (!measure->slides)
		return;
	measure->block_length = (length + SLIDING_STEPS - 1) / SLIDING_STEPS;
	measure->slide.count = (size_t)llround((double)length / (double)measure->block_length);
}

static void begin_block(struct measure *measure)
{
	measure->count = 0;
	measure->sum = 0;
	measure->peak = 0;
}

void measure_pass(struct measure *measure, int64_t count)
{
	measure->reach += count;
	measure->held.age += count;
}

void measure_drop_held_peak(struct measure *measure)
{
	measure->held = (struct held_peak){};
}

/* Summed anew once a round, so that the rounding of a large step does not stay for ever. */
static void slide_push(struct slide *slide, double step)
{
	slide->sum += step - slide->steps[slide->next];
	slide->steps[slide->next++] = step;
	if (slide->next < slide->count)
		return;
	slide->next = 0;
	slide->is_full = true;
	slide->sum = 0;
	for (size_t i = 0; i < slide->count; i++)
		slide->sum += slide->steps[i];
}

static double value_of(const struct measure *measure, double mean)
{
	switch (measure->settings->measure) {
	case MEASURE_PEAK:
		return measure->peak;
	case MEASURE_RMS:
		return sqrt(fmax(mean, 0));
	case MEASURE_CREST:
		return measure->peak / fmax(sqrt(mean), MIN_SPREAD_G);
	default:
		return mean;
	}
}

static bool end_step(struct measure *measure)
{
	struct slide *slide = &measure->slide;

	slide_push(slide, measure->sum);
	measure->reach = (int64_t)slide->count * measure->block_length;
	if (slide->is_full)
		measure->value = value_of(measure, slide->sum / (double)measure->reach);
	return slide->is_full;
}

static void end_held_measurement(struct measure *measure)
{
	struct held_peak *held = &measure->held;

	held->age += measure->count;
	held->successor = fmax(held->successor, measure->peak);
	if (measure->peak >= held->peak) {
		measure->reach = measure->count;
		*held = (struct held_peak){ measure->peak };
	} else if (measure->decay_length > 0 && held->age >= measure->decay_length) {
		measure->reach = held->age;
		*held = (struct held_peak){ held->successor };
	}
	measure->value = held->peak;
}

void measure_clear(struct measure *measure)
{
	/* The shock that a held peak is there for may be what cut the measurement short. */
	if (measure->settings->hold && measure->count > 0)
		end_held_measurement(measure);
	begin_block(measure);
	measure->slide.next = 0;
	measure->slide.is_full = false;
	measure->value = NAN;
}

static void end_measurement(struct measure *measure)
{
	measure->reach = measure->count;
	measure->value = value_of(measure, measure->sum / (double)measure->count);
}

bool measure_take(struct measure *measure, double sample)
{
	int kind = measure->settings->measure;
	bool is_complete = true;

	measure->sum += kind == MEASURE_RMS || kind == MEASURE_CREST ? sample * sample : sample;
	measure->peak = MAX(measure->peak, fabs(sample));
	measure->reach++;
	if (kind == MEASURE_PEAK && measure->peak > measure->value)
		measure->value = measure->peak;
	if (++measure->count < measure->block_length)
		return false;

	if (measure->slides)
		is_complete = end_step(measure);
	else if (measure->settings->hold)
		end_held_measurement(measure);
	else
		end_measurement(measure);
	begin_block(measure);
	return is_complete;
}
