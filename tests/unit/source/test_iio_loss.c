#include "base/clock.h"
#include "base/macros.h"
#include "base/random.h"
#include "source/iio/loss.h"
#include "unit/suite.h"

#define RATE_HZ 51200.0
#define BLOCK 1024
#define CAPACITY (64 * (size_t)BLOCK)
#define BLOCK_S (BLOCK / RATE_HZ)
#define CAPACITY_S (CAPACITY / RATE_HZ)
#define DRIFT 0.02
#define MONTH_S (31 * 86400.0)

/* A device, a kernel buffer that drops what it has no room for, and a reader that is judged. */
struct rig {
	struct loss_meter meter;
	struct random random;
	double period_s; /* the true one, of a block */
	double now_s;

	/* In blocks, each numbered as the device made it. */
	int64_t made;
	int64_t queue[CAPACITY / BLOCK];
	size_t head;
	size_t queued;
	int64_t dropped;

	int64_t last_read;
	bool doubt_spans_gap;
	uint64_t reports;
	uint64_t missing;
};

static struct rig new_rig(double clock_error, uint64_t seed)
{
	struct rig rig = { .random = { seed }, .period_s = BLOCK_S / (1 + clock_error) };

	loss_meter_init_arrivals(&rig.meter, RATE_HZ, DRIFT, BLOCK, CAPACITY);
	return rig;
}

static int64_t next_block(struct rig *rig)
{
	int64_t block;

	if (rig->queued == 0)
		rig->now_s = fmax(rig->now_s, (double)(rig->made + 1) * rig->period_s);
	while ((double)(rig->made + 1) * rig->period_s <= rig->now_s) {
		rig->made++;
		if (rig->queued < ARRAY_SIZE(rig->queue))
			rig->queue[(rig->head + rig->queued++) % ARRAY_SIZE(rig->queue)] =
				rig->made;
		else
			rig->dropped++;
	}
	block = rig->queue[rig->head++ % ARRAY_SIZE(rig->queue)];
	rig->queued--;
	return block;
}

static void read_block(struct rig *rig)
{
	int64_t block = next_block(rig);
	enum loss_verdict verdict;

	rig->now_s += 0.002 * random_uniform(&rig->random);
	verdict = loss_meter_judge(&rig->meter, BLOCK, ns_from_s(rig->now_s));
	rig->doubt_spans_gap |= block != rig->last_read + 1;
	rig->last_read = block;
	if (verdict == LOSS_BEFORE || (verdict == LOSS_NONE && rig->doubt_spans_gap))
		ck_abort_msg("samples on both sides of a gap were passed as good");
	if (verdict == LOSS_IN_DOUBT && rig->meter.doubtful > rig->meter.max_doubtful)
		ck_abort_msg("too many samples are in doubt");
	if (verdict == LOSS_AMONG) {
		rig->doubt_spans_gap = false;
		rig->reports++;
		rig->missing += rig->meter.missing;
	}
}

static void read_for(struct rig *rig, double duration_s)
{
	double end_s = rig->now_s + duration_s;

	while (rig->now_s < end_s)
		read_block(rig);
}

static const double crystal_errors[] = { -100e-6, 100e-6 };

/* At 100 ppm the clocks part by 268 s, and the sample count passes 2^36. */
START_TEST(clock_100_ppm_off_for_a_month_loses_nothing)
{
	struct rig rig = new_rig(crystal_errors[_i], 1);

	while (rig.now_s < MONTH_S) {
		read_for(&rig, 600);
		rig.now_s += random_uniform(&rig.random);
	}
	ck_assert_uint_eq(rig.reports, 0);

	rig.now_s += 5;
	read_for(&rig, 5);
	ck_assert_uint_eq(rig.reports, 1);
}

START_TEST(late_read_of_buffered_samples_is_no_loss)
{
	struct rig rig = new_rig(0.015 * (_i - 1), 2);

	for (int i = 1; i <= 90; i++) {
		read_for(&rig, 1);
		rig.now_s += CAPACITY_S * i / 100;
	}
	read_for(&rig, 1);
	ck_assert_int_eq(rig.dropped, 0);
	ck_assert_uint_eq(rig.reports, 0);
}

START_TEST(overrun_is_counted_within_a_block)
{
	struct rig rig = new_rig(0, 3);

	read_for(&rig, 1);
	rig.now_s += 5;
	read_for(&rig, 10);
	ck_assert_uint_eq(rig.reports, 1);
	ck_assert_double_eq_tol((double)rig.missing, (double)rig.dropped * BLOCK, BLOCK);
	ck_assert_double_eq_tol((double)rig.missing, (5 - CAPACITY_S) * RATE_HZ, 2 * BLOCK);
}

/* read_block() checks it. */
START_TEST(no_gap_passes_whatever_the_pauses)
{
	struct rig rig = new_rig(0.015 * (_i - 1), 4);

	for (int i = 0; i < 20000; i++) {
		read_for(&rig,
			 3 * random_uniform(&rig.random) * random_uniform(&rig.random) + 1e-9);
		rig.now_s +=
			CAPACITY_S * (1 + 0.1 * random_gaussian(&rig.random)) * (i % 3 ? 0.2 : 1);
	}
	ck_assert_int_gt(rig.dropped, 1000);
	ck_assert_uint_gt(rig.reports, 1000);
}

START_TEST(device_that_pauses_for_100_ms_has_lost_them)
{
	struct rig rig = new_rig(0, 5);

	read_for(&rig, 1);
	rig.made += 5;
	read_for(&rig, 2);
	ck_assert_uint_eq(rig.reports, 1);
	ck_assert_double_eq_tol((double)rig.missing, 0.1 * RATE_HZ, 0.004 * RATE_HZ);
}

START_TEST(device_at_half_its_rate_is_never_trusted_for_long)
{
	struct rig rig = new_rig(-0.5, 6);

	read_for(&rig, 60);
	ck_assert_uint_ge(rig.reports, 40);
}

START_TEST(feed_that_is_fast_or_comes_in_bursts_loses_nothing)
{
	static const struct {
		double pace;
		int burst;
	} feeds[] = { { 1000, 1 }, { 1.1, 3 }, { 1, 50 }, { 0.99, 5 } };
	struct rig rig = new_rig(0, 7);

	for (int block = 0; block < 10000; block++) {
		double time_s = (block - block % feeds[_i].burst) * BLOCK_S / feeds[_i].pace;

		ck_assert_int_le(loss_meter_judge(&rig.meter, BLOCK, ns_from_s(time_s)),
				 LOSS_IN_DOUBT);
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("iio loss");
	TCase *tests = tcase_create("by arrival");
	TCase *month = tcase_create("a month");

	tcase_set_tags(month, "slow");
	tcase_add_loop_test(month, clock_100_ppm_off_for_a_month_loses_nothing, 0, 2);
	tcase_add_loop_test(tests, late_read_of_buffered_samples_is_no_loss, 0, 3);
	tcase_add_test(tests, overrun_is_counted_within_a_block);
	tcase_add_loop_test(tests, no_gap_passes_whatever_the_pauses, 0, 3);
	tcase_add_test(tests, device_that_pauses_for_100_ms_has_lost_them);
	tcase_add_test(tests, device_at_half_its_rate_is_never_trusted_for_long);
	tcase_add_loop_test(tests, feed_that_is_fast_or_comes_in_bursts_loses_nothing, 0, 4);
	suite_add_tcase(suite, tests);
	suite_add_tcase(suite, month);
	return suite;
}
