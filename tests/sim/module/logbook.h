/* What the X20CMR111 remembers: extremes, histograms and operating data. */
#pragma once

#include "module/module.h"

#define AXIS_COUNT 3
#define MAX_BINS 12

/* In the order of their registers. */
enum quantity {
	HUMIDITY,
	TEMPERATURE,
	ACCELERATION,
	ROTATION = ACCELERATION + AXIS_COUNT,
	QUANTITY_COUNT = ROTATION + AXIS_COUNT
};

struct quantity_logbook {
	bool has_value;
	int16_t min, max;
	size_t bin;
	uint64_t stay_us;
	uint32_t entries[MAX_BINS];
	uint64_t time_us[MAX_BINS];
};

struct operating_data {
	uint64_t connected_us, disconnected_us;
	uint32_t power_cycles;
};

struct logbook {
	struct quantity_logbook quantities[QUANTITY_COUNT];
	struct operating_data operating;
	uint32_t clearing; /* ClrStatistics, as last taken over */
};

/* `values` are the measured registers, and `clear` is ClrStatistics. */
void logbook_cycle(struct logbook *logbook, const int16_t values[QUANTITY_COUNT], uint32_t clear,
		   const struct moment *now);
MUST_CHECK int logbook_read(const struct logbook *logbook, unsigned number, bool as_printed,
			    uint32_t *ret);
