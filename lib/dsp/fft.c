#include "dsp/fft.h"

#include <fftw3.h>

#include "base/macros.h"
#include "dsp/floats.h"
#include "dsp/shared.h"

/*
 * Measuring would take time at the start and give other last digits from run to run. A plan that
 * buffers would allocate each time it runs.
 */
#define PLAN_FLAGS (FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_NO_BUFFERING)

struct fft_key {
	int kind;
	int length;
};

struct fft {
	enum fft_kind kind;
	fftwf_plan plan;
};

static fftwf_plan make_plan(const struct fft_key *key)
{
	CLEANUP(free_pointer) float *in = floats_new(2 * (size_t)key->length);
	CLEANUP(free_pointer) float *out = floats_new(2 * (size_t)key->length);

	if (!in || !out)
		return NULL;
	if (key->kind == FFT_REAL)
		return fftwf_plan_dft_r2c_1d(key->length, in, (fftwf_complex *)out, PLAN_FLAGS);
	return fftwf_plan_dft_1d(key->length, (fftwf_complex *)in, (fftwf_complex *)out,
				 key->kind == FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD,
				 PLAN_FLAGS);
}

static void *make(const void *untyped_key)
{
	const struct fft_key *key = untyped_key;
	struct fft *fft = malloc(sizeof(*fft));

	if (!fft)
		return NULL;
	*fft = (struct fft){ key->kind, make_plan(key) };
	if (fft->plan)
		return fft;
	free(fft);
	return NULL;
}

static void destroy(void *table)
{
	struct fft *fft = table;

	fftwf_destroy_plan(fft->plan);
	free(fft);
}

const struct fft *fft_acquire(enum fft_kind kind, size_t length)
{
	static const struct shared_kind ffts = { sizeof(struct fft_key), make, destroy };

	return shared_acquire(&ffts, &(struct fft_key){ kind, (int)length });
}

void fft_run(const struct fft *fft, float *in, float *out)
{
	if (fft->kind == FFT_REAL)
		fftwf_execute_dft_r2c(fft->plan, in, (fftwf_complex *)out);
	else
		fftwf_execute_dft(fft->plan, (fftwf_complex *)in, (fftwf_complex *)out);
}
