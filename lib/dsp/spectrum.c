#include "dsp/spectrum.h"

#include <assert.h>
#include <complex.h>
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

/* Short windows are rare and need much room, so all analysers take turns with one. */
struct chirp_room {
	pthread_mutex_t lock;
	float *work[3];
};

struct spectrum_tables {
	const struct kernels *kernels;
	size_t length;
	float *window;
	float *turns;
	const struct fft *fft; /* of the samples as pairs, which is faster than FFTW's real one */
	const struct fft *chirp_fft;
	struct chirp_room *room;
};

/* Room to convolve `length` samples for half as many lines. */
static size_t chirp_length(size_t length)
{
	return length + length / 2;
}

/* Scaled so that the transform gives peak amplitudes. */
static double hann(size_t index, size_t count)
{
	return (1 - cos(2 * M_PI * (double)index / (double)count)) * 2 / (double)count;
}

static void room_free(struct chirp_room *room)
{
	for (size_t i = 0; room && i < ARRAY_SIZE(room->work); i++)
		free(room->work[i]);
	free(room);
}

static struct chirp_room *room_new(size_t length)
{
	struct chirp_room *room = malloc(sizeof(*room));

	if (!room)
		return NULL;
	*room = (struct chirp_room){ .lock = PTHREAD_MUTEX_INITIALIZER };
	for (size_t i = 0; i < ARRAY_SIZE(room->work); i++) {
		room->work[i] = floats_new(2 * chirp_length(length));
		if (!room->work[i]) {
			room_free(room);
			return NULL;
		}
	}
	return room;
}

static void destroy(void *table)
{
	struct spectrum_tables *tables = table;

	shared_release(tables->fft);
	shared_release(tables->chirp_fft);
	room_free(tables->room);
	free(tables->window);
	free(tables->turns);
	free(tables);
}

static void *make(const void *key)
{
	size_t length = *(const size_t *)key;
	struct spectrum_tables *tables = malloc(sizeof(*tables));

	if (!tables)
		return NULL;
	*tables = (struct spectrum_tables){
		.kernels = kernels_best(),
		.length = length,
		.window = floats_new(length),
		.turns = floats_new(length / 2),
		.fft = fft_acquire(FFT_FORWARD, length / 2),
		.chirp_fft = fft_acquire(FFT_FORWARD, chirp_length(length)),
		.room = room_new(length),
	};
	if (!tables->window || !tables->turns || !tables->fft || !tables->chirp_fft ||
	    !tables->room) {
		destroy(tables);
		return NULL;
	}
	for (size_t i = 0; i < length; i++)
		tables->window[i] = (float)hann(i, length);
	for (size_t i = 0; i < length / 4; i++) {
		double angle = 2 * M_PI * (double)(i + 1) / (double)length;

		tables->turns[i] = (float)cos(angle);
		tables->turns[length / 4 + i] = (float)sin(angle);
	}
	return tables;
}

int spectrum_analyser_init(struct spectrum_analyser *analyser, size_t length)
{
	static const struct shared_kind kind = { sizeof(length), make, destroy };

	assert(length % (4 * (size_t)MAX_LANES) == 0 && length <= MAX_SPECTRUM_LENGTH);
	analyser->tables = shared_acquire(&kind, &length);
	return analyser->tables ? 0 : -ENOMEM;
}

void spectrum_analyser_destroy(struct spectrum_analyser *analyser)
{
	shared_release(analyser->tables);
}

static double complex chirp(size_t index, size_t count)
{
	return cexp(I * M_PI * (double)(index * index % (2 * count)) / (double)count);
}

/*
 * A plan for each length would allocate, so Bluestein's algorithm turns the transform into a
 * convolution with a chirp. The lines come out in work[1], right in magnitude but not in phase.
 */
static void transform_any_length(const struct spectrum_tables *tables, const float *samples,
				 size_t count)
{
	const struct fft *fft = tables->chirp_fft;
	float **work = tables->room->work;
	size_t length = chirp_length(tables->length);
	float complex *in = (float complex *)work[0];
	const float complex *signal_lines = (float complex *)work[1];
	const float complex *chirp_lines = (float complex *)work[2];

	memset(in, 0, length * sizeof(*in));
	for (size_t i = 0; i < count; i++)
		in[i] = (float complex)(samples[i] * hann(i, count) * conj(chirp(i, count)));
	fft_run(fft, work[0], work[1]);

	memset(in, 0, length * sizeof(*in));
	for (size_t i = 1; i < count; i++)
		in[length - i] = (float complex)chirp(i, count);
	for (size_t i = 0; i < count / 2; i++)
		in[i] = (float complex)chirp(i, count);
	fft_run(fft, work[0], work[2]);

	/* A forward transform of the conjugate has the magnitudes of a backward one. */
	for (size_t i = 0; i < length; i++)
		in[i] = conjf(signal_lines[i] * chirp_lines[i]) / (float)length;
	fft_run(fft, work[0], work[1]);
}

void spectrum_analyse(const struct spectrum_analyser *analyser, const float *samples, size_t count,
		      float *amplitudes)
{
	const struct spectrum_tables *tables = analyser->tables;

	if (count == tables->length) {
		ALIGNED float windowed[MAX_SPECTRUM_LENGTH];
		ALIGNED float pairs[MAX_SPECTRUM_LENGTH];

		tables->kernels->multiply(windowed, samples, tables->window, count);
		fft_run(tables->fft, windowed, pairs);
		tables->kernels->real_magnitudes(amplitudes, pairs, tables->turns, count / 2);
	} else {
		pthread_mutex_lock(&tables->room->lock);
		transform_any_length(tables, samples, count);
		tables->kernels->magnitudes(amplitudes, tables->room->work[1], count / 2);
		pthread_mutex_unlock(&tables->room->lock);
	}

	/* Line 0 has no twin at a negative frequency. */
	amplitudes[0] /= 2;
}
