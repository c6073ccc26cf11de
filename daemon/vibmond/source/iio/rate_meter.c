#include "source/iio/rate_meter.h"

#include <math.h>

#include "base/clock.h"

#define PERIOD_S 5.0
#define NOTABLE_ERROR 0.005

void rate_meter_init(struct rate_meter *meter, double rate_hz, int64_t now_ns)
{
	*meter = (struct rate_meter){
		.rate_hz = rate_hz,
		.period_start_ns = now_ns,
		.promptest.lag_s = INFINITY,
		.previous_promptest.lag_s = NAN,
	};
}

/* One loss spoils one period, so it takes two in a row, and the nearer one counts. */
static void judge(struct rate_meter *meter, double error)
{
	double nearer = fabs(error) < fabs(meter->previous_error) ? error : meter->previous_error;
	double measured_hz = meter->rate_hz * (1 + nearer);
	double notable_hz = NOTABLE_ERROR * fmax(measured_hz, meter->rate_hz);

	if (!(error * meter->previous_error > 0) || fabs(nearer) < NOTABLE_ERROR)
		meter->deviant_hz = 0;
	else if (fabs(measured_hz - meter->deviant_hz) > notable_hz)
		meter->deviant_hz = measured_hz;
	meter->previous_error = error;
}

/* They lie a period apart if the rate is wrong, and else may be too close to tell anything. */
static double error_between(struct arrival first, struct arrival second)
{
	return (first.lag_s - second.lag_s) / fmax(second.time_s - first.time_s, PERIOD_S / 2);
}

void rate_meter_count(struct rate_meter *meter, size_t count, int64_t now_ns)
{
	double elapsed_s = s_from_ns(now_ns - meter->period_start_ns);
	double lag_s;

	meter->samples += count;
	lag_s = elapsed_s - (double)meter->samples / meter->rate_hz;
	if (lag_s < meter->promptest.lag_s)
		meter->promptest = (struct arrival){ elapsed_s, lag_s };
	if (elapsed_s < PERIOD_S)
		return;

	judge(meter, error_between(meter->previous_promptest, meter->promptest));
	meter->previous_promptest.time_s = meter->promptest.time_s - elapsed_s;
	meter->previous_promptest.lag_s = meter->promptest.lag_s - lag_s;
	meter->promptest.lag_s = INFINITY;
	meter->period_start_ns = now_ns;
	meter->samples = 0;
}
