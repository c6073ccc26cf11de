/* One waveform or spectrum of a channel, with the frame it belongs to. */
#pragma once

#include "plot/plot.h"
#include "selection.h"

struct snapshot {
	const char *what;   /* "waveform" or "spectrum" */
	const char *signal; /* such as "acc_raw" */
	const char *unit;
	const char *x_unit;

	struct selected channel;
	struct vibmon_buffer buffer;
	struct series part; /* of the buffer */
};

/* Needs the four texts. Connects, and reads the channel that the first argument names. */
MUST_CHECK int snapshot_take(struct call *call, enum vibmon_buffer_kind kind,
			     struct snapshot *snapshot);
void snapshot_clear(struct snapshot *snapshot);

/* Chooses the part. Fails unless it has two values or more. */
MUST_CHECK int snapshot_cut(struct snapshot *snapshot, struct axis range);

/* The frame as `get` prints it. The part is one more member, which `ret_part` points to. */
json_object *snapshot_json(const struct snapshot *snapshot, json_object **ret_part);

/* Two lines. `detail` says what is shown. */
void snapshot_print_title(const struct snapshot *snapshot, const char *detail);

void snapshot_print_csv(const struct snapshot *snapshot, const char *heading);

/* For a format that has no place for flags, names them on standard error. */
void snapshot_tell_flags(const struct snapshot *snapshot);
