/* A source as the main thread sees it. source/driver.h has the side that its driver sees. */
#pragma once

#include "acquisition/listener.h"
#include "speed.h"

struct group;

static inline const struct source_driver *driver_of(const struct source_config *config)
{
	return CONTAINER_OF(config->type, const struct source_driver, type);
}

/* `group` is for the device's own readings, or NULL. */
struct source *source_new(struct config *owner, const struct source_config *config,
			  struct group *group);

/* A thread that cannot be made is a failure of the source, and source_tick() tries again. */
void source_run(struct source *source);

/*
 * Stopping has two steps, so that many sources do it at once. After the first it touches neither
 * listeners nor group. A thread that hangs past the deadline is left to free the source itself,
 * and the second then returns false.
 */
void source_stop(struct source *source);
bool source_free(struct source *source, int64_t deadline_ns);

/* Attaching one that is attached only changes its speed. */
void source_attach(struct source *source, struct listener *listener, struct speed_link speed);
void source_detach(struct source *source, struct listener *listener);

/*
 * Cancels a source that is silent, flags the points of one that is down, and logs what changed.
 * `was_paused`: the daemon did not run for a while, so a silence is not the source's fault.
 */
void source_tick(struct source *source, int64_t now_ns, bool was_paused);

/* For the output that drives its device. The demand holds only while it is vouched for. */
void source_set_driven(struct source *source, bool is_driven);
void source_set_demand(struct source *source, float demand);
void source_vouch_for_demand(struct source *source, int64_t now_ns);

bool source_is_running(struct source *source);

/* All but the label. */
void source_get_status(struct source *source, struct vibmon_source_status *status);

/* On success the source's thread runs the command and answers on the connection. */
MUST_CHECK int source_submit_command(struct source *source, const char *command, int connection,
				     char reply[SOURCE_REPLY_SIZE]);
