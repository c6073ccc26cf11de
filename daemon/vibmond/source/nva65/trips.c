#include "source/nva65/trips.h"

#include "base/clock.h"

#define WARNING_HOLD_NS (10 * NS_PER_S)
#define RMS_STEP_NS (200 * NS_PER_MS)

struct nva65_trip nva65_trip_begin(bool has_just_booted, int64_t now_ns)
{
	if (has_just_booted)
		return (struct nva65_trip){ .alarm = NVA65_LATCH_CLEAR, .last_ns = now_ns };
	return (struct nva65_trip){
		.alarm = NVA65_NOT_SEEN_YET,
		.unwatched_until_ns = now_ns + WARNING_HOLD_NS,
		.last_peak = INT32_MAX,
		.last_ns = now_ns,
	};
}

bool nva65_peak_is_evidence(const struct nva65_codes *codes, size_t filter, uint16_t peak)
{
	return peak > nva65_code(codes, filter, NVA65_ALARM);
}

bool nva65_peak_is_in_the_way(const struct nva65_codes *codes, size_t filter, uint16_t peak)
{
	return nva65_code(codes, filter, NVA65_MEASURE) == NVA65_INSTANT &&
	       peak > nva65_code(codes, filter, NVA65_WARNING) &&
	       !nva65_peak_is_evidence(codes, filter, peak);
}

/* No measure is above the peak, so a peak that never decays vouches for the whole past. */
static enum nva65_latch judge_past(const struct nva65_codes *codes, size_t filter, uint16_t peak)
{
	bool vouches = nva65_code(codes, filter, NVA65_PEAK_TIME) == 0 &&
		       !nva65_peak_is_evidence(codes, filter, peak);

	return vouches || !nva65_is_on(codes, filter) ? NVA65_LATCH_CLEAR : NVA65_LATCH_UNKNOWN;
}

/*
 * How high an RMS can have been since the last reading. Windows that overlap by half follow it
 * closely. Those that touch hold, between them, the energy of any other.
 */
static double highest_rms(const struct nva65_trip *trip, const struct nva65_sample *sample,
			  int64_t window_ns, int64_t now_ns)
{
	int64_t gap_ns = now_ns - trip->last_ns;

	if (gap_ns <= window_ns / 2)
		return sample->value;
	if (gap_ns <= window_ns + RMS_STEP_NS)
		return fmin(hypot(trip->last_level, sample->value), sample->peak);
	return sample->peak;
}

static void doubt_rms(struct nva65_trip *trip, const struct nva65_codes *codes, size_t filter,
		      const struct nva65_sample *sample, int64_t now_ns)
{
	int64_t window_ns = NS_PER_S * nva65_code(codes, filter, NVA65_RMS_TIME);
	double highest = highest_rms(trip, sample, window_ns, now_ns);

	if (highest > nva65_code(codes, filter, NVA65_WARNING))
		trip->hidden_until_ns = now_ns + WARNING_HOLD_NS;
	if (highest > nva65_code(codes, filter, NVA65_ALARM) && trip->alarm == NVA65_LATCH_CLEAR)
		trip->alarm = NVA65_LATCH_UNKNOWN;
}

void nva65_trip_observe(struct nva65_trip *trip, const struct nva65_codes *codes, size_t filter,
			const struct nva65_sample *sample, int64_t now_ns)
{
	if (trip->alarm == NVA65_NOT_SEEN_YET)
		trip->alarm = judge_past(codes, filter, sample->peak);
	if (!nva65_is_on(codes, filter))
		return;

	uint32_t measure = nva65_code(codes, filter, NVA65_MEASURE);
	uint32_t warning = nva65_code(codes, filter, NVA65_WARNING);
	uint32_t level = (uint32_t)abs(nva65_signed_value(codes, filter, sample->value));

	if (level > nva65_code(codes, filter, NVA65_ALARM) ||
	    (measure != NVA65_RMS && nva65_peak_is_evidence(codes, filter, sample->peak)))
		trip->alarm = NVA65_LATCH_SET;

	/* A level that was above the limit may have stayed there until a moment ago. */
	if (level > warning || (trip->last_level > warning && measure != NVA65_INSTANT))
		trip->warns_until_ns = now_ns + WARNING_HOLD_NS;
	if (measure == NVA65_RMS)
		doubt_rms(trip, codes, filter, sample, now_ns);

	/* What an instantaneous value did between two readings shows only in a peak that rose. */
	if (measure == NVA65_INSTANT && sample->peak > warning) {
		if (sample->peak > trip->last_peak)
			trip->warns_until_ns = now_ns + WARNING_HOLD_NS;
		else
			trip->hidden_until_ns = now_ns + WARNING_HOLD_NS;
	}
	trip->last_peak = sample->peak;
	trip->last_level = level;
	trip->last_ns = now_ns;
}

void nva65_trip_note_cleared_peak(struct nva65_trip *trip)
{
	trip->last_peak = 0;
	trip->last_level = 0;
}

struct reading nva65_trip_state(const struct nva65_trip trips[NVA65_FILTERS], uint32_t mask,
				int64_t now_ns)
{
	uint32_t doubts = 0;

	for (size_t i = 0; i < NVA65_FILTERS; i++) {
		const struct nva65_trip *trip = &trips[i];
		bool has_warning = mask & NVA65_WARNING_BIT(i);
		bool has_alarm = mask & NVA65_ALARM_BIT(i);

		if ((has_warning && now_ns < trip->warns_until_ns) ||
		    (has_alarm && trip->alarm == NVA65_LATCH_SET))
			return reading_make(1, 0);
		if ((has_warning && now_ns < trip->hidden_until_ns) ||
		    (has_alarm && trip->alarm != NVA65_LATCH_CLEAR))
			doubts |= VIBMON_UNAVAILABLE;
		if (has_warning && now_ns < trip->unwatched_until_ns)
			doubts |= VIBMON_FILLING;
	}
	return reading_make(0, doubts);
}
