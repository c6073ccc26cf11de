/* A PRO-VIB's samples, as they lie in the bytes of a burst or a stream. No I/O, no clock. */
#pragma once

#include "fieldbus/provib.h"

#define PROVIB_PLAIN_STRIDE 6
#define PROVIB_MARKED_STRIDE 7

/* The data sheet does not say which it is. */
enum provib_framing {
	PROVIB_FRAMING_UNKNOWN,
	PROVIB_FRAMING_PLAIN,  /* 0x40 once, and then X, Y, Z over and over */
	PROVIB_FRAMING_MARKED, /* 0x40 before each X */
};

struct provib_frames {
	const uint8_t *bytes; /* the first X */
	size_t count;
	size_t stride;
};

/* In counts. */
struct provib_spread {
	double mean[PROVIB_AXES];
	double deviation[PROVIB_AXES];
};

static inline int provib_sample(const struct provib_frames *frames, size_t index, size_t axis)
{
	return provib_counts(frames->bytes + index * frames->stride + 2 * axis);
}

/* The whole frames among `size` bytes, of which the first X is at `start`. */
struct provib_frames provib_frames_at(const uint8_t *bytes, size_t size, size_t start,
				      size_t stride);

struct provib_spread provib_measure(const struct provib_frames *frames);
double provib_magnitude(const double vector[PROVIB_AXES]);

/* How many axes spread over the whole range, as low bytes do that are taken for high ones. */
size_t provib_noisy_axes(const struct provib_spread *spread);

/*
 * Whether some stretch only makes sense if read from another byte on. That is what two slips leave
 * that cancel, such as a lost byte and then a stray one.
 */
bool provib_hides_slip(const struct provib_frames *frames);

/* -EMSGSIZE: the bytes are too many or too few for `count` frames. -EBADMSG: they are damaged. */
MUST_CHECK int provib_parse_burst(const uint8_t *bytes, size_t size, enum provib_reply_form form,
				  enum provib_framing framing, size_t count,
				  struct provib_frames *ret);
