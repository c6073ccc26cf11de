/* What the diagnosis says when it cannot judge. None of it may look like health. */
#include <errno.h>

#include "rig.h"
#include "unit/suite.h"

static const float silence[4096];

static void assert_no_verdict(struct diagnosis *diagnosis, enum vibmon_reason reason,
			      uint32_t flags)
{
	const struct vibmon_diagnosis *result = diagnosis_result(diagnosis);

	ck_assert_uint_eq(result->bearing, VIBMON_FAULT_NONE);
	ck_assert_uint_eq(result->reason, reason);
	ck_assert_uint_eq(result->flags, flags);
	ck_assert_uint_eq(result->line_count, 0);
	ck_assert(isnan(result->score_db[VIBMON_FAULT_OUTER]));
}

static const struct {
	double shaft_hz;
	uint32_t given_flags;
	enum vibmon_reason reason;
	uint32_t flags;
} interruptions[] = {
	{ NAN, 0, VIBMON_REASON_NO_SPEED, VIBMON_UNAVAILABLE },
	{ 0, 0, VIBMON_REASON_STOPPED, VIBMON_UNAVAILABLE },
	{ 16000, 0, VIBMON_REASON_INCONCLUSIVE, VIBMON_UNAVAILABLE | VIBMON_BAND_LIMITED },
	{ 30, VIBMON_GAP, VIBMON_REASON_INCONCLUSIVE, VIBMON_GAP },
	{ 30, VIBMON_BROKEN_WIRE, VIBMON_REASON_INCONCLUSIVE, VIBMON_BROKEN_WIRE },
	{ 30, VIBMON_SETTLING, VIBMON_REASON_INCONCLUSIVE, VIBMON_SETTLING },
};

START_TEST(interruption_ends_the_verdict_and_its_evidence)
{
	struct rig rig = rig_plain();
	struct diagnosis *diagnosis = rig_diagnosis(&rig);

	rig.fault_g[VIBMON_FAULT_OUTER] = 1;
	rig_run(&rig, diagnosis, 60);
	assert_no_verdict(diagnosis, VIBMON_REASON_INCONCLUSIVE, VIBMON_FILLING);
	rig_run(&rig, diagnosis, 70);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->bearing, VIBMON_FAULT_OUTER);

	diagnosis_feed(diagnosis, silence, 100, interruptions[_i].shaft_hz,
		       interruptions[_i].given_flags);
	assert_no_verdict(diagnosis, interruptions[_i].reason, interruptions[_i].flags);

	rig.fault_g[VIBMON_FAULT_OUTER] = 0;
	rig_run(&rig, diagnosis, 100);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->reason, VIBMON_REASON_NO_EVIDENCE);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->flags, 0);
	diagnosis_free(diagnosis);
}

START_TEST(silent_machine_is_stopped_whatever_the_stated_speed)
{
	struct rig rig = rig_plain();
	struct diagnosis *diagnosis = rig_diagnosis(&rig);

	rig_run(&rig, diagnosis, _i ? 100 : 0);
	for (int i = 0; i < (_i ? 4 : 30); i++)
		diagnosis_feed(diagnosis, silence, ARRAY_SIZE(silence), 30, 0);
	assert_no_verdict(diagnosis, VIBMON_REASON_STOPPED, VIBMON_UNAVAILABLE);
	diagnosis_free(diagnosis);
}

START_TEST(short_recording_is_judged_from_twelve_turns)
{
	struct rig rig = rig_plain();

	rig.fault_g[VIBMON_FAULT_OUTER] = 1;
	ck_assert_uint_eq(rig_verdict(&rig, 10).flags, VIBMON_FILLING);

	struct vibmon_diagnosis verdict = rig_verdict(&rig, 16);

	ck_assert_uint_eq(verdict.bearing, VIBMON_FAULT_OUTER);
	ck_assert_uint_eq(verdict.flags, VIBMON_SHORT);
}

START_TEST(source_that_cannot_hear_the_ringing_does_not_vouch_for_a_bearing)
{
	struct rig rig = rig_plain();
	struct diagnosis *diagnosis;

	ck_assert_int_eq(diagnosis_new(&rig.machine, RIG_RATE_HZ, 1440, &diagnosis), 0);
	rig_run(&rig, diagnosis, 100);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->reason, VIBMON_REASON_INCONCLUSIVE);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->flags, VIBMON_BAND_LIMITED);
	diagnosis_free(diagnosis);
}

START_TEST(clipping_is_flagged_until_it_has_faded)
{
	struct rig rig = rig_plain();
	struct diagnosis *diagnosis = rig_diagnosis(&rig);

	diagnosis_feed(diagnosis, silence, 1, 30, VIBMON_CLIPPED);
	rig_run(&rig, diagnosis, 100);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->flags, VIBMON_CLIPPED);
	rig_run(&rig, diagnosis, 300);
	ck_assert_uint_eq(diagnosis_result(diagnosis)->flags, 0);
	diagnosis_free(diagnosis);
}

/* For the sanitizers too: every size of bearing, speed and bandwidth, and absurd samples. */
START_TEST(any_input_gives_a_well_formed_result)
{
	struct random random = { (uint64_t)_i };
	double inner = 1.1 * pow(72, random_uniform(&random));
	struct machine machine = { { 1.05, inner, 0.1 * pow(800, random_uniform(&random)),
				     0.1 + 0.89 * random_uniform(&random) } };
	double bandwidth_hz = 45 * pow(222, _i % 2 ? 1 : random_uniform(&random));
	double top_hz = bandwidth_hz / 4.5 / bearing_highest_order(&machine.bearing);
	struct diagnosis *diagnosis;
	float samples_g[ARRAY_SIZE(silence)];

	ck_assert_int_eq(diagnosis_new(&machine, RIG_RATE_HZ, bandwidth_hz, &diagnosis), 0);
	for (int block = 0; block < 40; block++) {
		double scale_g = pow(10, 24 * random_uniform(&random) - 12);

		for (size_t i = 0; i < ARRAY_SIZE(samples_g); i++)
			samples_g[i] = (float)(scale_g * (random_uniform(&random) - 0.5));
		diagnosis_feed(diagnosis, samples_g, random_below(&random, ARRAY_SIZE(samples_g)),
			       fmin(top_hz, 800) * sqrt(random_uniform(&random)), 0);
		if (block == 39)
			diagnosis_finish(diagnosis);

		const struct vibmon_diagnosis *result = diagnosis_result(diagnosis);

		ck_assert_uint_eq(result->bearing, VIBMON_FAULT_NONE);
		for (size_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
			ck_assert(!isfinite(result->score_db[fault]) ==
				  !!(result->flags & VIBMON_INVALID));
	}
	diagnosis_free(diagnosis);
}

START_TEST(bearing_that_cannot_be_is_refused)
{
	struct machine machine = { { 3.5, NAN, 2.3, 0.4 } };
	struct diagnosis *diagnosis;

	ck_assert_int_eq(diagnosis_new(&machine, RIG_RATE_HZ, 10000, &diagnosis), -ERANGE);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("states of the diagnosis");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, interruption_ends_the_verdict_and_its_evidence, 0,
			    ARRAY_SIZE(interruptions));
	tcase_add_loop_test(tests, silent_machine_is_stopped_whatever_the_stated_speed, 0, 2);
	tcase_add_test(tests, short_recording_is_judged_from_twelve_turns);
	tcase_add_test(tests, source_that_cannot_hear_the_ringing_does_not_vouch_for_a_bearing);
	tcase_add_test(tests, clipping_is_flagged_until_it_has_faded);
	tcase_add_loop_test(tests, any_input_gives_a_well_formed_result, 0, 30);
	tcase_add_test(tests, bearing_that_cannot_be_is_refused);
	suite_add_tcase(suite, tests);
	return suite;
}
