/* The strongest lines of a spectrum. */
#pragma once

#include <stdbool.h>
#include <vibmon.h>

#include "plot/plot.h"

struct spectral_line {
	double frequency_hz;
	double amplitude;
	size_t index; /* of its highest value in the spectrum */
};

/*
 * Finds up to `capacity` local maxima within `part` of the spectrum, strongest first. Each is the
 * sine that explains the maximum and its larger neighbour, so it may lie between two values.
 */
size_t find_lines(const struct vibmon_buffer *spectrum, const struct series *part, bool is_velocity,
		  struct spectral_line *lines, size_t capacity);
