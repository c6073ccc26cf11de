/* The shaft's recent speeds, by input sample, in constant memory. */
#pragma once

#include <stddef.h>

#include "dsp/span.h"

/* Speeds that last less than this part of the log's length are merged with their like. */
#define SPEED_LOG_RESOLUTION 256
#define SPEED_LOG_CAPACITY (2 * SPEED_LOG_RESOLUTION + 4)

/* The mean is NaN if the speed was unknown at any time. */
struct speed_range {
	double mean_hz;
	double min_hz;
	double max_hz;
};

struct speed_entry {
	int64_t begin; /* it ends where the next begins */
	struct speed_range speed;
};

struct speed_log {
	int64_t brief_length;
	size_t newest;
	size_t count;
	struct speed_entry entries[SPEED_LOG_CAPACITY];
};

/* Starts without a speed, and remembers at least `length` samples back. */
void speed_log_init(struct speed_log *log, int64_t length);
void speed_log_set(struct speed_log *log, int64_t position, double shaft_hz);
struct speed_range speed_log_over(const struct speed_log *log, struct span span);
