#include "diagnosis/diagnosis.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "diagnosis/verdict.h"
#include "segment/diagnosis.h"

#define MIN_SHAFT_HZ (1.0 / 60)
#define MAX_SHAFT_HZ 800.0 /* one hop stays within a segment */

/* A housing rings at some kHz. A source that cannot hear that may find a fault, but not deny one.
 */
#define MIN_RINGING_HZ 2000.0

/* Whatever turns shakes more than this, for each Hz of its speed. */
#define STANDSTILL_G_PER_HZ 1e-4
#define STANDSTILL_TURNS 8

struct diagnosis {
	struct machine machine;
	double rate_hz;
	double bandwidth_hz;

	float block_g[BLOCK_LENGTH];
	size_t filled;
	double shaft_hz;  /* the newest */
	double hop_turns; /* since the last block */
	size_t hop_samples;
	double last_hop_hz;
	uint32_t pending_flags; /* why there is no verdict yet */
	double quiet_turns;     /* for which the machine has not shaken */
	double clipped_turns;   /* until clipped samples have faded from the average */

	struct demodulator demodulator;
	struct order_spectra spectra;
	bool judged; /* `verdict` is that of the spectra as they are */
	struct vibmon_diagnosis verdict;
	double shaft_order; /* that goes with it */
	struct vibmon_diagnosis result;
};

int diagnosis_new(const struct machine *machine, double rate_hz, double bandwidth_hz,
		  struct diagnosis **ret)
{
	const struct bearing *bearing = &machine->bearing;

	if (bearing_objection(bearing) || !(bandwidth_hz > 0 && bandwidth_hz <= rate_hz / 2))
		return -ERANGE;

	/* With room for slip, a wrong speed and a sideband. */
	double highest_order = FAMILY_HARMONICS * bearing_highest_order(bearing) * 1.05 + 1;
	struct diagnosis *diagnosis = calloc(1, sizeof(*diagnosis));

	if (!diagnosis)
		return -ENOMEM;
	diagnosis->machine = *machine;
	diagnosis->rate_hz = rate_hz;
	diagnosis->bandwidth_hz = bandwidth_hz;
	diagnosis->shaft_hz = NAN;
	diagnosis->pending_flags = VIBMON_FILLING;
	if (demodulator_init(&diagnosis->demodulator, rate_hz, bandwidth_hz) < 0 ||
	    order_spectra_init(&diagnosis->spectra, highest_order) < 0) {
		diagnosis_free(diagnosis);
		return -ENOMEM;
	}
	*ret = diagnosis;
	return 0;
}

void diagnosis_free(struct diagnosis *diagnosis)
{
	if (!diagnosis)
		return;
	demodulator_destroy(&diagnosis->demodulator);
	order_spectra_destroy(&diagnosis->spectra);
	free(diagnosis);
}

void diagnosis_restart(struct diagnosis *diagnosis, uint32_t flags)
{
	if (diagnosis->demodulator.blocks > 0) {
		demodulator_restart(&diagnosis->demodulator);
		order_spectra_restart(&diagnosis->spectra);
	}
	diagnosis->filled = 0;
	diagnosis->hop_turns = 0;
	diagnosis->hop_samples = 0;
	diagnosis->clipped_turns = 0;
	diagnosis->quiet_turns = 0;
	diagnosis->pending_flags = flags;
	diagnosis->judged = false;
}

/* The widest band has to show three harmonics of every fault. */
static bool is_too_fast(const struct diagnosis *diagnosis)
{
	double fault_hz = bearing_highest_order(&diagnosis->machine.bearing) * diagnosis->shaft_hz;

	return diagnosis->shaft_hz > MAX_SHAFT_HZ || 4.5 * fault_hz > diagnosis->bandwidth_hz;
}

/* A speed from the configuration stays as it is when the machine is switched off. */
static bool stands_still(const struct diagnosis *diagnosis)
{
	return diagnosis->shaft_hz < MIN_SHAFT_HZ || diagnosis->quiet_turns >= STANDSTILL_TURNS;
}

static void run_block(struct diagnosis *diagnosis)
{
	const struct trace *traces = diagnosis->demodulator.traces;
	double hop_s = BLOCK_HOP / diagnosis->rate_hz;
	double newest_hz =
		diagnosis->hop_turns * diagnosis->rate_hz / (double)diagnosis->hop_samples;
	/* What a block completes is its older half. */
	double shaft_hz = diagnosis->demodulator.blocks > 0 ? diagnosis->last_hop_hz : newest_hz;

	demodulator_run(&diagnosis->demodulator, diagnosis->block_g, shaft_hz);
	if (diagnosis->demodulator.rms_g < STANDSTILL_G_PER_HZ * shaft_hz)
		diagnosis->quiet_turns += shaft_hz * hop_s;
	else
		diagnosis->quiet_turns = 0;
	if (stands_still(diagnosis)) {
		order_spectra_restart(&diagnosis->spectra);
		diagnosis->pending_flags = VIBMON_FILLING;
	} else if (order_spectra_feed(&diagnosis->spectra, traces, hop_s, shaft_hz)) {
		diagnosis->judged = false;
	}

	memcpy(diagnosis->block_g, diagnosis->block_g + BLOCK_HOP, BLOCK_HOP * sizeof(float));
	diagnosis->filled = BLOCK_HOP;
	diagnosis->clipped_turns = fmax(diagnosis->clipped_turns - shaft_hz * hop_s, 0);
	diagnosis->last_hop_hz = newest_hz;
	diagnosis->hop_turns = 0;
	diagnosis->hop_samples = 0;
}

void diagnosis_feed(struct diagnosis *diagnosis, const float *samples_g, size_t count,
		    double shaft_hz, uint32_t flags)
{
	diagnosis->shaft_hz = shaft_hz;
	if (flags & VIBMON_INVALID) {
		diagnosis_restart(diagnosis, flags & VIBMON_INVALID);
		return;
	}
	if (!(shaft_hz >= MIN_SHAFT_HZ) || is_too_fast(diagnosis)) {
		diagnosis_restart(diagnosis, VIBMON_FILLING);
		return;
	}
	/* A gap stays the reason until it has left the window, as for every other value. */
	if (diagnosis->pending_flags != VIBMON_GAP)
		diagnosis->pending_flags = VIBMON_FILLING;

	while (count > 0) {
		size_t taken = MIN(count, BLOCK_LENGTH - diagnosis->filled);

		if (flags & VIBMON_CLIPPED)
			diagnosis->clipped_turns = 4 * SEGMENT_TURNS;
		memcpy(diagnosis->block_g + diagnosis->filled, samples_g, taken * sizeof(float));
		diagnosis->filled += taken;
		diagnosis->hop_samples += taken;
		diagnosis->hop_turns += shaft_hz * (double)taken / diagnosis->rate_hz;
		samples_g += taken;
		count -= taken;
		if (diagnosis->filled == BLOCK_LENGTH)
			run_block(diagnosis);
	}
}

void diagnosis_finish(struct diagnosis *diagnosis)
{
	if (diagnosis->demodulator.blocks == 0 || stands_still(diagnosis))
		return;

	/* The last block has left half of itself behind. It fades out, as the first faded in. */
	demodulator_drain(&diagnosis->demodulator);
	if (order_spectra_feed(&diagnosis->spectra, diagnosis->demodulator.traces,
			       BLOCK_HOP / diagnosis->rate_hz, diagnosis->last_hop_hz) ||
	    order_spectra_finish(&diagnosis->spectra))
		diagnosis->judged = false;
}

static void set_speed(const struct diagnosis *diagnosis, double shaft_hz,
		      struct vibmon_diagnosis *result)
{
	result->rpm = (float)(60 * shaft_hz);
	for (enum vibmon_fault fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		result->expected_hz[fault] =
			(float)(bearing_fault_order(&diagnosis->machine.bearing, fault) * shaft_hz);
}

static void judge(struct diagnosis *diagnosis)
{
	const struct order_spectra *spectra = &diagnosis->spectra;
	struct vibmon_diagnosis *verdict = &diagnosis->verdict;
	struct survey survey =
		survey_make(spectra, diagnosis->demodulator.traces, &diagnosis->machine);

	diagnosis->shaft_order = survey.shaft_order;
	*verdict = diagnosis_without_verdict(0);
	set_speed(diagnosis, spectra->shaft_hz * survey.shaft_order, verdict);
	verdict->turns = (float)spectra->turns;
	verdict_reach(&survey, &diagnosis->machine, verdict);

	if (spectra->segment_turns < SEGMENT_TURNS)
		verdict->flags |= VIBMON_SHORT;
	if (spectra->drift > SLIP)
		verdict->flags |= VIBMON_SPEED_CHANGING;
	if (diagnosis->bandwidth_hz < MIN_RINGING_HZ) {
		verdict->flags |= VIBMON_BAND_LIMITED;
		if (verdict->reason == VIBMON_REASON_NO_EVIDENCE)
			verdict->reason = VIBMON_REASON_INCONCLUSIVE;
	}
	diagnosis->judged = true;
}

static struct vibmon_diagnosis pending_result(const struct diagnosis *diagnosis)
{
	struct vibmon_diagnosis result = diagnosis_without_verdict(diagnosis->pending_flags);

	set_speed(diagnosis, diagnosis->shaft_hz, &result);
	if (diagnosis->pending_flags != VIBMON_FILLING)
		return result;
	if (isnan(diagnosis->shaft_hz)) {
		result.flags = VIBMON_UNAVAILABLE;
		result.reason = VIBMON_REASON_NO_SPEED;
	} else if (stands_still(diagnosis)) {
		result.flags = VIBMON_UNAVAILABLE;
		result.reason = VIBMON_REASON_STOPPED;
	} else if (is_too_fast(diagnosis)) {
		result.flags = VIBMON_UNAVAILABLE | VIBMON_BAND_LIMITED;
	}
	return result;
}

const struct vibmon_diagnosis *diagnosis_result(struct diagnosis *diagnosis)
{
	struct vibmon_diagnosis *result = &diagnosis->result;

	if (diagnosis->spectra.segments == 0) {
		*result = pending_result(diagnosis);
		return result;
	}
	if (!diagnosis->judged)
		judge(diagnosis);
	*result = diagnosis->verdict;
	if (diagnosis->clipped_turns > 0)
		result->flags |= VIBMON_CLIPPED;
	return result;
}

double diagnosis_speed_correction(struct diagnosis *diagnosis)
{
	uint32_t flags = diagnosis_result(diagnosis)->flags;

	return flags & (VIBMON_INVALID | VIBMON_SHORT) ? 1 : diagnosis->shaft_order;
}
