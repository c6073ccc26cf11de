/* A channel under test: feeds it a signal given as a formula, and keeps its frames. */
#pragma once

#include "analysis/channel.h"
#include "unit/suite.h"

#define PROBE_MAX_FRAMES 400
#define PROBE_MAX_POINTS (CHARACTERISTIC_COUNT + 8 + MAX_FAULT_POINTS)

typedef double (*signal_formula)(double time_s);

struct kept_frame {
	double time_s;
	double shaft_hz;
	double arrival_s; /* how much had been fed when it came */
	bool final;
	struct reading readings[PROBE_MAX_POINTS];
};

struct probe {
	/* To be changed before the first probe_channel() */
	struct channel_settings settings;
	struct channel_input input;
	struct band bands[PROBE_MAX_POINTS - CHARACTERISTIC_COUNT];

	/* To be changed at any time */
	size_t block_length;
	double offset_g;
	uint32_t source_flags;

	struct channel *channel;
	int64_t position;
	struct kept_frame frames[PROBE_MAX_FRAMES];
	size_t frame_count;
	uint64_t digest; /* of every bit of every frame, with its buffers */
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT]; /* the last frame's */
	float buffer_values[BUFFER_KIND_COUNT][LONG_WAVEFORM_LENGTH];
};

struct probe *probe_new(double rate_hz);
void probe_free(struct probe **probe);
#define PROBE(name, rate_hz) CLEANUP(probe_free) struct probe *(name) = probe_new(rate_hz)

/* Returns the band's point. */
size_t probe_add_band(struct probe *probe, struct band band);

/* Makes the channel when it is first needed. */
struct channel *probe_channel(struct probe *probe);

void probe_feed_until(struct probe *probe, signal_formula signal, double time_s);
void probe_feed_one(struct probe *probe, float sample_g);
void probe_skip(struct probe *probe, int64_t count);

const struct kept_frame *probe_last(const struct probe *probe);
/* Of the cycle that ends at this time. */
const struct reading *probe_readings_at(const struct probe *probe, double time_s);

double sine(double frequency_hz, double time_s);
/* 1 g at 100 Hz, and a carrier of 1 g at 4 kHz that is modulated 50 % at 87 Hz. */
double check_signal(double time_s);

#define assert_within(value, expected, share)                                                      \
	ck_assert_double_eq_tol(value, expected, fabs((double)(expected)) * (share))

/* A value is NaN exactly if its flags say so. */
#define assert_flags(expression, expected)                                                         \
	do {                                                                                       \
		struct reading flagged = (expression);                                             \
                                                                                                   \
		ck_assert_uint_eq(flagged.flags, expected);                                        \
		ck_assert(!isnan(flagged.value) == !((expected)&VIBMON_INVALID));                  \
	} while (0)
