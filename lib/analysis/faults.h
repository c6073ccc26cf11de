/* The points that follow from what is known of the machine: a band for each fault, and scores. */
#pragma once

#include "analysis/band.h"

size_t fault_point_count(const struct machine *machine);
struct point_description fault_point(const struct machine *machine, size_t index);

/*
 * `spectra` and `speeds` are by enum band_signal. The true speed may be `correction` times those.
 * `diagnosis` is NULL without a bearing.
 */
void fault_readings(const struct machine *machine, const struct spectrum *const *spectra,
		    const struct speed_range *speeds, double correction,
		    const struct vibmon_diagnosis *diagnosis, struct reading *ret);
