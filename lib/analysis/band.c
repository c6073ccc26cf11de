#include "analysis/band.h"

#include "dsp/kernels.h"
#include "dsp/moments.h"
#include "dsp/spectrum.h"

/* Frequencies here are in lines. */
struct range {
	double from;
	double to;
};

/* A range and its repeats: `tooth` moved up by `first` to `last` times `pitch`, and cut. */
struct comb {
	struct range tooth;
	struct range limits;
	double pitch;
	double first;
	double last;
};

uint32_t bandwidth_flags(double from_hz, double to_hz, double bandwidth_hz)
{
	if (from_hz >= bandwidth_hz)
		return VIBMON_UNAVAILABLE;
	return to_hz > bandwidth_hz ? VIBMON_BAND_LIMITED : 0;
}

static struct range comb_tooth(const struct comb *comb, double index)
{
	return (struct range){ MAX(comb->tooth.from + index * comb->pitch, comb->limits.from),
			       MIN(comb->tooth.to + index * comb->pitch, comb->limits.to) };
}

static double nearest_tooth(const struct comb *comb, double line)
{
	if (comb->first == comb->last)
		return comb->first;

	double index = rint(line / comb->pitch) - 1;

	return MIN(MAX(index, comb->first), comb->last);
}

/* Goes by lines and not by teeth, so that a line counts once however close the teeth are. */
static double comb_power(const struct comb *comb, const float *lines)
{
	const struct kernels *kernels = kernels_best();
	int line = (int)comb_tooth(comb, comb->first).from;
	int last_line = (int)comb_tooth(comb, comb->last).to + 1;
	double power = 0;

	while (line <= last_line) {
		double index = nearest_tooth(comb, line);
		struct range tooth = comb_tooth(comb, index);
		double distance = MAX(tooth.from - line, line - tooth.to);
		int next = line + 1;

		if (distance <= 0) {
			next = (int)tooth.to + 1;
			power += kernels->sum_squares(lines + line, (size_t)(next - line));
		} else if (distance < 1) {
			power += (1 - distance) * lines[line] * lines[line];
		} else if (index < comb->last || line < tooth.from) {
			struct range ahead =
				line < tooth.from ? tooth : comb_tooth(comb, index + 1);

			next = MAX(next, (int)ahead.from);
		}
		line = next;
	}
	return power;
}

static struct reading rms_reading(const struct spectrum *spectrum, double from_hz, double to_hz,
				  bool harmonics, uint32_t flags)
{
	double step_hz = spectrum->step_hz;
	double centre_hz = (from_hz + to_hz) / 2;
	struct comb comb = {
		.tooth = { from_hz / step_hz, to_hz / step_hz },
		.limits = { spectrum->min_hz / step_hz, spectrum->max_hz / step_hz },
	};

	if (harmonics && centre_hz > 0 && centre_hz < spectrum->max_hz) {
		comb.pitch = centre_hz / step_hz;
		comb.first = fmax(ceil((spectrum->min_hz - to_hz) / centre_hz), 0);
		comb.last = floor(spectrum->max_hz / centre_hz) - 1;
	}

	struct range lowest = comb_tooth(&comb, comb.first);
	struct range highest = comb_tooth(&comb, comb.last);

	flags |= spectrum->flags;
	if (comb.first > comb.last || !isfinite(comb.last) || !(lowest.from <= highest.to))
		flags |= VIBMON_UNAVAILABLE;
	else
		flags |= bandwidth_flags(lowest.from, highest.to, spectrum->bandwidth_hz / step_hz);
	if (flags & VIBMON_INVALID)
		return reading_make(NAN, flags);

	/* The 2 turns peak into RMS. */
	return reading_make(sqrt(comb_power(&comb, spectrum->lines) / (2 * HANN_BANDWIDTH_LINES)),
			    flags);
}

struct reading range_reading(const struct spectrum *spectrum, double from_hz, double to_hz)
{
	return rms_reading(spectrum, from_hz, to_hz, false, 0);
}

static struct reading noise_reading(const struct spectrum *spectrum, int quadrant)
{
	double from_hz = fmax(spectrum->max_hz * (quadrant - 1) / 4, spectrum->min_hz);
	double to_hz = spectrum->max_hz * quadrant / 4;
	/* The minimum of three lines must not become four through rounding. */
	int first = (int)ceil(from_hz / spectrum->step_hz - 1e-9);
	int count = (int)(to_hz / spectrum->step_hz) + 1 - first;
	uint32_t flags = spectrum->flags;

	flags |= count > 0 ? bandwidth_flags(from_hz, to_hz, spectrum->bandwidth_hz)
			   : VIBMON_UNAVAILABLE;
	if (flags & VIBMON_INVALID)
		return reading_make(NAN, flags);
	return reading_make(median_of(spectrum->lines + first, (size_t)count), flags);
}

struct reading band_reading(const struct band *band, const struct spectrum *spectrum,
			    struct speed_range speed)
{
	if (band->noise_quadrant != 0)
		return noise_reading(spectrum, band->noise_quadrant);
	if (isnan(band->order))
		return rms_reading(spectrum, band->from_hz, band->to_hz, band->harmonics, 0);

	double centre_hz = band->order * speed.mean_hz;
	bool moved = band->order * (speed.max_hz - speed.min_hz) > band->tolerance_hz;

	if (!(centre_hz > 0 && isfinite(centre_hz)))
		return reading_make(NAN, spectrum->flags | VIBMON_UNAVAILABLE);
	return rms_reading(spectrum, centre_hz - band->tolerance_hz, centre_hz + band->tolerance_hz,
			   band->harmonics, moved ? VIBMON_SPEED_CHANGING : 0);
}
