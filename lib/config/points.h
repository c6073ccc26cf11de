/* Names of groups and points, as other entries use them. */
#pragma once

#include "config/config.h"

/* What publishes a group: at most one member is set. */
struct publisher {
	const struct channel_config *channel;
	const struct source_config *device;
	const struct meter_config *meter;
	const struct output_config *output;
};

/* Checks the point that a member names. All NULL if the member is, or after an error. */
struct publisher points_link(const struct config *config, const char *const *point,
			     struct config_report *report);

/* The same for a point that something acts on, which an output's cannot be. */
struct publisher points_link_input(const struct config *config, const char *const *point,
				   struct config_report *report);

/* Refuses the name of a meter, or of `output`, if another kind of group has it. */
void points_check_group_name(const struct config *config, const char *const *name,
			     const struct output_config *output, struct config_report *report);

bool publisher_is_simulated(const struct publisher *publisher);

#define SETTING_POINT(key, owner, member, ...)                                                     \
	SETTING(STRING, key, owner, member, .max_bytes = VIBMON_POINT_NAME_SIZE - 1, __VA_ARGS__)
