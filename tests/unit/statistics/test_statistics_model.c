/* Random frames, latches and resets, against a recomputation from the list of all frames. */
#include "base/macros.h"
#include "base/random.h"
#include "statistics/statistics.h"
#include "unit/suite.h"

#define FRAME_COUNT 3000
#define SEED_COUNT 40

/* The model counts whole milliseconds, so it has no rounding of its own. */
struct frame {
	struct reading reading;
	int duration_ms;
};

struct model {
	double edges[VIBMON_MAX_BINS - 1];
	size_t edge_count;
	int delay_ms;
	struct frame frames[FRAME_COUNT];
};

struct extremes {
	int valid_count;
	int lowest; /* a frame's number, or -1 */
	int highest;
};

static int64_t time_of(int frame)
{
	return 1000 + frame;
}

static bool counts(const struct frame *frame)
{
	return !isnan(frame->reading.value) && !(frame->reading.flags & VIBMON_CLIPPED);
}

static uint32_t random_flags(struct random *random)
{
	static const uint32_t flags[] = {
		VIBMON_FILLING, VIBMON_SETTLING,       VIBMON_BROKEN_WIRE, VIBMON_NO_DATA,
		VIBMON_GAP,     VIBMON_UNAVAILABLE,    VIBMON_CLIPPED,     VIBMON_BAND_LIMITED,
		VIBMON_SHORT,   VIBMON_SPEED_CHANGING, VIBMON_SIMULATED,
	};
	uint32_t chosen = 0;

	while (random_below(random, 4) == 0)
		chosen |= flags[random_below(random, ARRAY_SIZE(flags))];
	return chosen;
}

/* Values and edges share a grid, so that many values lie on an edge or repeat an extreme. */
static void make_model(struct model *model, struct random *random)
{
	double value = 0;

	model->edge_count = 1 + random_below(random, VIBMON_MAX_BINS - 1);
	for (size_t i = 0; i < model->edge_count; i++)
		model->edges[i] = 0.1 * (2 * (int)i - (int)model->edge_count);
	model->delay_ms = 100 * (int)random_below(random, 31);
	for (int i = 0; i < FRAME_COUNT; i++) {
		if (random_below(random, 8) == 0)
			value = 0.1 * round(random_gaussian(random) * (double)model->edge_count);
		model->frames[i].reading = reading_make(value, random_flags(random));
		model->frames[i].duration_ms = 100 * (1 + (int)random_below(random, 3));
	}
}

static float value_of(const struct model *model, int frame)
{
	return frame < 0 ? NAN : model->frames[frame].reading.value;
}

static struct extremes extremes_of(const struct model *model, int from, int to)
{
	struct extremes found = { 0, -1, -1 };

	for (int i = from; i < to; i++) {
		if (!counts(&model->frames[i]))
			continue;
		found.valid_count++;
		if (found.lowest < 0 || value_of(model, i) < value_of(model, found.lowest))
			found.lowest = i;
		if (found.highest < 0 || value_of(model, i) > value_of(model, found.highest))
			found.highest = i;
	}
	return found;
}

static size_t bin_of(const struct model *model, int frame)
{
	size_t edges_reached = 0;

	for (size_t i = 0; i < model->edge_count; i++)
		edges_reached += value_of(model, frame) >= (float)model->edges[i];
	return edges_reached;
}

/* How long the value has been in the bin of `frame`, looking back no further than `from`. */
static int stay_ms(const struct model *model, int from, int frame)
{
	int total_ms = 0;

	for (int i = frame; i >= from; i--) {
		if (!counts(&model->frames[i]))
			continue;
		if (bin_of(model, i) != bin_of(model, frame))
			break;
		total_ms += model->frames[i].duration_ms;
	}
	return total_ms;
}

static void assert_same(float a, float b)
{
	ck_assert_msg(a == b || (isnan(a) && isnan(b)), "%g is not %g", a, b);
}

static void check_histogram(const struct vibmon_statistics *shown, const struct model *model,
			    int from, int to)
{
	int spent_ms[VIBMON_MAX_BINS] = {};
	uint64_t entries[VIBMON_MAX_BINS] = {};
	size_t entered = SIZE_MAX;
	int valid_ms = 0;
	double total_s = 0;

	for (int i = from; i < to; i++) {
		if (!counts(&model->frames[i]))
			continue;
		valid_ms += model->frames[i].duration_ms;
		spent_ms[bin_of(model, i)] += model->frames[i].duration_ms;
		if (bin_of(model, i) != entered && stay_ms(model, from, i) >= model->delay_ms) {
			entered = bin_of(model, i);
			entries[entered]++;
		}
	}
	ck_assert_uint_eq(shown->bin_count, model->edge_count + 1);
	for (size_t bin = 0; bin < shown->bin_count; bin++) {
		ck_assert_double_eq_tol(shown->seconds[bin], spent_ms[bin] / 1e3, 1e-9);
		ck_assert_uint_eq(shown->entries[bin], entries[bin]);
		total_s += shown->seconds[bin];
	}
	ck_assert_double_eq_tol(total_s, valid_ms / 1e3, 1e-9);
}

static void check_lifetime(const struct vibmon_statistics *shown, const struct model *model,
			   int from, int to)
{
	struct extremes expected = extremes_of(model, from, to);

	ck_assert_int_eq(shown->since_ns, time_of(from));
	assert_same(shown->min, value_of(model, expected.lowest));
	assert_same(shown->max, value_of(model, expected.highest));
	ck_assert_int_eq(shown->min_timestamp_ns,
			 expected.valid_count ? time_of(expected.lowest) : 0);
	ck_assert_int_eq(shown->max_timestamp_ns,
			 expected.valid_count ? time_of(expected.highest) : 0);
	check_histogram(shown, model, from, to);
}

static void check_interval(const struct vibmon_statistics *shown, const struct model *model,
			   int from, int to)
{
	struct extremes expected = extremes_of(model, from, to);

	ck_assert_int_eq(shown->interval_start_ns, time_of(from));
	ck_assert_int_eq(shown->interval_end_ns, time_of(to));
	ck_assert_uint_eq(shown->interval_cycles, to - from);
	ck_assert_uint_eq(shown->interval_valid_cycles, expected.valid_count);
	assert_same(shown->interval_min, value_of(model, expected.lowest));
	assert_same(shown->interval_max, value_of(model, expected.highest));
}

START_TEST(statistics_equal_a_plain_recomputation)
{
	static struct model model;
	struct random random = { (uint64_t)_i };
	struct statistics statistics;
	uint64_t latched_cycles = 0;
	int latched_at = 0;
	int reset_at = 0;

	make_model(&model, &random);
	statistics_init(&statistics, &(struct point_description){ "x", "g", "" }, model.edges,
			model.edge_count, model.delay_ms / 1e3, false, time_of(0));
	for (int done = 1; done <= FRAME_COUNT; done++) {
		const struct frame *frame = &model.frames[done - 1];

		statistics_add(&statistics, frame->reading, frame->duration_ms / 1e3,
			       time_of(done - 1));
		if (random_below(&random, 1000) == 0) {
			statistics_reset(&statistics, time_of(done));
			reset_at = done;
		}
		if (random_below(&random, 100) == 0 || done == FRAME_COUNT) {
			statistics_latch(&statistics, time_of(done));
			check_interval(&statistics.shown, &model, latched_at, done);
			check_lifetime(&statistics.shown, &model, reset_at, done);
			latched_cycles += statistics.shown.interval_cycles;
			latched_at = done;
		}
	}
	ck_assert_uint_eq(latched_cycles, FRAME_COUNT);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("statistics model");
	TCase *tests = tcase_create("model");

	tcase_add_loop_test(tests, statistics_equal_a_plain_recomputation, 0, SEED_COUNT);
	suite_add_tcase(suite, tests);
	return suite;
}
