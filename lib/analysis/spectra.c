#include "analysis/spectra.h"

#include <errno.h>

#include "dsp/kernels.h"
#include "dsp/moments.h"

#define MM_PER_S2_PER_G (1000 * STANDARD_GRAVITY_M_PER_S2)

int spectra_init(struct spectra *spectra, double min_hz, double max_hz, double bandwidth_hz,
		 size_t waveform_length)
{
	*spectra = (struct spectra){
		.min_hz = min_hz,
		.max_hz = max_hz,
		.bandwidth_hz = bandwidth_hz,
	};
	if (waveform_length <= WINDOW_LENGTH)
		return 0;
	spectra->long_waveform = floats_new(waveform_length);
	return spectra->long_waveform ? 0 : -ENOMEM;
}

void spectra_destroy(struct spectra *spectra)
{
	free(spectra->long_waveform);
}

void spectra_update(struct spectra *spectra, const struct spectrum_analyser *analyser,
		    const struct window *window, struct spectra_room *room)
{
	const struct kernels *kernels = kernels_best();
	double step_hz = window->rate_hz / (double)window->count;

	spectra->waveform = room->waveform;
	spectra->acceleration = (struct spectrum){
		.lines = room->acceleration,
		.count = window->count / 2,
		.step_hz = step_hz,
		.min_hz = fmax(spectra->min_hz, MIN_SPECTRUM_LINE * step_hz),
		.max_hz = spectra->max_hz,
		.bandwidth_hz = spectra->bandwidth_hz,
		.flags = window->flags,
	};
	spectra->velocity = spectra->acceleration;
	spectra->velocity.lines = room->velocity;
	if (window->flags & VIBMON_INVALID)
		return;

	spectra->mean_g = mean_of(window->samples, window->count);
	kernels->subtract(room->waveform, window->samples, window->count, spectra->mean_g);
	spectrum_analyse(analyser, room->waveform, window->count, room->acceleration);
	kernels->divide_by_index(room->velocity, room->acceleration, window->count / 2,
				 (float)(MM_PER_S2_PER_G / (2 * M_PI * step_hz)));
}

static struct vibmon_buffer describe(const struct spectrum *spectrum, const float *values,
				     size_t count, double step, uint32_t flags)
{
	flags |= bandwidth_flags(0, spectrum->max_hz, spectrum->bandwidth_hz);
	return (struct vibmon_buffer){
		.values = values,
		.count = flags & VIBMON_INVALID ? 0 : count,
		.step = step,
		.min_hz = spectrum->min_hz,
		.max_hz = spectrum->max_hz,
		.flags = flags,
	};
}

static struct vibmon_buffer describe_spectrum(const struct spectrum *spectrum)
{
	return describe(spectrum, spectrum->lines, spectrum->count, spectrum->step_hz,
			spectrum->flags);
}

void spectra_buffers(struct spectra *spectra, const struct window *waveform,
		     struct vibmon_buffer *ret_waveform, struct vibmon_buffer *ret_acceleration,
		     struct vibmon_buffer *ret_velocity)
{
	*ret_acceleration = describe_spectrum(&spectra->acceleration);
	*ret_velocity = describe_spectrum(&spectra->velocity);
	*ret_waveform = describe(&spectra->acceleration, spectra->waveform, waveform->count,
				 1 / waveform->rate_hz, waveform->flags);
	if (ret_waveform->count <= WINDOW_LENGTH)
		return;
	kernels_best()->subtract(spectra->long_waveform, waveform->samples, waveform->count,
				 spectra->mean_g);
	ret_waveform->values = spectra->long_waveform;
}
