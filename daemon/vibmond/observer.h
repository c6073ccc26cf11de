/* Something that follows a point. It is called with the lock of the point's group held. */
#pragma once

#include "protection/meter.h"

struct group;

struct point_place {
	struct group *group; /* NULL: nowhere */
	size_t index;
};

/* One frame's reading. */
struct sight {
	struct reading reading;
	double duration_s;
	double time_s;
	int64_t timestamp_ns;
	double rpm;
};

struct observer {
	void (*see)(struct observer *observer, const struct sight *sight);

	/* Optional. A meter's value at every sample; it returns as a meter's judge does. */
	size_t (*see_samples)(struct observer *observer, const struct meter_stretch *stretch,
			      int64_t timestamp_ns);

	/* It sees the newest frame when it joins, and each later one before the other observers. */
	bool keeps_up;

	struct group *group;
	size_t point;
	struct observer *next;
};

/* Leaves its point, if it has another, and follows this one. Main thread only. */
void observer_move(struct observer *observer, struct point_place place);
