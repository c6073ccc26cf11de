#include "recording/table/timeline.h"

#include <math.h>

/* A clock starts over at midnight, or at noon too. */
#define HALF_DAY_S 43200
#define BLOCK_STEPS 1024
#define MAX_RATE_CHANGE 0.05

static int compare_doubles(const void *left, const void *right)
{
	double a = *(const double *)left;
	double b = *(const double *)right;

	return (a > b) - (a < b);
}

static double quantile(const double *sorted, size_t count, double fraction)
{
	return sorted[(size_t)(fraction * (double)(count - 1))];
}

/* Turns times into the steps that go forward, in rising order, and returns how many those are. */
static size_t sort_steps(double *times, size_t count, bool is_clock)
{
	size_t forward = 0;

	for (size_t i = 1; i < count; i++) {
		double step = times[i] - times[i - 1];

		if (is_clock)
			step = remainder(step, HALF_DAY_S);
		if (step > 0)
			times[forward++] = step;
	}
	qsort(times, forward, sizeof(*times), compare_doubles);
	return forward;
}

void timeline_init(struct timeline *timeline, double *times, size_t count, bool is_clock)
{
	size_t forward = sort_steps(times, count, is_clock);
	const double *steps = times;

	*timeline = (struct timeline){};
	if (forward > 0) {
		double high = quantile(steps, forward, 0.99);
		double median = quantile(steps, forward, 0.5);
		double jitter = high - quantile(steps, forward, 0.01);
		double spread = quantile(steps, forward, 0.75) - quantile(steps, forward, 0.25);
		double sum = 0;
		size_t usual = 0;

		while (usual < forward && steps[usual] <= 1.5 * high)
			sum += steps[usual++];
		timeline->usual_step = sum / (double)(count - 1 - (forward - usual));
		timeline->longest_step = high + fmax(timeline->usual_step / 2, jitter);

		/* Under a steady clock a double step is a lost row, however often it comes. */
		if (spread < 0.01 * median && fabs(timeline->usual_step / median - 1) < 0.25)
			timeline->longest_step = fmin(timeline->longest_step, 1.9 * median);
	}
	timeline_restart(timeline);
}

void timeline_restart(struct timeline *timeline)
{
	*timeline = (struct timeline){
		.usual_step = timeline->usual_step,
		.longest_step = timeline->longest_step,
		.min_step = INFINITY,
		.fastest_step = INFINITY,
	};
}

/*
 * Times have a fixed number of decimals or of digits, and may lack their last zeros, so one time
 * alone does not tell how it was rounded.
 */
static void follow_resolution(struct timeline *timeline, const struct cell_value *time)
{
	if (time->digits <= timeline->digits && time->last_place >= timeline->last_place &&
	    fabs(time->number) < timeline->decade)
		return;

	int places = time->digits + time->last_place;

	if (time->digits > timeline->digits)
		timeline->digits = time->digits;
	if (time->last_place < timeline->last_place)
		timeline->last_place = time->last_place;
	timeline->decade = time->kind == CELL_CLOCK ? INFINITY : pow(10, places);
	timeline->resolution = pow(10, timeline->last_place);
	if (time->kind != CELL_CLOCK)
		timeline->resolution =
			fmax(timeline->resolution, pow(10, places - timeline->digits));
}

static bool is_jump(const struct timeline *timeline, double step)
{
	if (step <= timeline->longest_step)
		return step < -timeline->usual_step / 2;

	double resolution = timeline->resolution;
	double rounded_up = fmax(1, ceil(timeline->usual_step / resolution - 0.01)) * resolution;

	return step > rounded_up + resolution / 2;
}

/* Welford's update, since sums of squares would cancel in a long file. */
static void fit(struct timeline *timeline, double step)
{
	double row_offset = (timeline->run_rows + 1) / 2;
	double weight = timeline->run_rows / (timeline->run_rows + 1);

	timeline->run_time += step;
	timeline->run_rows++;

	double time_offset = timeline->run_time - timeline->run_mean;

	timeline->run_mean += time_offset / timeline->run_rows;
	timeline->row_squares += weight * row_offset * row_offset;
	timeline->products += weight * row_offset * time_offset;
	timeline->time_squares += weight * time_offset * time_offset;
}

static void watch_steadiness(struct timeline *timeline, double step)
{
	double usual = timeline->usual_step;

	timeline->min_step = fmin(timeline->min_step, step);
	timeline->max_step = fmax(timeline->max_step, step);
	timeline->is_uneven |= fabs(step - usual) > usual / 4 + 1.01 * timeline->resolution;
	timeline->block_time += step;
	timeline->block_slack = fmax(timeline->block_slack, fmax(step, timeline->resolution));
	if (++timeline->block_steps < BLOCK_STEPS)
		return;

	double slack = fmax(timeline->block_slack, timeline->longest_step);

	timeline->fastest_step =
		fmin(timeline->fastest_step, (timeline->block_time + slack) / BLOCK_STEPS);
	timeline->slowest_step =
		fmax(timeline->slowest_step, (timeline->block_time - slack) / BLOCK_STEPS);
	timeline->block_time = 0;
	timeline->block_slack = 0;
	timeline->block_steps = 0;
}

static void start_run(struct timeline *timeline)
{
	timeline->run_rows = 1;
	timeline->run_time = 0;
	timeline->run_mean = 0;
}

double timeline_add(struct timeline *timeline, const struct cell_value *time)
{
	if (time->kind == CELL_MISSING) {
		timeline->last += timeline->usual_step;
		if (timeline->count > 0)
			fit(timeline, timeline->usual_step);
		return 0;
	}

	double step = time->number - timeline->last;

	if (time->kind == CELL_CLOCK)
		step = remainder(step, HALF_DAY_S);
	follow_resolution(timeline, time);
	timeline->last = time->number;
	if (timeline->count++ == 0 || is_jump(timeline, step)) {
		start_run(timeline);
		return timeline->count > 1 ? step : 0;
	}
	fit(timeline, step);
	watch_steadiness(timeline, step);
	return 0;
}

double timeline_step(const struct timeline *timeline, double *ret_doubt)
{
	double step = timeline->products / timeline->row_squares;
	double rows = (double)timeline->count;
	double scatter = sqrt(fmax(0, timeline->time_squares - step * timeline->products) / rows);

	/* The errors of rounding are not independent, so more rows do not average them away. */
	*ret_doubt = fmax(1e-9, scatter / (step * sqrt(timeline->row_squares / rows)) / 2);
	return step > 0 && isfinite(step) ? step : NAN;
}

bool timeline_changes_rate(const struct timeline *timeline)
{
	return timeline->slowest_step > (1 + MAX_RATE_CHANGE) * timeline->fastest_step;
}
