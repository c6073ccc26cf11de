/* An open X20CM4800X, and the steps that continuous and burst mode are made of. */
#pragma once

#include "exchange.h"

#define CM4800X_BLOCK 4096
/* In rounds: about 2 s. */
#define CM4800X_PATIENCE 100

#define CM4800X_START_TIME_REGISTER(input) (uint16_t)(788 + 8 * (input))
#define CM4800X_STOP_TIME_REGISTER(input) (uint16_t)(820 + 8 * (input))

struct cm4800x {
	struct source *source;
	const struct cm4800x_settings *settings;
	struct cm4800x_plan plan;
	unsigned int wanted; /* the inputs that something listened to, when it was configured */
	struct cm4800x_exchange exchange;
	struct cm4800x_judge judges[CM4800X_INPUTS];

	struct cm4800x_view view; /* as of the last cm4800x_wait() */
	/*
	 * Patience is counted in rounds: waits in which the bus has moved on. Neither clock would
	 * do alone, since the bus may stand still, and a late process sees many cycles at once.
	 */
	int64_t round_ns;
	unsigned int quiet_rounds; /* since a byte last arrived */

	bool remarks;
	int64_t remark_ns;

	/* Continuous mode. */
	bool recovering;
	int64_t bridged_ns; /* up to when a recovery has reported its loss */
	uint32_t start_nettime_us;
	int64_t start_ns;
	uint64_t delivered; /* since that start, with what a recovery has reported */
	int64_t delivered_ns;
	unsigned int starved_rounds;
	double lag_s;

	/* Burst mode. */
	int64_t next_burst_ns;

	uint8_t bytes[4 * CM4800X_BLOCK];
	float samples_mv[CM4800X_INPUTS][CM4800X_BLOCK];
};

/* Sleeps briefly, and renews the view. 1 if that was a round, else 0 or an error. */
MUST_CHECK int cm4800x_wait(struct cm4800x *device);

/* Configures the inputs that are wanted, and leaves them stopped, with empty buffers. */
MUST_CHECK int cm4800x_prepare(struct cm4800x *device);
/* The same for a device that has run. It fails if the module has restarted. */
MUST_CHECK int cm4800x_prepare_again(struct cm4800x *device);
bool cm4800x_lacks_inputs(struct cm4800x *device);

/* Waits until the measurement has stopped and its last byte has arrived. */
MUST_CHECK int cm4800x_drain(struct cm4800x *device);
/* Starts a measurement, and waits until it runs. */
MUST_CHECK int cm4800x_begin(struct cm4800x *device);

/* The samples that every input has gathered. */
size_t cm4800x_available(const struct cm4800x *device);
MUST_CHECK int cm4800x_deliver(struct cm4800x *device, size_t count);
/* Delivers one missing sample. */
void cm4800x_deliver_gap(struct cm4800x *device);

/* Whether samples were lost since cm4800x_begin(). If so, it remarks on the cause. */
bool cm4800x_notice_loss(struct cm4800x *device);

MUST_CHECK int cm4800x_start_continuous(struct cm4800x *device);
MUST_CHECK int cm4800x_read_continuous(struct cm4800x *device);
MUST_CHECK int cm4800x_read_burst(struct cm4800x *device);
