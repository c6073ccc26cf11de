/* The module's counts as a channel's readings, with their flags. It does no I/O. */
#pragma once

#include "analysis/speed_log.h"
#include "source/x20/cm4810/plan.h"

#define CM4810_VALUES 12 /* of one input */
#define CM4810_FIRST_BAND ((size_t)CM4810_INPUTS * CM4810_VALUES)
#define CM4810_COUNTS (CM4810_FIRST_BAND + CM4810_BANDS)
#define CM4810_MESSAGE_SIZE (3 * CM4810_COUNTS)
#define CM4810_MAX_READINGS (CHARACTERISTIC_COUNT + CM4810_BANDS)

/* Status */
#define CM4810_BROKEN_WIRE(input) (1U << (input))
#define CM4810_LOCK_VALID (1U << 4)
#define CM4810_OVERFLOW(input) (1U << (5 + (input)))

/* One measurement of the whole module. */
struct cm4810_frame {
	uint32_t counts[CM4810_COUNTS]; /* in the order of the Flatstream's message */
	uint16_t status;                /* every bit that was set since the frame before */
	double time_s;                  /* on the bus, since the module was configured */
	bool is_locked;                 /* it is the one that the lock holds */
};

struct cm4810_channel {
	const struct channel_config *config;
	unsigned int input;
	size_t first_band;
	const struct cm4810_settings *settings;
	struct cm4810_signal raw;
	struct cm4810_signal envelope;

	double wired_s;     /* when the wire was last broken, or 0 */
	double measuring_s; /* when the module last showed nothing, or 0 */
	uint32_t flags;     /* what the newest frame gave all its values */
	double time_s;      /* of that frame */
	struct speed_log speeds;
};

struct cm4810_readings {
	struct reading readings[CM4810_MAX_READINGS];
	double shaft_hz;
};

void cm4810_unpack(const uint8_t message[CM4810_MESSAGE_SIZE], uint32_t counts[CM4810_COUNTS]);

/* Where function model 2 has a count. */
uint16_t cm4810_count_register(size_t index);

void cm4810_channel_init(struct cm4810_channel *channel, const struct channel_config *config,
			 size_t first_band, const struct cm4810_settings *settings);

/* Returns it as the ActSpeed register wants it: 0 without a speed, or with one beyond its range. */
uint16_t cm4810_channel_set_speed(struct cm4810_channel *channel, double time_s, double shaft_hz);

/* Frames must come in their order. K(t) is left unavailable. */
void cm4810_channel_read(struct cm4810_channel *channel, const struct cm4810_frame *frame,
			 struct cm4810_readings *ret);

/* The flags of something that the module made from the `window_s` before the newest frame. */
uint32_t cm4810_channel_flags(const struct cm4810_channel *channel, double window_s);

/* The longest window of its values. */
double cm4810_channel_window_s(const struct cm4810_channel *channel);

/* What turns the module's figures, which assume 100 mV/g, into the sensor's. */
double cm4810_channel_scale(const struct cm4810_channel *channel);
