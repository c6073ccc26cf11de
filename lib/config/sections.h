/* The file's lists. Each has a table, and a check that links its entries and judges them. */
#pragma once

#include "config/points.h"
#include "config/table.h"

#define SETTING_OWN_NAME(owner) SETTING(NAME, "name", owner, name, .required = true)
#define SETTING_LABEL(owner)                                                                       \
	SETTING(STRING, "label", owner, label, .fallback_text = "",                                \
		.max_bytes = VIBMON_TEXT_SIZE - 1, .is_caption = true)
#define SETTING_CYCLE(owner, member)                                                               \
	SETTING(NUMBER, "cycle", owner, member, .fallback = 0.3, .min = 0.02, .max = 0.3,          \
		.unit = "s")

extern const struct setting source_settings[];
extern const struct setting speed_settings[];
extern const struct setting channel_config_settings[];
extern const struct setting band_settings[];
extern const struct setting histogram_settings[];
extern const struct setting meter_config_settings[];
extern const struct setting alarm_config_settings[];
extern const struct setting output_config_settings[];

static inline void refuse_if_given(struct config_report *report, const void *member,
				   const char *why)
{
	if (config_is_given(report, member))
		config_error(report, member, "%s", why);
}

/* Finds the source's type, and reads the keys of that type's table. */
void source_read_own_keys(struct loader *loader, config_setting_t *group,
			  struct source_config *source);
size_t source_own_points(const struct source_config *source, const struct point_description **ret);

/* Refuses an input's number that is not 1, 2, 3 and so on. */
void source_check_input(struct config_report *report, const char *const *input);

/* Also fills in the defaults that depend on the channel. */
void bands_check(struct channel_config *channel, struct config_report *report);

/* Refuses, at `member`, a channel whose device gives no samples. It may be NULL. */
void channel_check_samples(const struct channel_config *channel, const void *member,
			   struct config_report *report);

/* Fills in the channel's zone limits. */
void zones_check(struct channel_config *channel, struct config_report *report);

void alarm_link_channels(struct alarm_config *alarm, const struct publisher *publisher);

/* For an alarm whose limits are the zones. `channel` is that of its point, or NULL. */
void zones_set_limits(struct alarm_config *alarm, const struct channel_config *channel,
		      struct config_report *report);

/* Fills in the machine of the channel's analysis. */
void machine_check(struct channel_config *channel, struct config_report *report);

/* In this order. */
void speeds_check(struct config *config, struct config_report *report);
void channels_check(struct config *config, struct config_report *report);
void meters_check(struct config *config, struct config_report *report);
void alarms_check(struct config *config, struct config_report *report);
void zones_add_alarms(struct config *config, struct arena *arena, struct config_report *report);
void outputs_check(struct config *config, struct config_report *report);
void captures_check(const struct config *config, struct config_report *report);
void sources_check(struct config *config, struct config_report *report);
void histograms_check(struct config *config, struct config_report *report);
