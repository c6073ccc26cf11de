#include "protection/baseline.h"

#include <math.h>
#include <stdlib.h>

#define ROUNDING_S 1e-9

void learning_start(struct learning *learning, double seconds)
{
	*learning = (struct learning){ .wanted_s = seconds };
}

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(const struct learning *learning)
{
	double means[BASELINE_STRETCHES];
	size_t count = 0;

	for (size_t i = 0; i < BASELINE_STRETCHES; i++) {
		if (learning->weights_s[i] > 0)
			means[count++] = learning->sums[i] / learning->weights_s[i];
	}
	qsort(means, count, sizeof(means[0]), compare_doubles);
	return count > 0 ? (means[(count - 1) / 2] + means[count / 2]) / 2 : NAN;
}

bool learning_add(struct learning *learning, double value, double duration_s, double *ret_baseline)
{
	if (learning->wanted_s == 0)
		return false;

	size_t stretch = (size_t)(learning->done_s / learning->wanted_s * BASELINE_STRETCHES);

	learning->sums[stretch] += value * duration_s;
	learning->weights_s[stretch] += duration_s;
	learning->done_s += duration_s;
	if (learning_left_s(learning) > ROUNDING_S)
		return false;
	*ret_baseline = median(learning);
	*learning = (struct learning){};
	return true;
}
