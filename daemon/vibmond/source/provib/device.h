/* One sensor, and what its three modes share. A function that fails has set the message. */
#pragma once

#include "fieldbus/provib_stream.h"
#include "source/provib/bus.h"

#define PROVIB_MAX_SAMPLES PROVIB_MAX_BURST_SAMPLES
#define PROVIB_NOT_READ (-1)

struct provib {
	struct source *source;
	const struct provib_settings *settings;
	struct provib_seat seat;
	struct provib_link link;

	int codes[PROVIB_PARAMETER_COUNT]; /* in force, or PROVIB_NOT_READ */
	double full_scale_g;
	int64_t next_ns; /* of the next poll or burst */

	struct {
		size_t next_to_verify;
		uint32_t first_alarms;
		uint32_t alarms;
		uint32_t doubts;
		unsigned int odd_means;
	} poll;

	struct {
		uint8_t bytes[PROVIB_MAX_SAMPLES * PROVIB_MARKED_STRIDE + PROVIB_MAX_FEED];
		unsigned int spoilt; /* in a row */
		bool has_succeeded;
	} burst;

	struct {
		struct provib_stream stream;
		int64_t block_ns;
		unsigned int rate_measurements;
		unsigned int wrong_rates; /* in a row */
		double rate_ratio;        /* measured over stated, smoothed */
	} continuous;

	float samples[PROVIB_AXES][PROVIB_MAX_SAMPLES];
};

/* Sets the message for an error of the link, and returns the error. 0 passes. */
int provib_fail(struct provib *device, int error);

/* Greets the sensor and writes the settings that differ. It saves nothing. */
MUST_CHECK int provib_configure(struct provib *device);

/* Fails if the sensor no longer has the code, as after a restart. */
MUST_CHECK int provib_verify(struct provib *device, enum provib_parameter parameter);

/* The longest that a turn on the bus and the wait for it take, a burst's own length apart. */
double provib_turn_s(const struct provib *device);

/* Runs the step during a turn on the bus. Each mode's start is such a step. */
MUST_CHECK int provib_take_turn(struct provib *device, int (*step)(struct provib *device));
MUST_CHECK int provib_start_polling(struct provib *device);
MUST_CHECK int provib_poll(struct provib *device);
MUST_CHECK int provib_start_bursts(struct provib *device);
MUST_CHECK int provib_read_burst(struct provib *device);
MUST_CHECK int provib_start_stream(struct provib *device);
MUST_CHECK int provib_read_stream(struct provib *device);

size_t provib_points(const struct source_config *source, const struct point_description **ret);

/* samples.c */
double provib_g(const struct provib *device, double counts);
bool provib_is_clipped(const struct provib *device, int counts);
MUST_CHECK int provib_start_samples(struct provib *device, double timeout_s);
void provib_deliver(struct provib *device, const struct provib_frames *frames);

/* `mean` is in counts. Gravity's size shows a wrong scale. */
double provib_gravity_g(const struct provib *device, const double mean[PROVIB_AXES]);
bool provib_is_gravity_odd(const struct provib *device, double gravity_g);
void provib_remark_on_gravity(struct provib *device, double gravity_g);

/* The power of two by which gravity is off: 1 if it is right, and 0 if there is none. */
double provib_scale_error(double gravity_g);

/* Fails if gravity is off by a power of two, and remarks on it if it is off otherwise. */
MUST_CHECK int provib_check_scale(struct provib *device, const double mean[PROVIB_AXES]);
