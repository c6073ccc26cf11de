#include "diagnosis/lines.h"

#include <math.h>
#include <sys/param.h>

#define SPEED_SEARCH 0.03     /* a nameplate's speed is this far off at no load */
#define UNCHECKED_DOUBT 0.005 /* of a speed that no line confirms */
#define SHAFT_HARMONICS 8
#define MAINS_DOUBT 0.002 /* the grid's frequency and the sensor's clock */
#define SIGMAS 3
#define BEST_PRECISION 0.05 /* of the resolution: speeds are never quite steady */

static double decibels(double ratio)
{
	return ratio > 1 ? 10 * log10f((float)ratio) : 0;
}

double survey_reach(const struct survey *survey, size_t trace)
{
	double width_hz = survey->traces[trace].max_hz - survey->traces[trace].min_hz;

	/* Two tones that are further apart than this seldom share the band. */
	return MIN(0.75 * width_hz / survey->spectra->shaft_hz,
		   (double)survey->spectra->order_count - 1.5);
}

/* The top of the parabola through three magnitudes, in bins from the middle one. */
static double peak_offset(const float *power)
{
	double left = sqrtf(power[-1]);
	double right = sqrtf(power[1]);
	double curvature = 2 * sqrtf(power[0]) - left - right;

	return curvature > 0 ? (right - left) / (2 * curvature) : 0;
}

struct line survey_line(const struct survey *survey, size_t trace, double order, double tolerance)
{
	const struct order_spectrum *spectrum = &survey->spectra->of[trace];
	const float *power = spectrum->power;
	struct line line = { order, 0 };
	float highest = 0;

	if (order + tolerance > survey_reach(survey, trace) || order < 2 * survey->resolution)
		return line;

	int first = (int)MAX((order - tolerance) * BINS_PER_ORDER, 1);
	int last = (int)((order + tolerance) * BINS_PER_ORDER) + 1;

	for (int bin = first; bin <= last; bin++) {
		if (power[bin] <= highest || power[bin] < power[bin - 1] ||
		    power[bin] < power[bin + 1])
			continue;

		double top = (bin + peak_offset(power + bin)) / BINS_PER_ORDER;

		if (fabs(top - order) <= tolerance) {
			highest = power[bin];
			line.order = top;
		}
	}

	double floor = order_spectrum_floor(spectrum, line.order);

	line.height_db = floor > 0 ? decibels(highest / floor) : 0;
	return line;
}

double survey_hump_db(const struct survey *survey, size_t trace, double order, double tolerance)
{
	const struct order_spectrum *spectrum = &survey->spectra->of[trace];
	long first = lround((order - tolerance) * BINS_PER_ORDER);
	long last = lround((order + tolerance) * BINS_PER_ORDER);
	double sum = 0;

	if (order + tolerance > survey_reach(survey, trace) || first < 0)
		return 0;
	for (long bin = first; bin <= last; bin++)
		sum += spectrum->power[bin];

	double floor = order_spectrum_floor(spectrum, order);

	return floor > 0 ? decibels(sum / (double)(last - first + 1) / floor) : 0;
}

/* The standard deviation of a line's place, in orders. */
static double precision(const struct survey *survey, struct line line)
{
	double amplitude = pow(10, line.height_db / 20) * sqrt(survey->spectra->averages);

	return survey->resolution * fmax(0.6 / amplitude, BEST_PRECISION);
}

static bool is_multiple(const struct survey *survey, struct line line, double base, double doubt)
{
	double multiple = round(line.order / base);

	return multiple >= 1 && fabs(line.order - multiple * base) <=
					hypot(multiple * doubt, SIGMAS * precision(survey, line));
}

static bool is_mains(const struct survey *survey, struct line line, double mains_hz)
{
	double order = mains_hz / survey->spectra->shaft_hz;

	return mains_hz > 0 && is_multiple(survey, line, order, MAINS_DOUBT * order);
}

bool survey_is_hum(const struct survey *survey, struct line line)
{
	return is_mains(survey, line, survey->hum_hz[0]) ||
	       is_mains(survey, line, survey->hum_hz[1]);
}

bool survey_is_foreign(const struct survey *survey, struct line line)
{
	return is_multiple(survey, line, survey->shaft_order, survey->shaft_doubt) ||
	       survey_is_hum(survey, line);
}

/* The power has a gamma distribution, whose cube root is close to normal (Wilson and Hilferty). */
double noise_quantile_db(double averages, double sigmas)
{
	double variance = 1 / (9 * averages);

	return 30 * log10(1 + sigmas * sqrt(variance) / (1 - variance));
}

static struct line highest_envelope_line(const struct survey *survey, double order,
					 double tolerance)
{
	struct line highest = { order, 0 };

	for (size_t trace = FIRST_ENVELOPE; trace < TRACE_COUNT; trace++) {
		struct line line = survey_line(survey, trace, order, tolerance);

		if (line.height_db > highest.height_db)
			highest = line;
	}
	return highest;
}

/* Magnetic forces and rectifiers beat at twice the mains frequency, a lone diode at once. */
static bool hums(const struct survey *survey, double mains_hz)
{
	for (int multiple = 1; multiple <= 2; multiple++) {
		double order = multiple * mains_hz / survey->spectra->shaft_hz;
		double tolerance = MAINS_DOUBT * order + survey->resolution / 2;

		if (highest_envelope_line(survey, order, tolerance).height_db >= survey->line_db)
			return true;
	}
	return false;
}

/* Pick-up in the cable lies just above the shaft of a motor, and is often the higher line. */
static struct line shaft_line(const struct survey *survey, double order, double tolerance)
{
	struct line envelope = highest_envelope_line(survey, order, tolerance);
	struct line vibration = survey_line(survey, VIBRATION_TRACE, order, tolerance);

	if (survey_is_hum(survey, envelope))
		envelope.height_db = 0;
	if (is_mains(survey, vibration, 50) || is_mains(survey, vibration, 60))
		return envelope;
	return vibration.height_db > envelope.height_db ? vibration : envelope;
}

/* Whether a race or a ball, slipping, could put a line at this order of the true speed. */
static bool may_be_fault(const struct bearing *bearing, double order)
{
	for (enum vibmon_fault fault = VIBMON_FAULT_OUTER; fault <= VIBMON_FAULT_BALL; fault++) {
		double multiple = order / bearing_fault_order(bearing, fault);

		if (fabs(multiple - round(multiple)) <= SLIP * multiple)
			return true;
	}
	return false;
}

/*
 * Each harmonic narrows the search for the next, so that a bearing's line near a higher one is not
 * taken for it. Without the first, nothing tells the shaft from a belt or a bearing. Where a fault
 * could lie, the line is passed over: it would outweigh a weak first one.
 */
static void refine_speed(struct survey *survey, const struct bearing *bearing)
{
	double order = 1;
	double sigma = SPEED_SEARCH / SIGMAS;
	bool found = false;

	for (int harmonic = 1; harmonic <= SHAFT_HARMONICS && (found || harmonic == 1);
	     harmonic++) {
		double tolerance = harmonic * SIGMAS * sigma + survey->resolution / 8;
		struct line line = shaft_line(survey, harmonic * order, tolerance);
		double line_sigma = precision(survey, line) / harmonic;
		double gain = sigma * sigma / (sigma * sigma + line_sigma * line_sigma);

		if (line.height_db < survey->line_db ||
		    (harmonic > 1 && may_be_fault(bearing, harmonic)))
			continue;
		order += gain * (line.order / harmonic - order);
		sigma *= sqrt(1 - gain);
		if (harmonic == 1)
			survey->first_doubt = SIGMAS * sigma;
		found = true;
	}
	survey->shaft_order = order;
	survey->shaft_doubt = found ? SIGMAS * sigma : UNCHECKED_DOUBT;
}

struct survey survey_make(const struct order_spectra *spectra, const struct trace *traces,
			  const struct machine *machine)
{
	double mains_hz = machine->mains_hz;
	struct survey survey = {
		.spectra = spectra,
		.traces = traces,
		.resolution = 1 / spectra->segment_turns,
		.line_db = noise_quantile_db(spectra->averages, 3.5),
		.first_doubt = SPEED_SEARCH,
		.hum_hz = { mains_hz > 0 ? mains_hz : 50, mains_hz > 0 ? 0 : 60 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(survey.hum_hz); i++)
		if (survey.hum_hz[i] > 0 && !hums(&survey, survey.hum_hz[i]))
			survey.hum_hz[i] = 0;
	refine_speed(&survey, &machine->bearing);
	return survey;
}
