/* One capture: samples from around an event, as they are collected and then written. */
#pragma once

#include <json.h>

#include "capture/tape.h"
#include "group.h"

#define MAX_CAPTURE_CHANNELS 16
#define CAPTURE_NAME_SIZE 96

struct capture_channel {
	struct tape *tape;
	struct group *group;
};

struct capture {
	struct capture *next;
	char name[CAPTURE_NAME_SIZE];             /* of its files, without their ending */
	char alarm[VIBMON_NAME_SIZE];             /* "" after a command */
	struct tape *tapes[MAX_CAPTURE_CHANNELS]; /* until it is collected */
	size_t channel_count;

	struct run run;
	int64_t event;    /* the sample at the event */
	struct span span; /* that is wanted, and in the end that it has */
	int64_t collected;
	int64_t progress_ns;
	float *samples_g; /* channel after channel for each instant */

	json_object *description;
	uint64_t quota_bytes;
};

static inline size_t capture_bytes(const struct capture *capture)
{
	return (size_t)span_length(capture->span) * capture->channel_count * sizeof(float);
}

/*
 * Describes what cannot be had later. `event` is NULL after a command, and `source_time_s` is that
 * of the event. Returns NULL without memory.
 */
json_object *capture_describe(const struct capture_channel *channels, size_t count,
			      const struct vibmon_alarm_event *event, double source_time_s);

/* Adds what is known once the samples are collected. */
void capture_describe_samples(const struct capture *capture);

void capture_free(struct capture *capture);
