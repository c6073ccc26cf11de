/*
 * Tells lost samples from late ones, which libiio does not. No I/O, no clock.
 *
 * A sample's lag is its time less the time that its number calls for. Samples that were only late
 * are followed by a rush that takes the lag back to what it was; lost ones raise it for good. Until
 * it is known which, the samples are in doubt and must not be used.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum loss_verdict {
	LOSS_NONE,     /* these samples follow on, and so do all that were in doubt */
	LOSS_IN_DOUBT, /* keep them for a later verdict */
	LOSS_BEFORE,   /* `missing` were lost just before those in doubt, which are good */
	LOSS_AMONG,    /* `missing` were lost somewhere among those in doubt: drop them all */
	LOSS_ONGOING,  /* some are lost, and LOSS_AMONG will say how many: drop those in doubt */
};

struct loss_meter {
	/* With LOSS_BEFORE and LOSS_AMONG; at least 1. */
	uint64_t missing;
	/* The most samples that are ever in doubt before a call. */
	size_t max_doubtful;

	double rate_hz;
	double drift;       /* how much slower than its rate the device may run, as a share */
	double tolerance_s; /* a lag up to this is on time */
	double overrun_s;   /* a lag from this on has overrun the buffer */
	size_t capacity;    /* of that buffer */
	size_t patience;    /* samples without a fall in the lag that prove a loss */
	bool by_timestamps;

	bool has_started;
	int64_t last_ns;
	double lag_s; /* above the usual */

	size_t doubtful;
	size_t since_fall;
	double least_lag_s;
	bool has_overrun;
	size_t until_gap; /* samples that may still precede an overrun's gap */
};

/* For blocks, timed as they arrive from a buffer of `capacity` samples. */
void loss_meter_init_arrivals(struct loss_meter *meter, double rate_hz, double drift, size_t block,
			      size_t capacity);

/* For single samples, timed by the device. */
void loss_meter_init_timestamps(struct loss_meter *meter, double rate_hz, double drift);

/* Whether timestamps tell when each sample was taken, rather than when a batch was fetched. */
bool timestamps_are_regular(const int64_t *times_ns, size_t count, double rate_hz);

/* Judges `count` more samples by the time of the last. */
enum loss_verdict loss_meter_judge(struct loss_meter *meter, size_t count, int64_t time_ns);
