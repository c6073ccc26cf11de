/* Weighs the faults against each other. */
#pragma once

#include "diagnosis/family.h"

/* Sets the verdict, its reason, the scores and the evidence. */
void verdict_reach(const struct survey *survey, const struct machine *machine,
		   struct vibmon_diagnosis *diagnosis);
