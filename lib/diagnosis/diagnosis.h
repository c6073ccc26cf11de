/*
 * Names the fault of a rolling bearing: samples and a speed in, a verdict with its evidence out.
 * docs/diagnosis.md describes the method.
 *
 * It does no I/O, reads no clock and allocates only in diagnosis_new().
 */
#pragma once

#include "base/macros.h"
#include "diagnosis/machine.h"

struct diagnosis;

/* The samples carry nothing above `bandwidth_hz`. -ERANGE for a bearing that cannot be. */
MUST_CHECK int diagnosis_new(const struct machine *machine, double rate_hz, double bandwidth_hz,
			     struct diagnosis **ret);
void diagnosis_free(struct diagnosis *diagnosis);

/*
 * Takes samples in g, with the shaft's speed (NaN: not known) and what is known of them all. A flag
 * of VIBMON_INVALID, a standstill or the lack of a speed ends the evidence so far.
 */
void diagnosis_feed(struct diagnosis *diagnosis, const float *samples_g, size_t count,
		    double shaft_hz, uint32_t flags);

/* Forgets everything. Until there is a verdict again, `flags` say why there is none. */
void diagnosis_restart(struct diagnosis *diagnosis, uint32_t flags);

/* Ends a recording: judges what there is, however short. A restart has to follow. */
void diagnosis_finish(struct diagnosis *diagnosis);

/* Valid until the next call of any of these. It has no times. */
const struct vibmon_diagnosis *diagnosis_result(struct diagnosis *diagnosis);

/* The speed that the spectrum shows, over the stated one. 1 without a verdict of full length. */
double diagnosis_speed_correction(struct diagnosis *diagnosis);
