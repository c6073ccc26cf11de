/* What a client can ask of the module with "device SOURCE WORD...". */
#pragma once

#include "source/x20/cmr111/device.h"

/* A client waits 10 s for its reply. */
#define CMR111_COMMAND_LIMIT_S 8.0

struct cmr111_call {
	struct cmr111 *device;
	char *const *words; /* after those that name the command; as many as it takes */
	char *reply;
	int64_t deadline_ns;
};

/* Adds to the reply. */
PRINTF_LIKE(2) void cmr111_say(const struct cmr111_call *call, const char *format, ...);

/* Replaces the reply, and returns `error`. */
PRINTF_LIKE(3)
int cmr111_refuse(const struct cmr111_call *call, int error, const char *format, ...);

/* Waits a little. -ETIMEDOUT once the command's time is up. */
MUST_CHECK int cmr111_wait(const struct cmr111_call *call);

int cmr111_command(void *state, size_t count, char *const *words, char reply[SOURCE_REPLY_SIZE]);

int cmr111_show_operating_data(const struct cmr111_call *call);
int cmr111_show_extremes(const struct cmr111_call *call);
int cmr111_show_histogram(const struct cmr111_call *call);
int cmr111_reset(const struct cmr111_call *call);

int cmr111_read_flash(const struct cmr111_call *call);
int cmr111_write_flash(const struct cmr111_call *call);
int cmr111_erase_flash(const struct cmr111_call *call);
