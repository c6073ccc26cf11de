/* The one verdict that stands for a whole recording. */
#pragma once

#include "diagnosis/machine.h"

struct verdicts {
	struct vibmon_diagnosis newest; /* that had evidence to judge, if any had */
	bool has_judged;

	/* Of the frames with a long average behind them, by the fault that they named */
	uint64_t steady_count;
	uint64_t counts[FAULT_COUNT];
	struct vibmon_diagnosis named[FAULT_COUNT];
};

void verdicts_add(struct verdicts *verdicts, const struct vibmon_diagnosis *diagnosis);

/*
 * The last verdict, unless that names nothing while a fault was named earlier. Then it is that
 * fault if it was named for half of the time, and else inconclusive.
 */
struct vibmon_diagnosis verdicts_result(const struct verdicts *verdicts);
