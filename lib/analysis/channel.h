/*
 * The pipeline of one channel: samples in, frames out.
 *
 * It does no I/O, reads no clock and allocates only in channel_new(). One thread at a time may use
 * a channel; different channels may be made, used and freed by different threads at once. It needs
 * 300 kB of stack.
 */
#pragma once

#include "analysis/settings.h"
#include "base/macros.h"

#define BUFFER_KIND_COUNT (VIBMON_SPECTRUM_VEL_ENVELOPE + 1)

struct channel;

struct channel_input {
	double rate_hz;
	double settle_s;
	/* A sample at or beyond either is clipped. Infinite without a known limit. */
	float clip_low_g;
	float clip_high_g;
};

/* Valid during the call of the handler. */
struct channel_frame {
	double time_s;
	double shaft_hz;                /* the mean over the raw window, or NaN */
	bool final;                     /* from channel_finish(), not from a cycle */
	const struct reading *readings; /* channel_point_count() of them */
	/* By enum vibmon_buffer_kind. A waveform has the mean of its last window removed. */
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];
	const struct vibmon_diagnosis *diagnosis; /* NULL without a bearing. It has no times. */
};

typedef void (*channel_frame_handler)(const struct channel_frame *frame, void *userdata);

/* Copies the settings, bands included. -ERANGE for a rate or setting outside its limits. */
MUST_CHECK int channel_new(const struct channel_settings *settings,
			   const struct channel_input *input, channel_frame_handler handler,
			   void *userdata, struct channel **ret);
void channel_free(struct channel *channel);

/*
 * Takes samples in g, and calls the handler for each cycle that they complete. `flags` is what the
 * source knows of all of them: VIBMON_BROKEN_WIRE, VIBMON_CLIPPED, or 0.
 */
void channel_feed(struct channel *channel, const float *samples_g, size_t count, uint32_t flags);

/* With fewer further samples than this, channel_feed() only stores them. */
size_t channel_samples_wanted(const struct channel *channel);

/*
 * Passes over samples that were lost, in a time that does not grow with their number. Cycles that
 * end among them give no frame, and the windows that reach them are VIBMON_GAP.
 */
void channel_skip(struct channel *channel, uint64_t count);

/*
 * Ends a recording or a burst: gives the cycles that still waited for their filters, and then one
 * final frame from the last samples, VIBMON_SHORT where they do not fill a window. Samples that
 * follow, with or without a channel_skip(), fill the windows anew. Time and settling run on.
 */
void channel_finish(struct channel *channel);

/* Both apply from the next sample on. NaN: no speed. */
void channel_set_speed(struct channel *channel, double shaft_hz);
void channel_set_references(struct channel *channel, const struct references *references);
