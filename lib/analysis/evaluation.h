/* Turns the signals' windows into a frame. */
#pragma once

#include "analysis/spectra.h"
#include "diagnosis/diagnosis.h"

struct evaluation {
	const struct channel_settings *settings;
	const struct signals *signals;
	const struct intake *intake;
	struct references references;
	struct speed_log raw_speeds;
	struct speed_log envelope_speeds;
	struct spectrum_analyser analyser;
	struct spectra raw;
	struct spectra envelope;
	struct spectra iso;          /* unused where raw is the same signal */
	struct diagnosis *diagnosis; /* NULL without a bearing */
	int64_t diagnosed;           /* the wideband samples that it has had */
	struct reading readings[MAX_CHANNEL_POINTS];
};

/* `evaluation` starts zeroed, keeps the pointers, and is to be destroyed after a failure too. */
MUST_CHECK int evaluation_init(struct evaluation *evaluation,
			       const struct channel_settings *settings,
			       const struct signals *signals, const struct intake *intake);
void evaluation_destroy(struct evaluation *evaluation);

/* From the next input sample on. */
void evaluation_set_speed(struct evaluation *evaluation, double shaft_hz);

/* Call these after each signals_restart(), and whenever the signals have grown. */
void evaluation_restart(struct evaluation *evaluation);
void evaluation_follow(struct evaluation *evaluation);

struct frame_room {
	struct spectra_room raw;
	struct spectra_room envelope;
};

/* The frame is valid until the next call, and its buffers lie in `room`. */
void evaluate(struct evaluation *evaluation, const struct frame_time *time, struct frame_room *room,
	      struct channel_frame *ret);
