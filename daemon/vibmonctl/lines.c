#include "lines.h"

#include <math.h>
#include <sys/param.h>

/* The window shapes the acceleration, and only then is each value divided by its frequency. */
static double windowed(const struct vibmon_buffer *spectrum, size_t index, bool is_velocity)
{
	return spectrum->values[index] * (is_velocity ? (double)index : 1);
}

/*
 * Under a Hann window a sine that lies d lines beside a line reads sinc(d) / (1 - d²) there, and
 * (1 + d) / (2 - d) times that on the next.
 */
static struct spectral_line fit_sine(const struct vibmon_buffer *spectrum, size_t index,
				     bool is_velocity)
{
	double before = windowed(spectrum, index - 1, is_velocity);
	double peak = windowed(spectrum, index, is_velocity);
	double after = windowed(spectrum, index + 1, is_velocity);
	double ratio = fmax(before, after) / peak;
	double offset = fmax(0, (2 * ratio - 1) / (1 + ratio));

	/* A short window is wider than that, and loses next to nothing between the lines. */
	if (spectrum->flags & VIBMON_SHORT)
		offset = 0;

	double gain = offset > 0 ? sin(M_PI * offset) / (M_PI * offset) / (1 - offset * offset) : 1;
	double place = (double)index + (after > before ? offset : -offset);

	return (struct spectral_line){
		.frequency_hz = place * spectrum->step,
		.amplitude = peak / gain / (is_velocity ? place : 1),
		.index = index,
	};
}

static bool is_maximum(const struct vibmon_buffer *spectrum, size_t index, bool is_velocity)
{
	double value = windowed(spectrum, index, is_velocity);

	return value > windowed(spectrum, index - 1, is_velocity) &&
	       value >= windowed(spectrum, index + 1, is_velocity);
}

size_t find_lines(const struct vibmon_buffer *spectrum, const struct series *part, bool is_velocity,
		  struct spectral_line *lines, size_t capacity)
{
	size_t end = MIN(part->first + part->count, spectrum->count - 1);
	size_t count = 0;

	for (size_t index = MAX(part->first, 1); index < end; index++) {
		if (!is_maximum(spectrum, index, is_velocity))
			continue;

		struct spectral_line line = fit_sine(spectrum, index, is_velocity);
		size_t rank = count;

		for (; rank > 0 && lines[rank - 1].amplitude < line.amplitude; rank--) {
			if (rank < capacity)
				lines[rank] = lines[rank - 1];
		}
		if (rank < capacity)
			lines[rank] = line;
		count = MIN(count + 1, capacity);
	}
	return count;
}
