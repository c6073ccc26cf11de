/*
 * libvibmon: read what vibmond measures, and send it commands.
 *
 * A point is a named value with a unit and flags, such as "motor_de.rms_raw". A group is the points
 * that update together, and one update is a frame.
 *
 * Functions that return int give 0 or more on success and a negative errno on failure.
 *
 * Functions marked "real-time" make no system call, take no lock, allocate nothing and finish in
 * bounded time. They never attach to a restarted daemon: they say VIBMON_STALE until
 * vibmon_refresh() or a waiting call has done so, which another thread may do at any time.
 *
 * A client, its groups and its points may be shared between threads. A frame belongs to one thread
 * at a time. Groups, points and every string returned stay valid until vibmon_close().
 *
 * Structures that the library fills come with their size, so that later releases can add members.
 */
#ifndef VIBMON_H
#define VIBMON_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vibmon;
struct vibmon_group;
struct vibmon_point;
struct vibmon_frame;

#define VIBMON_NAME_SIZE 32       /* of a name, with its terminating zero */
#define VIBMON_POINT_NAME_SIZE 64 /* of "group.point" */
#define VIBMON_TEXT_SIZE 256      /* of a label or a message */
#define VIBMON_MAX_BINS 32

/* Flags */

enum vibmon_flag {
	/* The value is NaN, because */
	VIBMON_FILLING = 1 << 0,     /* its window is not yet full */
	VIBMON_SETTLING = 1 << 1,    /* the sensor was just switched on or mended */
	VIBMON_BROKEN_WIRE = 1 << 2, /* the sensor is gone */
	VIBMON_NO_DATA = 1 << 3,     /* the source is gone */
	VIBMON_GAP = 1 << 4,         /* samples are missing */
	VIBMON_UNAVAILABLE = 1 << 5, /* it lacks a speed, a reference or the bandwidth */

	/* The value is kept, but */
	VIBMON_CLIPPED = 1 << 16,        /* the converter reached its limit */
	VIBMON_BAND_LIMITED = 1 << 17,   /* part of its range is above the source's bandwidth */
	VIBMON_SHORT = 1 << 18,          /* it comes from less than a full window */
	VIBMON_SPEED_CHANGING = 1 << 19, /* its band moved by more than the tolerance */
	VIBMON_SIMULATED = 1 << 20,      /* it comes from the simulator */
	VIBMON_STALE = 1 << 21,          /* the daemon stopped updating it */
};

/* Every flag that makes a value NaN, those of later releases included. */
#define VIBMON_INVALID 0xffffU

/* The name of one flag, such as "no_data", or NULL. Real-time. */
const char *vibmon_flag_name(uint32_t flag);

/* The client */

/* The library's release, such as "0.1.0". */
const char *vibmon_version(void);

/* What an error of this library means and what to do about it, as a sentence. */
const char *vibmon_strerror(int error);

/*
 * Attaches to a daemon. With `instance` NULL, that is $VIBMON_INSTANCE or else "vibmon".
 *
 * -ENOENT: no such daemon has started. -EPERM: the segment is not to be trusted. -EBADMSG: it is
 * damaged. -EPROTONOSUPPORT: it has another format. -EINVAL: `instance` is not a name.
 */
int vibmon_open(const char *instance, struct vibmon **ret);

/* Frees the client with its groups and points. Free its frames first. NULL is allowed. */
void vibmon_close(struct vibmon *client);

/*
 * Follows a restart or a reload. Returns 1 if it attached to a new segment, after which the lists
 * of groups and points may differ, and 0 if there was none. Errors are those of vibmon_open(); the
 * client stays usable.
 */
int vibmon_refresh(struct vibmon *client);

/*
 * Waits until, since this function's last return, any group has a new frame, an alarm has changed,
 * or the client has attached to a new segment. A negative timeout is for ever. -ETIMEDOUT; -EINTR
 * on a signal.
 */
int vibmon_wait(struct vibmon *client, int timeout_ms);

/* Groups and points. The _find functions give -ENXIO for an unknown name, the _at ones NULL. */

size_t vibmon_group_count(struct vibmon *client);
struct vibmon_group *vibmon_group_at(struct vibmon *client, size_t index);
int vibmon_group_find(struct vibmon *client, const char *name, struct vibmon_group **ret);
const char *vibmon_group_name(const struct vibmon_group *group);
const char *vibmon_group_label(const struct vibmon_group *group); /* "" without one */
const char *
vibmon_group_kind(const struct vibmon_group *group); /* channel, device, meter or output */
const char *vibmon_group_source(const struct vibmon_group *group); /* "" for an output */

size_t vibmon_point_count(const struct vibmon_group *group);
struct vibmon_point *vibmon_point_at(const struct vibmon_group *group, size_t index);
int vibmon_point_find(struct vibmon *client, const char *name, struct vibmon_point **ret);
struct vibmon_group *vibmon_point_group(const struct vibmon_point *point);
const char *vibmon_point_name(const struct vibmon_point *point);       /* "motor_de.rms_raw" */
const char *vibmon_point_short_name(const struct vibmon_point *point); /* "rms_raw" */
const char *vibmon_point_unit(const struct vibmon_point *point);       /* "" for a pure number */
const char *vibmon_point_label(const struct vibmon_point *point);

/*
 * The newest value and its flags. Real-time.
 *
 * With `flags` NULL a stale value is NaN too, since nothing else could tell the caller. A point
 * that a reload removed is NaN and VIBMON_UNAVAILABLE.
 */
float vibmon_point_read(const struct vibmon_point *point, uint32_t *flags);

/* Frames: a private copy of one update of a group, and the reader's place in their sequence. */

int vibmon_frame_new(struct vibmon_group *group, struct vibmon_frame **ret);
void vibmon_frame_free(struct vibmon_frame *frame);

/*
 * Copies the newest frame. Real-time.
 *
 * -ENXIO: a reload removed the group. -EAGAIN: no whole copy could be had. After a failure of this
 * or vibmon_frame_read_buffers() every value of the frame is NaN.
 */
int vibmon_frame_read(struct vibmon_frame *frame);

/*
 * Copies the frame after the one it holds, waiting for it up to `timeout_ms` (negative: for ever).
 * A new frame object holds the newest frame. With a timeout
 * of 0 it is real-time.
 *
 * -ETIMEDOUT, and -EINTR on a signal: the frame keeps its values, which turn stale if the daemon
 * has stopped. -ENXIO: a reload removed the group.
 */
int vibmon_frame_next(struct vibmon_frame *frame, int timeout_ms);

/* All real-time. */
float vibmon_frame_value(const struct vibmon_frame *frame, const struct vibmon_point *point,
			 uint32_t *flags);
uint64_t vibmon_frame_sequence(const struct vibmon_frame *frame);
/* Frames that vibmon_frame_next() had to pass over to reach this one. */
uint64_t vibmon_frame_missed(const struct vibmon_frame *frame);
/* Signal time since the source's first sample. */
double vibmon_frame_time_s(const struct vibmon_frame *frame);
/* The wall clock at that instant, since 1970. */
int64_t vibmon_frame_timestamp_ns(const struct vibmon_frame *frame);
/* The shaft's mean speed over the raw window, or NaN. */
double vibmon_frame_rpm(const struct vibmon_frame *frame);

/* Waveforms and spectra */

enum vibmon_buffer_kind {
	VIBMON_WAVEFORM_RAW,          /* g */
	VIBMON_WAVEFORM_ENVELOPE,     /* g */
	VIBMON_SPECTRUM_ACC_RAW,      /* g, peak */
	VIBMON_SPECTRUM_VEL_RAW,      /* mm/s, peak */
	VIBMON_SPECTRUM_ACC_ENVELOPE, /* g, peak */
	VIBMON_SPECTRUM_VEL_ENVELOPE, /* mm/s, peak */
};

struct vibmon_buffer {
	const float *values; /* oldest sample or 0 Hz first */
	size_t count;        /* 0 with a flag of VIBMON_INVALID */
	double step;         /* seconds between samples, or Hz between lines */
	double min_hz;       /* the range in which the signal is evaluated */
	double max_hz;
	uint32_t flags;
};

/*
 * Copies a channel's newest waveforms and spectra together with the frame they belong to. It may
 * allocate. -ENODATA: the group has none. Other errors as for vibmon_frame_read().
 */
int vibmon_frame_read_buffers(struct vibmon_frame *frame);

/* One of them, valid until the frame is next read. -ENODATA: the frame was read without. */
int vibmon_frame_buffer(const struct vibmon_frame *frame, enum vibmon_buffer_kind kind,
			struct vibmon_buffer *ret, size_t size);

/* Where in a spectrum a band lies. */
struct vibmon_band {
	uint32_t spectrum; /* enum vibmon_buffer_kind */
	uint32_t is_noise; /* its value is the median line of its range, not the RMS */
	uint32_t has_harmonics;
	float from_hz; /* both NaN if it follows the speed */
	float to_hz;
	float order; /* both NaN unless it does */
	float tolerance_hz;
};

/* -ENODATA: the point is not one of the configured bands. -ENXIO: a reload removed it. */
int vibmon_band_read(const struct vibmon_point *point, struct vibmon_band *ret, size_t size);

/* The diagnosis of a channel's rolling bearing */

enum vibmon_fault {
	VIBMON_FAULT_NONE, /* none is named, which is good news only with the reason NO_EVIDENCE */
	VIBMON_FAULT_OUTER,
	VIBMON_FAULT_INNER,
	VIBMON_FAULT_BALL,
	VIBMON_FAULT_CAGE,
};

#define VIBMON_FAULT_SLOTS 8 /* in arrays by enum vibmon_fault; those not in use are NaN */
#define VIBMON_MAX_FAULT_LINES 12

enum vibmon_reason {
	VIBMON_REASON_INCONCLUSIVE, /* the evidence is mixed or weak, or the flags say why */
	VIBMON_REASON_EVIDENCE,     /* a fault is named */
	VIBMON_REASON_NO_EVIDENCE,  /* the bearing was examined, and shows no fault */
	VIBMON_REASON_STOPPED,
	VIBMON_REASON_NO_SPEED,
};

/* A line that was found in the spectrum of the envelope. */
struct vibmon_fault_line {
	float frequency_hz;
	float order;
	float height_db;  /* over the floor */
	int32_t harmonic; /* of the fault's frequency, from 1 */
	int32_t sideband; /* 0, or -1 and 1: the shaft's for the inner race, the cage's for balls */
};

struct vibmon_diagnosis {
	uint32_t flags;   /* enum vibmon_flag */
	uint32_t bearing; /* enum vibmon_fault: the verdict */
	uint32_t reason;  /* enum vibmon_reason */
	uint32_t suspect; /* enum vibmon_fault: whose lines these are, also when inconclusive */
	int64_t timestamp_ns;
	double time_s;

	/* NaN where there is none */
	float rpm;         /* the stated speed, corrected by the shaft's lines in the spectrum */
	float turns;       /* of the shaft, that the verdict rests on */
	float band_min_hz; /* the band in whose envelope the lines were found */
	float band_max_hz;
	float expected_hz[VIBMON_FAULT_SLOTS]; /* without slip; for balls twice their spin */
	float score_db[VIBMON_FAULT_SLOTS];    /* the mean height of a fault's harmonics */

	uint32_t line_count;
	uint32_t reserved;
	struct vibmon_fault_line lines[VIBMON_MAX_FAULT_LINES]; /* by rising frequency */
};

/*
 * The newest verdict and its evidence. Real-time. A stale or invalid one never has the reason
 * VIBMON_REASON_NO_EVIDENCE, nor has the one left in `ret` after a failure.
 *
 * -ENODATA: the group has no bearing. -ENXIO: a reload removed the group. -EAGAIN: no whole copy
 * could be had.
 */
int vibmon_diagnosis_read(const struct vibmon_group *group, struct vibmon_diagnosis *ret,
			  size_t size);

/* Such as "outer" and "no_evidence", or NULL. Real-time. */
const char *vibmon_bearing_fault_name(uint32_t fault);
const char *vibmon_diagnosis_reason_name(uint32_t reason);

/* Statistics. Times are the wall clock since 1970, and 0 for never. Extremes are NaN until then. */

struct vibmon_statistics {
	uint32_t flags; /* VIBMON_SIMULATED, VIBMON_STALE */
	uint32_t bin_count;

	/* Since the last reset */
	int64_t since_ns;
	int64_t min_timestamp_ns;
	int64_t max_timestamp_ns;
	float min;
	float max;

	/* Between the last two latches */
	int64_t interval_start_ns;
	int64_t interval_end_ns;
	uint64_t interval_cycles;       /* every frame */
	uint64_t interval_valid_cycles; /* those that counted: neither NaN nor clipped */
	float interval_min;
	float interval_max;

	/* Bin i runs from edges[i - 1], included, to edges[i]. The outer two are open-ended. */
	float delay_s;
	float edges[VIBMON_MAX_BINS - 1];
	double seconds[VIBMON_MAX_BINS];
	uint64_t entries[VIBMON_MAX_BINS];
};

/* Real-time. -ENXIO: a reload removed the point. -EAGAIN: no whole copy could be had. */
int vibmon_statistics_read(const struct vibmon_point *point, struct vibmon_statistics *ret,
			   size_t size);

/* Status. The functions with an index give -ENXIO past the last. */

struct vibmon_daemon_status {
	uint32_t flags; /* VIBMON_STALE: the daemon is dead or hangs */
	uint32_t pid;
	double uptime_s;

	/* Over all starts */
	uint64_t starts;
	double total_s;
	double with_source_s; /* at least one source was running */
	double without_source_s;

	char version[VIBMON_NAME_SIZE];
};

enum vibmon_source_state {
	VIBMON_SOURCE_STARTING,
	VIBMON_SOURCE_RUNNING,
	VIBMON_SOURCE_FAILED, /* it is tried again; the message says why */
	VIBMON_SOURCE_ENDED,  /* a recording was played to its end */
};

struct vibmon_source_status {
	uint32_t flags;   /* VIBMON_SIMULATED, VIBMON_STALE */
	uint32_t state;   /* enum vibmon_source_state */
	double rate_hz;   /* NaN until known, and for a source without samples */
	uint64_t samples; /* per input, since the daemon started */
	uint64_t lost_samples;
	uint64_t failures;
	char name[VIBMON_NAME_SIZE];
	char type[VIBMON_NAME_SIZE];
	char label[VIBMON_TEXT_SIZE];
	char message[VIBMON_TEXT_SIZE];
};

struct vibmon_speed_status {
	double rpm;     /* NaN: none was set, or it expired */
	uint32_t flags; /* VIBMON_UNAVAILABLE, VIBMON_STALE */
	uint32_t reserved;
	char name[VIBMON_NAME_SIZE];
	char origin[VIBMON_NAME_SIZE]; /* "configuration", "client", "ratio" or "tachometer" */
	char label[VIBMON_TEXT_SIZE];
};

/* Something that needs attention and does not stop the daemon, such as a full disk. */
struct vibmon_warning {
	char message[2 * VIBMON_TEXT_SIZE];
};

int vibmon_daemon_read(struct vibmon *client, struct vibmon_daemon_status *ret, size_t size);
int vibmon_source_read(struct vibmon *client, size_t index, struct vibmon_source_status *ret,
		       size_t size);
int vibmon_speed_read(struct vibmon *client, size_t index, struct vibmon_speed_status *ret,
		      size_t size);
int vibmon_warning_read(struct vibmon *client, size_t index, struct vibmon_warning *ret,
			size_t size);

/* Alarms */

/* Test for VIBMON_ALARM_OK: the order is not that of severity. */
enum vibmon_alarm_state {
	VIBMON_ALARM_FAULT, /* its value cannot be judged, and the reason says why */
	VIBMON_ALARM_OK,
	VIBMON_ALARM_WARNING,
	VIBMON_ALARM_ALARM,
};

/* Such as "warning", or NULL. Real-time. */
const char *vibmon_alarm_state_name(uint32_t state);

struct vibmon_alarm {
	uint32_t flags;   /* those of its value, and VIBMON_STALE */
	uint32_t state;   /* enum vibmon_alarm_state */
	int64_t since_ns; /* the wall clock when it took that state */

	/* In the point's unit, and NaN where there is none. */
	float value;
	float warning_limit;
	float alarm_limit;
	float baseline;

	float learning_left_s;
	uint32_t is_below;   /* it watches for values below its limits */
	uint32_t is_latched; /* it waits to be acknowledged */
	uint32_t reserved;
	char name[VIBMON_NAME_SIZE];
	char point[VIBMON_POINT_NAME_SIZE];

	/*
	 * "" while the value is being judged. Else "starting", "learning" or "suspended", or one of
	 * the faults "no_value", "no_condition", "no_baseline" and "stale".
	 */
	char reason[VIBMON_NAME_SIZE];
	char label[VIBMON_TEXT_SIZE];
};

/* -ENXIO past the last. A reload may move an alarm to another index. Real-time. */
int vibmon_alarm_read(struct vibmon *client, size_t index, struct vibmon_alarm *ret, size_t size);

/* A change of an alarm's state. */
struct vibmon_alarm_event {
	uint64_t number; /* from 1, over all alarms, and on through restarts */
	int64_t timestamp_ns;
	double time_s; /* the signal time of the point's group */
	uint32_t state;
	uint32_t previous_state;
	float value;
	uint32_t flags;
	char name[VIBMON_NAME_SIZE];
	char point[VIBMON_POINT_NAME_SIZE];
	char reason[VIBMON_NAME_SIZE]; /* as the alarm's, or "acknowledged" */
};

/*
 * Of the newest 128 events, the oldest whose number is above `after`. -ENODATA. Real-time.
 *
 * A daemon that was killed gives the numbers since its last save out again. After
 * vibmon_refresh() has returned 1, read from 0 and go by the timestamps.
 */
int vibmon_alarm_event_read(struct vibmon *client, uint64_t after, struct vibmon_alarm_event *ret,
			    size_t size);

/* Copies the path of the folder in which the daemon writes captures. -ERANGE: it does not fit. */
int vibmon_capture_folder(struct vibmon *client, char *ret, size_t size);

/*
 * Commands, open to root and the group vibmon. Each waits for the daemon's answer, so none is
 * real-time. Latched or reset statistics are in shared memory when the call returns.
 *
 * -EACCES: not allowed. -ECONNREFUSED: no daemon listens. -ETIMEDOUT: it did not answer. Otherwise
 * the daemon refused, and vibmon_reply() says why.
 *
 * A `target` is a group, a point, or NULL for everything.
 */

/* With `valid_s` above 0 the speed expires unless it is set again; with 0 as configured. */
int vibmon_speed_set(struct vibmon *client, const char *name, double rpm, double valid_s);

/* The K(t) references of a channel. NaN leaves one as it is. */
int vibmon_references_set(struct vibmon *client, const char *channel, double rms_raw_g,
			  double peak_raw_g, double rms_high_frequency_g,
			  double peak_high_frequency_g);

/* Takes the references from the recent frames of a channel, or of all with NULL. */
int vibmon_references_learn(struct vibmon *client, const char *channel);

/* Publishes the interval's extremes and starts the next interval. */
int vibmon_statistics_latch(struct vibmon *client, const char *target);
int vibmon_statistics_reset(struct vibmon *client, const char *target);

/* Ends the latch of an alarm, or of all with NULL. */
int vibmon_alarm_acknowledge(struct vibmon *client, const char *alarm);

/* Starts to learn the baseline of an alarm, of the alarms on a group, or of all with NULL. */
int vibmon_baseline_learn(struct vibmon *client, const char *name, double seconds);

int vibmon_meter_trigger(struct vibmon *client, const char *meter);
int vibmon_meter_enable(struct vibmon *client, const char *meter, int enabled);

/* Any command, as words with spaces between them. */
int vibmon_command(struct vibmon *client, const char *command);

/* The daemon's answer to this thread's last command, or why there was none. */
const char *vibmon_reply(void);

#ifdef __cplusplus
}
#endif

#endif
