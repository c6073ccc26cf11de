#include "analyze/verdicts.h"

#define STEADY_TURNS 256

void verdicts_add(struct verdicts *verdicts, const struct vibmon_diagnosis *diagnosis)
{
	bool is_judged = !(diagnosis->flags & VIBMON_INVALID);

	if (is_judged || !verdicts->has_judged)
		verdicts->newest = *diagnosis;
	verdicts->has_judged |= is_judged;
	if (is_judged && diagnosis->turns >= STEADY_TURNS) {
		verdicts->steady_count++;
		verdicts->counts[diagnosis->bearing]++;
		verdicts->named[diagnosis->bearing] = *diagnosis;
	}
}

struct vibmon_diagnosis verdicts_result(const struct verdicts *verdicts)
{
	size_t most = VIBMON_FAULT_OUTER;

	for (size_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		if (verdicts->counts[fault] > verdicts->counts[most])
			most = fault;
	if (verdicts->newest.bearing != VIBMON_FAULT_NONE || verdicts->counts[most] == 0)
		return verdicts->newest;

	struct vibmon_diagnosis result = verdicts->named[most];

	if (2 * verdicts->counts[most] < verdicts->steady_count) {
		result.bearing = VIBMON_FAULT_NONE;
		result.reason = VIBMON_REASON_INCONCLUSIVE;
	}
	return result;
}
