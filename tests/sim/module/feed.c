#include "module/feed.h"

#include <math.h>

#include "recording/recording.h"

#define MAX_TAPE_SAMPLES (1 << 26)
#define READ_LENGTH 4096

/* A whole recording in memory. */
struct tape {
	struct recording_info info; /* without what it points to */
	bool is_voltage;
	float *samples; /* column after column within each instant */
	size_t length;
	double means[];
};

static void tape_free(struct tape *tape)
{
	if (tape)
		free(tape->samples);
	free(tape);
}

static int append(struct tape *tape, const struct recording *recording, size_t count)
{
	size_t columns = tape->info.column_count;
	size_t total = (tape->length + count) * columns;
	float *samples;

	if (total > MAX_TAPE_SAMPLES)
		return fail("the recording has over %d samples", MAX_TAPE_SAMPLES);
	samples = reallocarray(tape->samples, total, sizeof(*samples));
	if (!samples)
		return fail("the recording does not fit in memory");
	tape->samples = samples;

	for (size_t column = 0; column < columns; column++) {
		const float *values = recording_column(recording, column);

		for (size_t i = 0; i < count; i++) {
			if (!isfinite(values[i]))
				return fail("sample %zu is not a number", tape->length + i + 1);
			samples[(tape->length + i) * columns + column] = values[i];
			tape->means[column] += values[i];
		}
	}
	tape->length += count;
	return 0;
}

static int read_all(struct tape *tape, struct recording *recording, const char *path)
{
	char error[RECORDING_ERROR_SIZE];
	ssize_t count;

	while ((count = recording_read(recording, READ_LENGTH, error)) > 0) {
		int r = append(tape, recording, (size_t)count);

		if (r < 0)
			return r;
	}
	if (count < 0)
		return fail("%s: %s", path, error);
	if (tape->length == 0)
		return fail("%s has no samples", path);
	for (size_t column = 0; column < tape->info.column_count; column++)
		tape->means[column] /= (double)tape->length;
	return 0;
}

int feed_load(struct feed *feed, const char *path)
{
	const struct recording_options options = {
		.rate_hz = feed->stated_rate_hz,
		.unit = (int)feed->stated_unit,
		.full_scale = feed->stated_full_scale,
	};
	char error[RECORDING_ERROR_SIZE];
	struct recording *recording;
	struct tape *tape;
	int r;

	if (recording_open(path, &options, &recording, error) < 0)
		return fail("%s: %s", path, error);
	tape = calloc(1, sizeof(*tape) + recording_info(recording)->column_count * sizeof(double));
	if (!tape)
		abort();
	tape->info = *recording_info(recording);
	tape->is_voltage = tape->info.columns[0].is_voltage;
	r = read_all(tape, recording, path);
	recording_close(recording);
	if (r < 0) {
		tape_free(tape);
		return r;
	}
	tape_free(feed->tape);
	feed->tape = tape;
	return 0;
}

void feed_release(struct feed *feed)
{
	tape_free(feed->tape);
	feed->tape = NULL;
}

double feed_rate_hz(const struct feed *feed, double wanted_hz)
{
	return feed->tape ? feed->tape->info.rate_hz : wanted_hz;
}

static size_t column_of(const struct feed *feed, size_t input)
{
	size_t column = isnan(feed->column[input]) ? input : (size_t)feed->column[input] - 1;

	return column % feed->tape->info.column_count;
}

static double to_mv(const struct feed *feed, size_t input, double value)
{
	if (feed->tape && feed->tape->is_voltage)
		return value;
	return value * feed->sensitivity_mv_per_g[input];
}

static double sine_mv(const struct feed *feed, size_t input, double time_s)
{
	double sine = sin(2 * M_PI * feed->tone_hz[input] * time_s);

	return to_mv(feed, input, feed->offset_g[input] + feed->amplitude_g[input] * sine);
}

double feed_sample_mv(const struct feed *feed, size_t input, uint64_t number, double rate_hz)
{
	const struct tape *tape = feed->tape;
	const float *instant;

	if (!tape)
		return sine_mv(feed, input, (double)number / rate_hz);
	instant = tape->samples + number % tape->length * tape->info.column_count;
	return to_mv(feed, input, instant[column_of(feed, input)]);
}

double feed_mv_at(const struct feed *feed, size_t input, double time_s)
{
	double rate_hz = feed_rate_hz(feed, 0);

	if (!feed->tape)
		return sine_mv(feed, input, time_s);
	return feed_sample_mv(feed, input, (uint64_t)round(fmax(time_s, 0) * rate_hz), rate_hz);
}

double feed_mean_mv(const struct feed *feed, size_t input)
{
	if (!feed->tape)
		return to_mv(feed, input, feed->offset_g[input]);
	return to_mv(feed, input, feed->tape->means[column_of(feed, input)]);
}
