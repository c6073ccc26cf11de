/* The module's waveforms and spectra: how to ask for one, and what its bytes mean. No I/O. */
#pragma once

#include "source/x20/cm4810/values.h"

#define CM4810_BUFFER_WORD 4 /* bytes */

uint8_t cm4810_buffer_number(const struct cm4810_channel *channel, enum vibmon_buffer_kind kind);

/* Without the scaling factor that comes first. */
size_t cm4810_buffer_count(const struct cm4810_channel *channel, enum vibmon_buffer_kind kind);

/* Of the channel's newest frame, and without values. */
struct vibmon_buffer cm4810_buffer_describe(const struct cm4810_channel *channel,
					    enum vibmon_buffer_kind kind);

/* `bytes` are the scaling factor and `count` values, and `scale` multiplies them all. */
void cm4810_buffer_decode(enum vibmon_buffer_kind kind, const uint8_t *bytes, size_t count,
			  double scale, float *values);

/*
 * The buffer's RMS over the one among `readings` that the module computed from the same signal,
 * which shows a wrong unit. NaN where there is none, or it is too small to tell.
 */
double cm4810_buffer_ratio(enum vibmon_buffer_kind kind, const struct vibmon_buffer *buffer,
			   const struct reading *readings, double scale);

static inline bool buffer_is_waveform(enum vibmon_buffer_kind kind)
{
	return kind == VIBMON_WAVEFORM_RAW || kind == VIBMON_WAVEFORM_ENVELOPE;
}

static inline bool buffer_is_velocity(enum vibmon_buffer_kind kind)
{
	return kind == VIBMON_SPECTRUM_VEL_RAW || kind == VIBMON_SPECTRUM_VEL_ENVELOPE;
}
