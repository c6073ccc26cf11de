/* What a source hands to those that listen to one of its inputs. Its lock is held in each call. */
#pragma once

#include "source/driver.h"

#define MAX_DELIVERY 8192 /* samples */
#define NO_INPUT SIZE_MAX

/* From one opening of a source to its failure. */
struct run {
	uint64_t number; /* from 1 */
	double start_s;  /* the source's time at the run's sample 0 */
	double rate_hz;
	double pace;
	double timeout_s;
	bool is_hardware;
	bool bursts;
};

/* It says all about itself, so one that is dropped shows as a jump in the next one's position. */
struct delivery {
	struct run run;
	struct source_input input;
	uint64_t position; /* of the first sample in the run, lost ones counted */
	size_t count;
	uint32_t flags;
	bool ends;          /* a burst or a recording */
	int64_t arrival_ns; /* on the monotonic clock */
	int64_t instant_ns; /* of the last sample: its arrival, without the jitter */
};

/* A frame that the device computed. */
struct device_frame {
	const struct channel_frame *frame;
	bool only_buffers;
	bool is_first; /* of its run */
	double time_s;
	double duration_s;
	int64_t instant_ns;
	int64_t due_ns;
};

struct listener {
	const char *name;
	const char *input_name; /* a name, or a number from 1; NULL: the first */

	/* False if it had to drop the samples. */
	bool (*take)(struct listener *listener, const struct delivery *delivery,
		     const float *samples);
	/* At every tick while its input is gone. */
	void (*miss)(struct listener *listener, double time_s, int64_t now_ns);

	/* Only a channel has these. */
	void (*flush)(struct listener *listener); /* once all listeners have taken a delivery */
	bool (*is_behind)(struct listener *listener);
	void (*take_frame)(struct listener *listener, const struct device_frame *frame);
	struct speed_link *speed;

	/* The source's */
	size_t input;
	struct listener *next;
};
