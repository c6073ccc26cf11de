/* A serial port with 8 data bits, no parity and one stop bit, for one process at a time. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "base/macros.h"

extern const double serial_baud_rates[]; /* ends with NAN */

/* Returns the descriptor. -EBUSY: another process has the port. */
MUST_CHECK int serial_open(const char *path, int baud);
MUST_CHECK int serial_set_baud(int fd, int baud);

/* What an error of the functions here means, and what to do about it. */
const char *serial_strerror(int error);

MUST_CHECK int serial_write(int fd, const uint8_t *bytes, size_t size);

/*
 * Returns what there is as soon as there is any, or 0 at the deadline on the monotonic clock.
 * -ECANCELED once `stop_fd`, which may be -1, is readable.
 */
MUST_CHECK ssize_t serial_read(int fd, int stop_fd, uint8_t *bytes, size_t room,
			       int64_t deadline_ns);
