/* Starts captures, and collects their samples from the tapes. Main thread only. */
#pragma once

#include "capture/archive.h"

/* Starts as zeros. */
struct recorder {
	struct archive *archive;
	struct capture *running;
	uint64_t command_count;
};

/* What is to be captured. The channels have one source. */
struct capture_order {
	struct capture_channel channels[MAX_CAPTURE_CHANNELS];
	size_t channel_count;
	const struct vibmon_alarm_event *event; /* NULL for a command, whose event is now */
	double source_time_s;
	const struct config *config;
};

/* `message` gets the capture's name, or why there is none. */
MUST_CHECK int recorder_start(struct recorder *recorder, const struct capture_order *order,
			      char message[VIBMON_TEXT_SIZE]);

bool recorder_has_capture_of(const struct recorder *recorder, const char *alarm);

/* Call it at every tick. A capture whose source has stopped ends with what there is. */
void recorder_collect(struct recorder *recorder);

/* Ends the captures that read this tape. */
void recorder_release_tape(struct recorder *recorder, const struct tape *tape);
