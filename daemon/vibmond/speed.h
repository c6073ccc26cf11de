/* A shaft's speed. One thread sets it, and any may read it. */
#pragma once

#include <stdatomic.h>

#include "acquisition/listener.h"
#include "acquisition/tachometer.h"

/* A speed that is set or measured, and the gears between it and a shaft. */
struct speed_link {
	const struct speed *root; /* or NULL */
	double ratio;
};

struct speed {
	struct config *owner;
	const struct speed_config *config;
	_Atomic double rpm;
	_Atomic int64_t expires_ns;
	bool set_by_client;

	/* Of a speed that is measured */
	struct listener listener;
	struct tachometer tachometer;
	uint64_t run_number;
	uint64_t next_position;
};

struct speed *speed_new(struct config *owner, const struct speed_config *config);
void speed_free(struct speed *speed);

/* With `valid_s` 0 it does not expire. */
void speed_set(struct speed *speed, double rpm, double valid_s);

/* NaN without a speed. */
double speed_link_rpm(const struct speed_link *link, int64_t now_ns);

const char *speed_origin(const struct speed *speed);
