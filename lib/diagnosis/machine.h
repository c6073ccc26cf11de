/* What is known of the machine under a sensor. An order counts events per turn of the shaft. */
#pragma once

#include <stdbool.h>
#include <vibmon.h>

#define FAULT_COUNT (VIBMON_FAULT_CAGE + 1)
#define MIN_BEARING_ORDER 0.1
#define MAX_BEARING_ORDER 80.0

/* All 0 without a bearing. */
struct bearing {
	double outer_order;
	double inner_order;
	double ball_spin_order;
	double cage_order;
};

/* Each is 0 where there is none, or it is not known. */
struct machine {
	struct bearing bearing;
	int gear_teeth;
	double belt_order;
	double mains_hz;
};

/* For a turning inner ring in a standing outer ring. The diameters are in any one unit. */
struct bearing bearing_from_geometry(int elements, double element_diameter, double pitch_diameter,
				     double contact_angle_deg);

/* NULL, or why no bearing has these orders. */
const char *bearing_objection(const struct bearing *bearing);

/* How often a fault strikes. A pit on a ball meets both races, so twice in each spin. */
double bearing_fault_order(const struct bearing *bearing, enum vibmon_fault fault);
double bearing_highest_order(const struct bearing *bearing);

/* How often a fault passes through the load zone, which spaces its sidebands. 0: it stays put. */
double bearing_sideband_order(const struct bearing *bearing, enum vibmon_fault fault);

static inline bool machine_has_bearing(const struct machine *machine)
{
	return machine->bearing.outer_order != 0;
}

/* Whether it has any part whose faults follow the speed. */
static inline bool machine_has_parts(const struct machine *machine)
{
	return machine_has_bearing(machine) || machine->gear_teeth != 0 || machine->belt_order != 0;
}
