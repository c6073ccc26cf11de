/* On machines of random speed and make, a fault outside the bearing raises its own point alone. */
#include "base/random.h"
#include "probe.h"

#define MACHINES 8
#define GROWTH 5

enum trouble {
	IMBALANCE,
	MISALIGNMENT,
	LOOSENESS,
	GEAR_MESH,
	BELT,
	MAINS,
	TROUBLE_COUNT
};

static const char *const points[TROUBLE_COUNT] = {
	"fault_imbalance", "fault_misalignment", "fault_looseness",
	"fault_gear_mesh", "fault_belt",         "fault_mains",
};

static struct machine machine;
static double shaft_hz;
static double sizes[TROUBLE_COUNT];

/* In g, of a velocity with this peak in mm/s. */
static double swing(double mm_per_s, double frequency_hz, double time_s)
{
	return mm_per_s * 2 * M_PI * frequency_hz / 9806.65 * sine(frequency_hz, time_s);
}

static double vibration(double time_s)
{
	double since_knock_s = fmod(time_s, 1 / shaft_hz);
	double belt_hz = machine.belt_order * shaft_hz;
	double mesh = sine(machine.gear_teeth * shaft_hz, time_s);

	return swing(sizes[IMBALANCE], shaft_hz, time_s) +
	       swing(sizes[MISALIGNMENT], 2 * shaft_hz, time_s) +
	       swing(sizes[MISALIGNMENT] / 2, 3 * shaft_hz, time_s) +
	       sizes[LOOSENESS] * exp(-1000 * since_knock_s) * sine(4000, since_knock_s) / 2 +
	       sizes[GEAR_MESH] * (1 + sine(shaft_hz, time_s) / 2) * mesh / 10 +
	       swing(sizes[BELT], belt_hz, time_s) + swing(sizes[BELT], 2 * belt_hz, time_s) +
	       swing(sizes[MAINS], 2 * machine.mains_hz, time_s);
}

/* Lines that fall together raise each other's points, as docs/diagnosis.md says. */
static bool lines_are_apart(void)
{
	double fixed_hz = 2 * machine.mains_hz;
	double belt_hz = machine.belt_order * shaft_hz;

	for (int harmonic = 1; harmonic <= 4; harmonic++) {
		if (fabs(harmonic * shaft_hz - fixed_hz) < 5 ||
		    fabs(harmonic * belt_hz - fixed_hz) < 5 ||
		    fabs(remainder(harmonic * belt_hz, shaft_hz)) < 3)
			return false;
	}
	return true;
}

/* The mesh stays below the high-pass, above which its sidebands would read as looseness. */
static void draw_machine(struct random *random)
{
	do {
		shaft_hz = 20 + 20 * random_uniform(random);
		machine.gear_teeth = 17 + (int)random_below(random, 18);
		machine.belt_order = 0.3 + 0.5 * random_uniform(random);
		machine.mains_hz = random_below(random, 2) ? 50 : 60;
	} while (!lines_are_apart());
}

/* With TROUBLE_COUNT the machine is healthy, and has a little of each. */
static void measure(size_t trouble, double *ret)
{
	PROBE(probe, 25600);

	for (size_t i = 0; i < TROUBLE_COUNT; i++)
		sizes[i] = i == trouble ? GROWTH : 1;
	probe->settings.machine = machine;
	probe->settings.highpass_hz = 2000;
	channel_set_speed(probe_channel(probe), shaft_hz);
	probe_feed_until(probe, vibration, 2);
	for (size_t i = 0; i < TROUBLE_COUNT; i++) {
		size_t point = CHARACTERISTIC_COUNT + i;

		ck_assert_str_eq(channel_point(&probe->settings, point).name, points[i]);
		ret[i] = probe_last(probe)->readings[point].value;
	}
}

START_TEST(fault_raises_its_own_point_and_no_other)
{
	struct random random = { (uint64_t)_i };
	double healthy[TROUBLE_COUNT];
	double faulty[TROUBLE_COUNT];

	draw_machine(&random);
	measure(TROUBLE_COUNT, healthy);
	for (size_t trouble = 0; trouble < TROUBLE_COUNT; trouble++) {
		measure(trouble, faulty);
		for (size_t i = 0; i < TROUBLE_COUNT; i++) {
			double growth = faulty[i] / healthy[i];

			ck_assert_msg(fabs(growth / (i == trouble ? GROWTH : 1) - 1) < 0.1,
				      "with %s, %s grows %g times", points[trouble], points[i],
				      growth);
		}
	}
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("fault bands of machines");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, fault_raises_its_own_point_and_no_other, 0, MACHINES);
	suite_add_tcase(suite, tests);
	return suite;
}
