/*
 * The data sheet does not say which bands count in 1/1000 and which in 1/65536. This compares them
 * with the RMS of their whole signal, whose unit is known. It does no I/O.
 */
#pragma once

#include "source/x20/cm4810/values.h"

struct cm4810_divisor_check {
	/* A spare band that spans the raw acceleration of one channel, or -1. */
	int whole_band;
	size_t whole_channel;
	unsigned int doubts[CM4810_BAND_KINDS]; /* frames in a row that contradict a divisor */
};

/* Takes a spare band from a plan that has all its channels. */
void cm4810_divisor_check_init(struct cm4810_divisor_check *check, struct cm4810_plan *plan,
			       const struct cm4810_channel *channels, size_t count);

/* Judges the channels' readings of `frame`, and makes the bands in doubt unavailable. */
void cm4810_check_divisors(struct cm4810_divisor_check *check, const struct cm4810_frame *frame,
			   const struct cm4810_channel *channels, struct cm4810_readings *readings,
			   size_t count);

/* Once it is, it stays so: a wrong divisor is as wrong when the signal no longer shows it. */
bool cm4810_divisor_is_wrong(const struct cm4810_divisor_check *check, enum cm4810_band_kind kind);
