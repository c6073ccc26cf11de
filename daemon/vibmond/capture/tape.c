#include "capture/tape.h"

#include "channel/delivery.h"
#include "lock.h"

/* Beyond the time before an event: for the analysis to see it, and the main thread to act. */
#define SPARE_S 3.0
#define SPARE_SAMPLES (BEHIND_BYTES / sizeof(float) + 4 * (size_t)MAX_DELIVERY)
#define MAX_SPARE_PACE 100.0

/* The source never waits for the lock longer than this many take to copy. */
#define SAMPLES_A_TURN 16384

static struct tape *tape_of(struct listener *listener)
{
	return CONTAINER_OF(listener, struct tape, listener);
}

static void begin_run(struct tape *tape, const struct delivery *delivery)
{
	const struct run *run = &delivery->run;
	double spare_s = SPARE_S * fmin(fmax(run->pace, 1), MAX_SPARE_PACE);
	size_t capacity = (size_t)(tape->owner->capture_before_s * run->rate_hz) +
			  MAX((size_t)(spare_s * run->rate_hz), SPARE_SAMPLES);
	int64_t position = (int64_t)delivery->position;

	if (capacity != tape->capacity) {
		free(tape->ring);
		tape->ring = malloc(capacity * sizeof(float));
		tape->capacity = tape->ring ? capacity : 0;
	}
	tape->extent = (struct tape_extent){ *run, { position, position } };
}

/* With `samples` NULL, they are missing. */
static void append(struct tape *tape, const float *samples, uint64_t count, float to_g)
{
	struct span *held = &tape->extent.samples;
	uint64_t passed = count > tape->capacity ? count - tape->capacity : 0;
	size_t place = (size_t)(((uint64_t)held->end + passed) % tape->capacity);

	for (uint64_t i = passed; i < count; i++) {
		tape->ring[place] = samples ? samples[i] * to_g : NAN;
		place = place + 1 < tape->capacity ? place + 1 : 0;
	}
	held->end += (int64_t)count;
	held->begin = MAX(held->begin, held->end - (int64_t)tape->capacity);
}

static bool take_samples(struct listener *listener, const struct delivery *delivery,
			 const float *samples)
{
	struct tape *tape = tape_of(listener);
	HOLD(&tape->lock);

	if (delivery->run.number != tape->extent.run.number)
		begin_run(tape, delivery);
	if (!tape->ring)
		return true;
	append(tape, NULL, delivery->position - (uint64_t)tape->extent.samples.end, 0);
	append(tape, delivery->flags & VIBMON_BROKEN_WIRE ? NULL : samples, delivery->count,
	       input_to_g(&delivery->input, tape->channel));
	return true;
}

static void miss_samples(struct listener *listener, double time_s, int64_t now_ns)
{
	(void)listener;
	(void)time_s;
	(void)now_ns;
}

/* A live source is never held up, even one that a kernel buffer would let wait. */
static bool is_behind(struct listener *listener)
{
	struct tape *tape = tape_of(listener);
	HOLD(&tape->lock);
	int64_t next_begin = tape->extent.samples.end + MAX_DELIVERY - (int64_t)tape->capacity;

	return !tape->extent.run.is_hardware && next_begin > tape->needed;
}

struct tape *tape_new(struct config *owner, const struct channel_config *channel)
{
	struct tape *tape = calloc(1, sizeof(*tape));

	if (!tape)
		return NULL;
	pthread_mutex_init(&tape->lock, NULL);
	tape->owner = config_ref(owner);
	tape->channel = channel;
	tape->needed = INT64_MAX;
	tape->listener = (struct listener){
		.name = channel->name,
		.input_name = channel->input,
		.take = take_samples,
		.miss = miss_samples,
		.is_behind = is_behind,
	};
	return tape;
}

void tape_free(struct tape *tape)
{
	if (!tape)
		return;
	pthread_mutex_destroy(&tape->lock);
	config_unref(tape->owner);
	free(tape->ring);
	free(tape);
}

struct tape_extent tape_extent(struct tape *tape)
{
	HOLD(&tape->lock);

	return tape->extent;
}

static void read_part(struct tape *tape, uint64_t run_number, struct span span, float *out,
		      size_t stride)
{
	HOLD(&tape->lock);
	struct span kept = tape->extent.samples;

	for (int64_t i = span.begin; i < span.end; i++, out += stride) {
		bool is_held =
			tape->extent.run.number == run_number && i >= kept.begin && i < kept.end;

		*out = is_held ? tape->ring[(uint64_t)i % tape->capacity] : NAN;
	}
}

void tape_read(struct tape *tape, uint64_t run_number, struct span span, float *out, size_t stride)
{
	for (int64_t first = span.begin; first < span.end; first += SAMPLES_A_TURN) {
		struct span part = { first, MIN(first + SAMPLES_A_TURN, span.end) };

		read_part(tape, run_number, part, out + (size_t)(first - span.begin) * stride,
			  stride);
	}
}

void tape_keep_from(struct tape *tape, int64_t position)
{
	HOLD(&tape->lock);

	tape->needed = position;
}
