/*
 * A meter: the samples of one to three inputs in, and out a value for every sample, for alarms to
 * judge, and frames. It does no I/O, reads no clock and allocates only in meter_new().
 */
#pragma once

#include "analysis/channel.h"
#include "protection/meter_settings.h"

struct meter;

/* What the meter read at consecutive samples. None is NaN. */
struct meter_stretch {
	const float *values;
	size_t count;
	double time_s; /* of the first */
	double sample_s;
	uint32_t flags;
};

struct meter_frame {
	struct reading reading;
	double time_s;
	double duration_s; /* since the frame before, or of a triggered measurement */
};

struct meter_handlers {
	/* Returns the place of a value that is to have a frame at once, or else the count. */
	size_t (*judge)(const struct meter_stretch *stretch, void *userdata);
	/* A value that turns NaN has a frame at once, and then one every 0.3 s. */
	void (*publish)(const struct meter_frame *frame, void *userdata);
	void *userdata;
};

/* The inputs have one rate. With more than one, it measures the length of their vector. */
MUST_CHECK int meter_new(const struct meter_settings *settings, const struct channel_input *inputs,
			 size_t input_count, const struct meter_handlers *handlers,
			 struct meter **ret);
void meter_free(struct meter *meter);

/* As for a channel. `flags` is that of any of the inputs. */
void meter_feed(struct meter *meter, const float *const *samples_g, size_t count, uint32_t flags);
void meter_skip(struct meter *meter, uint64_t count);

/* These apply from the next sample on. A meter starts enabled. */
void meter_enable(struct meter *meter, bool is_enabled);
void meter_trigger(struct meter *meter); /* ignored during a measurement */
void meter_drop_held_peak(struct meter *meter);

/* Keeps the peak that a meter with the same settings held. */
void meter_succeed(struct meter *meter, struct meter *predecessor);
