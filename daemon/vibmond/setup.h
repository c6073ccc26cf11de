/*
 * What runs for one configuration. A setup is made beside the one that runs, and shares with it
 * every part whose settings are the same, so that a reload does not disturb those.
 */
#pragma once

#include "acquisition/source.h"
#include "capture/tapes.h"
#include "channel/task.h"
#include "protect/protection.h"

/* What outlives every setup. */
struct services {
	struct pool *pool;
	struct alarm_log *alarm_log;
	struct recorder *recorder;
};

/* Each list is in the order of the configuration, and the groups in that of the plan. */
struct setup {
	const struct services *services;
	struct plan plan;
	struct source **sources;
	struct speed **speeds;
	struct task **tasks;
	struct tape **tapes; /* by channel; NULL for one that is not recorded */
	struct group **groups;
	struct protection protection;
};

/* Starts nothing and changes nothing in `running`, which may be all zeros. Release it in any case.
 */
MUST_CHECK int setup_init(struct setup *setup, struct config *config, const struct setup *running,
			  const struct services *services);

/* Ends the sources, channels and meters that `other` does not share. Their groups stay, with no
 * writer. */
void setup_stop(struct setup *setup, const struct setup *other);

/* Frees what `other` does not share. It may still read a speed until setup_start(). */
void setup_release(struct setup *setup, const struct setup *other);

/* Connects channels and tachometers to their sources, and starts the sources that are new. */
void setup_start(const struct setup *setup);

/* NULL without one of that name. */
struct source *setup_find_source(const struct setup *setup, const char *name);
struct speed *setup_find_speed(const struct setup *setup, const char *name);
struct task *setup_find_task(const struct setup *setup, const char *name);
struct group *setup_find_group(const struct setup *setup, const char *name);

/* Of a "group.point" that the setup has. */
struct point_place setup_find_point(const struct setup *setup, const char *name);

/* `config` is one of the setup's own speeds, or NULL. */
struct speed_link setup_speed_link(const struct setup *setup, const struct speed_config *config);

static inline const struct config *setup_config(const struct setup *setup)
{
	static const struct config none;

	return setup->plan.config ? setup->plan.config : &none;
}

/* `config` is one of the setup's own sources. */
static inline struct source *setup_source(const struct setup *setup,
					  const struct source_config *config)
{
	return setup->sources[config - setup->plan.config->sources];
}
