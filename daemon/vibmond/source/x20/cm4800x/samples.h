/* What an X20CM4800X's bytes and time stamps mean. No I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The fewest samples from which a byte order is judged. */
#define CM4800X_JUDGED_SAMPLES 64

struct cm4800x_format {
	size_t width; /* 2, 3 or 4 bytes */
	bool big_endian;
};

void cm4800x_decode(struct cm4800x_format format, const uint8_t *bytes, size_t count,
		    float *ret_mv);

/* What the largest count decodes to. The smallest is at or below its negative. */
float cm4800x_full_scale_mv(struct cm4800x_format format);

/* Starts as zeros. */
struct cm4800x_judge {
	size_t count;
	/* In the format's order, and in the other. */
	int32_t previous[2][2];
	int64_t roughness[2];
	/* In the other order. */
	size_t smaller_steps;
	int64_t largest_step;
};

enum cm4800x_verdict {
	CM4800X_PLAUSIBLE,
	CM4800X_OTHER_ORDER, /* noise as it is read, and a signal with its bytes reversed */
	CM4800X_LOW_BYTE_SET /* which no 32-bit sample has */
};

enum cm4800x_verdict cm4800x_judge(struct cm4800x_judge *judge, struct cm4800x_format format,
				   const uint8_t *bytes, size_t count);

/* NetTime wraps every 71 minutes. `about_s` says how often it has, and may be 35 minutes off. */
double cm4800x_nettime_span_s(uint32_t from_us, uint32_t to_us, double about_s);
