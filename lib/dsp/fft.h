/* FFTW's transforms, unscaled, between two different arrays that are ALIGNED or from floats_new().
 */
#pragma once

#include <stddef.h>

struct fft;

enum fft_kind {
	FFT_REAL,    /* `length` floats to length / 2 + 1 pairs */
	FFT_FORWARD, /* pairs to pairs */
	FFT_BACKWARD,
};

/* NULL without memory. Give it back with shared_release(). */
const struct fft *fft_acquire(enum fft_kind kind, size_t length);

/* Any number of threads may run one transform at once. It may overwrite `in`. */
void fft_run(const struct fft *fft, float *in, float *out);
