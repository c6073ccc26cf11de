#include "source/iio/loss.h"

#include <math.h>

#include "base/clock.h"

#define ARRIVAL_JITTER_S 0.02
#define ARRIVAL_PATIENCE_S 0.5
#define TIMESTAMP_JITTER_S 25e-6
/* So few that a fast clock cannot make up for one lost sample meanwhile. */
#define TIMESTAMP_PATIENCE 8
#define TIMESTAMP_MAX_DOUBT_S 0.25

/* A fall in the lag by this share of the tolerance shows that a backlog is being cleared. */
#define FALL 0.125

/* A longer jump in the timestamps is taken for a step of their clock. */
#define LONGEST_JUMP_S 600.0

void loss_meter_init_arrivals(struct loss_meter *meter, double rate_hz, double drift, size_t block,
			      size_t capacity)
{
	size_t patience = (size_t)(ARRIVAL_PATIENCE_S * rate_hz);

	*meter = (struct loss_meter){
		.max_doubtful = capacity + patience,
		.rate_hz = rate_hz,
		.drift = drift,
		.tolerance_s = 2 * (double)block / rate_hz + ARRIVAL_JITTER_S,
		/* One block is the reader's own, and one is the uncertainty of the usual lag. */
		.overrun_s = (double)(capacity - 2 * block) / rate_hz,
		.capacity = capacity,
		.patience = patience,
	};
}

void loss_meter_init_timestamps(struct loss_meter *meter, double rate_hz, double drift)
{
	*meter = (struct loss_meter){
		.max_doubtful = (size_t)(TIMESTAMP_MAX_DOUBT_S * rate_hz),
		.rate_hz = rate_hz,
		.drift = drift,
		.tolerance_s = fmax(0.5 / rate_hz, TIMESTAMP_JITTER_S),
		.overrun_s = INFINITY,
		.patience = TIMESTAMP_PATIENCE,
		.by_timestamps = true,
	};
}

/* A device's timestamps can be anything, so this must not overflow. */
static double interval_s(int64_t from_ns, int64_t to_ns)
{
	return s_from_ns((int64_t)((uint64_t)to_ns - (uint64_t)from_ns));
}

bool timestamps_are_regular(const int64_t *times_ns, size_t count, double rate_hz)
{
	size_t regular = 0;

	for (size_t i = 1; i < count; i++)
		regular += fabs(interval_s(times_ns[i - 1], times_ns[i]) * rate_hz - 1) < 0.25;
	return count > 1 && 4 * regular >= 3 * (count - 1);
}

static void end_doubt(struct loss_meter *meter)
{
	meter->doubtful = 0;
	meter->has_overrun = false;
}

static enum loss_verdict accept(struct loss_meter *meter)
{
	double allowance_s = meter->drift * (double)meter->doubtful / meter->rate_hz;

	meter->lag_s = fmax(meter->lag_s - allowance_s, 0);
	end_doubt(meter);
	return LOSS_NONE;
}

static enum loss_verdict count_loss(struct loss_meter *meter)
{
	double lost_s = meter->least_lag_s;
	bool is_placed = meter->by_timestamps && !meter->has_overrun;

	if (meter->by_timestamps && lost_s > LONGEST_JUMP_S)
		lost_s = 0;
	meter->missing = (uint64_t)fmax(round(lost_s * meter->rate_hz), 1);
	meter->lag_s = fmax(meter->lag_s - meter->least_lag_s, 0);
	end_doubt(meter);
	return is_placed ? LOSS_BEFORE : LOSS_AMONG;
}

/* A fast clock lowers the lag too, but only by its drift. */
static void follow_fall(struct loss_meter *meter, size_t count)
{
	double drift_s;

	meter->since_fall += count;
	drift_s = meter->drift * (double)meter->since_fall / meter->rate_hz;
	if (meter->doubtful > 0 &&
	    meter->lag_s >= meter->least_lag_s - FALL * meter->tolerance_s - drift_s)
		return;
	meter->least_lag_s = meter->lag_s;
	meter->since_fall = 0;
}

/*
 * A short overrun hides within the tolerance, so a buffer that was full counts as one. Its gap
 * comes only after all that the buffer held.
 */
static void follow_overrun(struct loss_meter *meter, size_t count, double rise_s)
{
	meter->until_gap -= count < meter->until_gap ? count : meter->until_gap;
	if (meter->lag_s < meter->overrun_s)
		return;
	if (!meter->has_overrun || rise_s > meter->tolerance_s)
		meter->until_gap = meter->capacity;
	meter->has_overrun = true;
}

enum loss_verdict loss_meter_judge(struct loss_meter *meter, size_t count, int64_t time_ns)
{
	double rise_s = 0;

	if (meter->has_started)
		rise_s = interval_s(meter->last_ns, time_ns) - (double)count / meter->rate_hz;
	meter->has_started = true;
	meter->last_ns = time_ns;
	meter->lag_s += rise_s;
	follow_fall(meter, count);
	follow_overrun(meter, count, rise_s);
	meter->doubtful += count;

	if (meter->lag_s <= meter->tolerance_s && !meter->has_overrun)
		return accept(meter);
	if (meter->doubtful > meter->max_doubtful)
		meter->has_overrun = true;
	if (meter->since_fall >= meter->patience && meter->until_gap == 0)
		return count_loss(meter);
	return meter->has_overrun ? LOSS_ONGOING : LOSS_IN_DOUBT;
}
