#include "diagnosis/machine.h"

#include <math.h>

#include "base/macros.h"

struct bearing bearing_from_geometry(int elements, double element_diameter, double pitch_diameter,
				     double contact_angle_deg)
{
	double ratio = element_diameter / pitch_diameter * cos(contact_angle_deg * M_PI / 180);

	return (struct bearing){
		.outer_order = elements * (1 - ratio) / 2,
		.inner_order = elements * (1 + ratio) / 2,
		.ball_spin_order = pitch_diameter / element_diameter * (1 - ratio * ratio) / 2,
		.cage_order = (1 - ratio) / 2,
	};
}

const char *bearing_objection(const struct bearing *bearing)
{
	const double orders[] = { bearing->outer_order, bearing->inner_order,
				  bearing->ball_spin_order, bearing->cage_order };

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++)
		if (!(orders[i] >= MIN_BEARING_ORDER && orders[i] <= MAX_BEARING_ORDER))
			return "each order is a multiple of the shaft's frequency, from 0.1 to 80";
	if (bearing->cage_order >= 1)
		return "a cage turns slower than the shaft, so its order is below 1";
	if (bearing->outer_order <= 1)
		return "the outer race's order is above 1";
	if (bearing->inner_order < bearing->outer_order)
		return "the inner race's order is never below the outer race's";
	return NULL;
}

double bearing_fault_order(const struct bearing *bearing, enum vibmon_fault fault)
{
	const double orders[FAULT_COUNT] = {
		[VIBMON_FAULT_NONE] = NAN,
		[VIBMON_FAULT_OUTER] = bearing->outer_order,
		[VIBMON_FAULT_INNER] = bearing->inner_order,
		[VIBMON_FAULT_BALL] = 2 * bearing->ball_spin_order,
		[VIBMON_FAULT_CAGE] = bearing->cage_order,
	};

	return orders[fault];
}

double bearing_highest_order(const struct bearing *bearing)
{
	return fmax(bearing->inner_order, 2 * bearing->ball_spin_order);
}

double bearing_sideband_order(const struct bearing *bearing, enum vibmon_fault fault)
{
	if (fault == VIBMON_FAULT_INNER)
		return 1;
	return fault == VIBMON_FAULT_BALL ? bearing->cage_order : 0;
}
