#include "analyze/summary.h"

#include "output/message.h"

void summary_add_cycle(struct summary *summary, struct reading reading)
{
	if (reading.flags & VIBMON_INVALID) {
		summary->missing_flags |= reading.flags;
		return;
	}
	if (summary->count == summary->capacity) {
		summary->capacity = 2 * summary->capacity + 64;
		summary->values =
			allocated(reallocarray(summary->values, summary->capacity, sizeof(float)));
	}
	summary->values[summary->count++] = reading.value;
	summary->value_flags |= reading.flags;
}

void summary_clear(struct summary *summary)
{
	free(summary->values);
	*summary = (struct summary){};
}

static int compare_floats(const void *left, const void *right)
{
	float a = *(const float *)left;
	float b = *(const float *)right;

	return (a > b) - (a < b);
}

static double median(float *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare_floats);
	return ((double)values[(count - 1) / 2] + values[count / 2]) / 2;
}

struct reading summary_result(struct summary *summary)
{
	if (summary->count > 0)
		return reading_make(median(summary->values, summary->count), summary->value_flags);
	if (!(summary->final.flags & VIBMON_INVALID))
		return summary->final;

	/* Every recording begins by filling, which explains nothing if there is another reason. */
	uint32_t reasons = (summary->missing_flags | summary->final.flags) & VIBMON_INVALID;

	return reading_make(NAN, reasons == VIBMON_FILLING ? reasons : reasons & ~VIBMON_FILLING);
}
