/*
 * What a driver is, and what the daemon does for it.
 *
 * Each source has a thread that calls open(), then read() until it fails, then close(), and starts
 * over after a back-off. The daemon flags the source's points meanwhile, counts the time away as
 * lost samples, and logs. A driver never logs, and allocates only in open(). Call the source_
 * functions from that thread only.
 */
#pragma once

#include "analysis/channel.h"
#include "config/config.h"

#define SOURCE_END 1 /* from read(): there will be no more */
#define SOURCE_REPLY_SIZE 2048

struct source;

struct source_driver {
	struct source_type type;
	/* It can be paused without loss, so source_deliver() waits for room rather than drop. */
	bool can_wait;

	/* On failure it releases what it took, and close() is not called. */
	int (*open)(struct source *source, const void *settings, void **ret_state);
	/* Waits for the next data and delivers it, best about every 20 ms. 0, SOURCE_END or error.
	 */
	int (*read)(void *state);
	void (*close)(void *state);

	/*
	 * Optional. Makes a read() return that does not watch source_stop_fd(). The main thread
	 * calls it, between open() and close(), to stop the source or when it is silent past its
	 * timeout. It must not block.
	 */
	void (*cancel)(void *state);

	/* Optional. Runs a client's "device NAME WORD..." between two reads. `reply` is text. */
	int (*command)(void *state, size_t count, char *const *words,
		       char reply[SOURCE_REPLY_SIZE]);
};

/* Every driver, and then NULL. */
extern const struct source_driver *const source_drivers[];

struct source_input {
	char name[VIBMON_NAME_SIZE];
	bool is_voltage; /* its samples are in mV at the sensor if so, else in g */
	/* A sample at or beyond either is clipped. Infinite without a known limit. */
	float clip_low;
	float clip_high;
};

struct source_stream {
	const struct source_input *inputs; /* none for a device that gives only readings */
	size_t input_count;
	double rate_hz;
	double pace;      /* seconds of signal in a second of the clock. 0: 1 */
	double timeout_s; /* delivering nothing for this long is a failure. 0: 2 s */
	bool is_hardware; /* so a voltage input has to settle */
	bool bursts;      /* one frame for each source_end_burst(), and none for cycles */
};

/* open() says once what it will deliver. The stream is copied. A failure has its message set. */
MUST_CHECK int source_start(struct source *source, const struct source_stream *stream);

/* Whether anything listens to an input just now. The others need not be delivered. */
bool source_wants(struct source *source, size_t input);

/*
 * The next `count` samples of every input, the last of which has just arrived. samples[i] may be
 * NULL, for an input that was not wanted. `flags` is NULL, or for each input VIBMON_BROKEN_WIRE,
 * VIBMON_CLIPPED or 0. A NaN is a sample that only this input lacks.
 * With `samples` NULL they are all lost, and unlike with source_lose() frames go on meanwhile.
 */
void source_deliver(struct source *source, const float *const *samples, const uint32_t *flags,
		    size_t count);

/* `count` samples of every input were lost before those that come next. At least 1 if unknown. */
void source_lose(struct source *source, uint64_t count);

/* The pause before the next burst is no loss. */
void source_end_burst(struct source *source);

/* A frame of the device's own group, as type.points describes it. */
void source_publish(struct source *source, const struct reading *readings);

/*
 * For a type that analyses: the channels configured on it, which stay the same while it is open.
 * The daemon sets the frame's time, fills in the K(t) values from its references, and does not
 * look at the frame's buffers.
 */
size_t source_channel_count(struct source *source);
const struct channel_config *source_channel(struct source *source, size_t index);
double source_channel_shaft_hz(struct source *source, size_t index); /* NaN without a speed */
void source_publish_channel(struct source *source, size_t index, const struct channel_frame *frame);

/*
 * Buffers that took a while to fetch, with the readings of the same moment, which was
 * `measured_ns` on the monotonic clock. One that the device did not give is VIBMON_UNAVAILABLE.
 */
void source_publish_buffers(struct source *source, size_t index, const struct channel_frame *frame,
			    int64_t measured_ns);

/*
 * For a type that drives an output; any thread may ask. The demand is 1 or 0 for a switch, and mA
 * for a current. NaN asks for the safe state, as it does 2 s after the main thread hangs. open()
 * begins with that state, and close() ends with it.
 */
bool source_is_driven(struct source *source);
double source_demand(struct source *source);

/* Sets the message that status and the log give for a failure, and returns `error`. */
PRINTF_LIKE(3) int source_fail(struct source *source, int error, const char *format, ...);

/* A standing remark on a source that runs, such as a rate that was rounded. */
PRINTF_LIKE(2) void source_remark(struct source *source, const char *format, ...);
void source_clear_remark(struct source *source);

/* Readable once the source is to stop; read() should then return. Poll it, never read it. */
int source_stop_fd(struct source *source);

/* On the monotonic clock. False if the source is to stop. */
bool source_sleep_until(struct source *source, int64_t deadline_ns);

const struct source_config *source_get_config(struct source *source);
