/* The tapes of a setup's channels, and the captures that its alarms ask for. Main thread only. */
#pragma once

#include "capture/recorder.h"

struct setup;

/* Each of these is the part of the setup's function of the same name. */
MUST_CHECK int tapes_init(struct setup *setup, const struct setup *running);
void tapes_start(const struct setup *setup);
void tapes_stop(struct setup *setup, const struct setup *other);

/* Its tape is NULL if the channel is not recorded. */
struct capture_channel tapes_channel(const struct setup *setup,
				     const struct channel_config *channel);

/* Starts a capture if the change is a rise of an alarm that asks for one. */
void tapes_capture_event(const struct setup *setup, const struct vibmon_alarm_event *event,
			 struct warnings *warnings);
