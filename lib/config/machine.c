/* A channel's bearing, gear and belt. */
#include "config/sections.h"

#define BEARING_ORDER_COUNT 4

static void read_orders(struct channel_config *channel, struct config_report *report)
{
	const struct machine_config *given = &channel->machine;
	const double *orders = given->bearing_orders;

	if (!config_is_given(report, &given->bearing_orders))
		return;
	if (given->bearing_order_count != BEARING_ORDER_COUNT) {
		config_error(report, &given->bearing_orders,
			     "needs four numbers: outer race, inner race, ball spin and cage, "
			     "such as [3.585, 5.415, 2.357, 0.398]");
		return;
	}

	struct bearing bearing = { orders[0], orders[1], orders[2], orders[3] };

	if (bearing_objection(&bearing))
		config_error(report, &given->bearing_orders,
			     "%s; give outer race, inner race, ball spin and cage, in that order",
			     bearing_objection(&bearing));
	else
		channel->analysis.machine.bearing = bearing;
}

/* The first of a bearing's geometry that the file has, or else the last. */
static const void *first_geometry(const struct machine_config *given,
				  const struct config_report *report)
{
	const void *members[] = { &given->bearing_elements, &given->element_diameter_mm,
				  &given->pitch_diameter_mm, &given->contact_angle_deg };

	for (size_t i = 0; i + 1 < ARRAY_SIZE(members); i++)
		if (origin_is_written(report, members[i]))
			return members[i];
	return &given->contact_angle_deg;
}

/* Whether `member` has a value. If it is not even written, the error goes to `partner`. */
static bool require(struct config_report *report, const void *member, const char *key,
		    const void *partner)
{
	if (!origin_is_written(report, member))
		config_error(report, partner, "needs %s too", key);
	return config_is_given(report, member);
}

static void read_geometry(struct channel_config *channel, const void *first,
			  struct config_report *report)
{
	const struct machine_config *given = &channel->machine;
	bool is_whole = require(report, &given->bearing_elements, "bearing_elements", first);

	is_whole &= require(report, &given->element_diameter_mm, "bearing_element_diameter", first);
	is_whole &= require(report, &given->pitch_diameter_mm, "bearing_pitch_diameter", first);
	if (!is_whole)
		return;

	struct bearing bearing =
		bearing_from_geometry(given->bearing_elements, given->element_diameter_mm,
				      given->pitch_diameter_mm, given->contact_angle_deg);
	double room_mm = given->pitch_diameter_mm * sin(M_PI / given->bearing_elements);

	/* A full complement touches, and its sizes may be rounded. */
	if (given->element_diameter_mm > 1.02 * room_mm)
		config_error(report, &given->element_diameter_mm,
			     "%d elements of %g mm do not fit on a circle of %g mm; count one row",
			     given->bearing_elements, given->element_diameter_mm,
			     given->pitch_diameter_mm);
	else if (bearing_objection(&bearing))
		config_error(report, first, "gives the orders %.4g, %.4g, %.4g and %.4g, but %s",
			     bearing.outer_order, bearing.inner_order, bearing.ball_spin_order,
			     bearing.cage_order, bearing_objection(&bearing));
	else
		channel->analysis.machine.bearing = bearing;
}

static void read_belt(struct channel_config *channel, struct config_report *report)
{
	const double *length_mm = &channel->machine.belt_length_mm;
	const double *pulley_mm = &channel->machine.pulley_diameter_mm;

	if (!origin_is_written(report, length_mm) && !origin_is_written(report, pulley_mm))
		return;

	bool is_whole = require(report, length_mm, "belt_length", pulley_mm);

	if (!require(report, pulley_mm, "belt_pulley_diameter", length_mm) || !is_whole)
		return;
	if (*length_mm <= M_PI * *pulley_mm)
		config_error(report, length_mm, "%g mm does not go round a pulley of %g mm",
			     *length_mm, *pulley_mm);
	else
		channel->analysis.machine.belt_order = M_PI * *pulley_mm / *length_mm;
}

static void check_band_names(const struct channel_settings *settings, struct config_report *report)
{
	for (size_t i = 0; i < settings->band_count; i++)
		if (channel_has_fault_point(settings, settings->bands[i].name))
			config_error(report, &settings->bands[i].name,
				     "\"%s\" is a value of this channel's diagnosis; choose "
				     "another name",
				     settings->bands[i].name);
}

void machine_check(struct channel_config *channel, struct config_report *report)
{
	const void *geometry = first_geometry(&channel->machine, report);
	bool has_geometry = origin_is_written(report, geometry);

	if (has_geometry && origin_is_written(report, &channel->machine.bearing_orders))
		config_error(report, geometry,
			     "does not go with bearing_orders; give the geometry or the orders");
	else if (has_geometry)
		read_geometry(channel, geometry, report);
	else
		read_orders(channel, report);
	read_belt(channel, report);
	check_band_names(&channel->analysis, report);
	if (machine_has_parts(&channel->analysis.machine) &&
	    !origin_is_written(report, &channel->speed_name))
		config_warning(report, &channel->name,
			       "there is no diagnosis until the channel names a speed");
}
