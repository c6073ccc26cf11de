/*
 * A linear-phase low-pass and a change of rate in one step, at any ratio and without delay: output
 * n lies at the time of input n * step. It holds no state, so channels share it.
 */
#pragma once

#include "dsp/history.h"
#include "dsp/ratio.h"

struct resampler;

struct resampler_design {
	struct ratio step; /* inputs per output */
	double pass;       /* flat up to here, in cycles per input sample */
	double stop;       /* 90 dB down from here, which is 0.5 at most */
};

/* NULL without memory. Give it back with shared_release(). */
const struct resampler *resampler_acquire(const struct resampler_design *design);

/* How many inputs make one output. */
size_t resampler_length(const struct resampler *resampler);

/* The inputs that these outputs are made from. Outputs before 0 count as 0. */
struct span resampler_inputs(const struct resampler *resampler, struct span outputs);

/* The outputs that need no other inputs than these. With none, it ends before it begins. */
struct span resampler_outputs(const struct resampler *resampler, struct span inputs);

/* Continues `out` up to the sample before `end`, if it is not there yet. */
void resampler_run(const struct resampler *resampler, const struct history *in, struct history *out,
		   int64_t end);
