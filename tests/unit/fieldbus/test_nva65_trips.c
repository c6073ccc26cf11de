/* The inferred warnings and alarms, held against those inside the simulated sensor. */
#include "base/random.h"
#include "source/nva65/trips.h"
#include "unit/fieldbus/nva65_bench.h"

#define CYCLE_MS 500
#define WARNING NVA65_WARNING_BIT(0)
#define ALARM NVA65_ALARM_BIT(0)

static struct nva65_codes codes;
static struct nva65_trip trips[NVA65_FILTERS];

static int64_t now_ns(void)
{
	return sensor.now_ms * NS_PER_MS;
}

/* Filter 1 warns above 0.5 g, and alarms above 0.8 g. */
static void begin_watch(bool has_just_booted)
{
	codes = read_codes();
	trips[0] = nva65_trip_begin(has_just_booted, now_ns());
}

static void run_cycles(int count)
{
	while (count-- > 0) {
		run_for_ms(CYCLE_MS);

		struct nva65_sample sample = { (uint16_t)upload(NVA65_VALUE_OBJECT(0)),
					       (uint16_t)upload(NVA65_PEAK_OBJECT(0)) };

		nva65_trip_observe(&trips[0], &codes, 0, &sample, now_ns());
		if (nva65_peak_is_in_the_way(&codes, 0, sample.peak)) {
			download(NVA65_PEAK_OBJECT(0), 0, 2);
			nva65_trip_note_cleared_peak(&trips[0]);
		}
	}
}

static void shake(double g, int duration_ms)
{
	sensor.axes[0].offset = g;
	run_for_ms(duration_ms);
	sensor.axes[0].offset = 0;
}

static struct reading state(uint32_t mask)
{
	return nva65_trip_state(trips, mask, now_ns());
}

START_TEST(a_shock_between_readings_warns_for_10_s_each_time)
{
	begin_watch(true);
	for (int i = 0; i < 2; i++) {
		shake(i == 0 ? -0.7 : 0.6, 10);
		run_cycles(20);
		ck_assert_float_eq(state(WARNING).value, 1);
		run_cycles(1);
		ck_assert_float_eq(state(WARNING | ALARM).value, 0);
	}
}

START_TEST(a_value_at_the_limit_trips_nothing)
{
	begin_watch(true);
	sensor.axes[0].offset = 0.5;
	run_cycles(2);
	ck_assert_float_eq(state(WARNING).value, 0);
}

START_TEST(an_alarm_is_found_afterwards_and_its_peak_hides_warnings)
{
	shake(0.9, 10);
	begin_watch(false);
	run_cycles(30);
	ck_assert_float_eq(state(ALARM).value, 1);
	ck_assert_uint_eq(state(WARNING).flags, VIBMON_UNAVAILABLE);
	ck_assert_float_eq(state(WARNING | ALARM).value, 1);
}

START_TEST(a_warning_from_before_the_watch_cannot_be_ruled_out_for_10_s)
{
	begin_watch(false);
	run_cycles(19);
	ck_assert_float_eq(state(ALARM).value, 0);
	ck_assert_uint_eq(state(WARNING).flags, VIBMON_FILLING);
	run_cycles(1);
	ck_assert_float_eq(state(WARNING).value, 0);
}

START_TEST(a_peak_that_decays_says_nothing_of_the_past)
{
	download(CANOPEN_OBJECT(0x6117, 0), 1, 2);
	begin_watch(_i);
	run_cycles(2);
	ck_assert_uint_eq(state(ALARM).flags, _i ? 0 : VIBMON_UNAVAILABLE);
}

/* Either reading has half of the burst's energy, 0.71 g, and the window between them has all. */
START_TEST(an_rms_that_may_have_tripped_between_readings_is_not_called_clear)
{
	download(CANOPEN_OBJECT(0x6118, 0), NVA65_RMS, 2);
	begin_watch(true);
	run_for_ms(510);
	sensor.axes[0].offset = 1;
	run_cycles(1);
	shake(1, 500);
	run_cycles(1);
	ck_assert(sensor.filters[0].alarms);
	ck_assert_uint_eq(state(ALARM).flags, VIBMON_UNAVAILABLE);
}

/* The driver may learn of a warning's end a reading or two late. */
START_TEST(a_state_that_is_given_is_the_sensors_own)
{
	struct random random = { (uint64_t)_i };
	const struct sim_filter *truth = &sensor.filters[0];
	int known = 0;

	download(CANOPEN_OBJECT(0x6118, 0), 1 + (uint32_t)_i % 3, 2);
	begin_watch(true);
	for (int i = 0; i < 200; i++) {
		if (random_below(&random, 20) == 0)
			shake(0.45 * random_gaussian(&random),
			      random_below(&random, 2) ? 10 : 2000);
		if (random_below(&random, 100) == 0)
			begin_watch(false);
		run_cycles(1);

		float warning = state(WARNING).value;

		known += !isnan(warning);
		if (!isnan(state(ALARM).value))
			ck_assert_int_eq((int)state(ALARM).value, truth->alarms);
		if (warning == 0)
			ck_assert_int_ge(sensor.now_ms, truth->warns_until_ms);
		if (warning == 1)
			ck_assert_int_lt(sensor.now_ms, truth->warns_until_ms + 3000);
	}
	ck_assert_int_gt(known, 0);
}

/* At 0.3 g on x and 1.5 g on y, a signal trips if it meets the other set's limit. */
START_TEST(a_change_of_settings_trips_nothing_on_the_way)
{
	const uint32_t sets[2][4] = { { NVA65_X, NVA65_PEAK, 2048, 4096 },
				      { NVA65_Y, NVA65_INSTANT, 16384, 8192 } };
	const size_t places[] = { NVA65_SOURCE, NVA65_MEASURE, NVA65_ALARM,
				  NVA65_RESOLUTION_SETTING };
	struct nva65_write writes[NVA65_MAX_WRITES];

	sensor.axes[0].offset = 0.3;
	sensor.axes[1].offset = 1.5;
	for (size_t turn = 0; turn < 3; turn++) {
		struct nva65_codes from = read_codes();
		struct nva65_codes to = from;

		for (size_t i = 0; i < ARRAY_SIZE(places); i++)
			to.of[places[i]] = sets[turn % 2][i];

		size_t count = nva65_list_writes(&from, &to, writes);

		for (size_t i = 0; i < count; i++) {
			download(writes[i].object, writes[i].code, writes[i].size);
			run_for_ms(20);
		}
		from = read_codes();
		ck_assert_mem_eq(&from, &to, sizeof(to));
		ck_assert_uint_eq(nva65_list_writes(&from, &to, writes), 0);
		ck_assert(!sensor.filters[0].alarms);
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("nva65_trips");
	TCase *tests = tcase_create("trips");

	tcase_set_timeout(tests, 120);
	tcase_add_checked_fixture(tests, switch_on, NULL);
	tcase_add_test(tests, a_shock_between_readings_warns_for_10_s_each_time);
	tcase_add_test(tests, a_value_at_the_limit_trips_nothing);
	tcase_add_test(tests, an_alarm_is_found_afterwards_and_its_peak_hides_warnings);
	tcase_add_test(tests, a_warning_from_before_the_watch_cannot_be_ruled_out_for_10_s);
	tcase_add_loop_test(tests, a_peak_that_decays_says_nothing_of_the_past, 0, 2);
	tcase_add_test(tests, an_rms_that_may_have_tripped_between_readings_is_not_called_clear);
	tcase_add_loop_test(tests, a_state_that_is_given_is_the_sensors_own, 0, 24);
	tcase_add_test(tests, a_change_of_settings_trips_nothing_on_the_way);
	suite_add_tcase(suite, tests);
	return suite;
}
